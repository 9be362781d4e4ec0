//===- FoldConstants.cpp - Folds constants and looks through copies -------===//
//
// Variables are simplified in the order of their dependencies, so one round carries a constant down
// a chain of any length. State that provably keeps its constant initial value is a constant too,
// which may call for another round.
//
//===----------------------------------------------------------------------===//

#include "Dependencies.h"
#include "Simplifier.h"
#include "xmilec/IR/Walk.h"
#include "xmilec/Transforms/Passes.h"

#include <algorithm>

namespace xmilec {

using namespace ir;

namespace {

constexpr unsigned MostRounds = 4;
/// Larger arrays that are constant in parts keep their equations rather than become data.
constexpr int64_t MostDataPerEquation = 64;

class Folder {
public:
  explicit Folder(Module &M)
      : M(M), Simplify(M, [this](const Expr *E, const IndexRanges &Ranges) {
          return E->Kind == Op::Load ? lookThrough(E, Ranges) : E;
        }) {}

  /// Whether some state became constant.
  bool run() {
    std::vector<Variable *> Order = inDependencyOrder(M);
    for (Variable *Var : Order)
      if (Var->Kind == VariableKind::Aux)
        foldAux(*Var);
    for (auto &Callee : M.Functions)
      Callee->Body = Simplify(Callee->Body);
    bool Changed = false;
    for (Variable *Var : Order) {
      if (!Var->isState())
        continue;
      forEachEquation(*Var, std::ref(Simplify));
      Changed |= foldState(*Var);
    }
    return Changed;
  }

private:
  void foldAux(Variable &Var) {
    forEachEquation(Var, std::ref(Simplify));
    if (Var.Initial.empty() && makeConstant(Var, Var.Value))
      return;
    if (Var.Value.size() == 1 || !Var.Initial.empty())
      return;
    for (const Equation &Piece : Var.Value)
      if (elementCount(Piece.Domain) == 1 && isPlain(Var, Piece.Body))
        PlainElements[&Var].emplace(firstElement(Var.Axes, Piece.Domain), Piece.Body);
  }

  static bool makeConstant(Variable &Var, const std::vector<Equation> &Pieces) {
    if (!std::ranges::all_of(Pieces, &Expr::isConstant, &Equation::Body))
      return false;
    const Expr *First = Pieces[0].Body;
    bool AllEqual = std::ranges::count(Pieces, First, &Equation::Body) == std::ssize(Pieces);
    if (!AllEqual && Var.size() > MostDataPerEquation * std::ssize(Pieces))
      return false;
    Var.Data.assign(AllEqual ? 1 : Var.size(), First->Value);
    for (size_t I = 0; !AllEqual && I < Pieces.size(); ++I)
      forEachPoint(Pieces[I].Domain, [&](const Box &Point) {
        Var.Data[firstElement(Var.Axes, Point)] = Pieces[I].Body->Value;
      });
    Var.Kind = VariableKind::Constant;
    Var.Value = Var.Initial = Var.Next = {};
    Var.Held = Var.StepTotal = false;
    return true;
  }

  bool foldState(Variable &Var) {
    if (Var.Kind != VariableKind::Memory || Var.Container != abi::ContainerKind::None)
      return false;
    if (Var.Next.empty())
      return makeConstant(Var, Var.Initial);
    const Expr *Start = Var.Initial[0].Body;
    if (Var.Initial.size() != 1 || !Start->isConstant())
      return false;
    Simplifier Assume(M, [&](const Expr *E, const IndexRanges &Ranges) {
      return E->Var == &Var && Ranges.isInBounds(E) ? Start : E;
    });
    auto Stays = [&](const Equation &Piece) { return Assume(Piece.Body, Piece.Domain) == Start; };
    return std::ranges::all_of(Var.Next, Stays) && makeConstant(Var, Var.Initial);
  }

  /// Whether readers may as well have the body: a constant, or a load that is as cheap as theirs.
  static bool isPlain(const Variable &Var, const Expr *Body) {
    auto IsSimple = [](const Expr *Subscript) { return Subscript->Operands.empty(); };
    return Body->isConstant() || (Body->Kind == Op::Load && Body->Var != &Var && !Var.Held &&
                                  std::ranges::all_of(Body->Operands, IsSimple));
  }

  const Expr *lookThrough(const Expr *Load, const IndexRanges &Ranges) {
    const Variable &Var = *Load->Var;
    if (Var.Kind != VariableKind::Aux || !Var.Initial.empty() || !Ranges.isInBounds(Load))
      return Load;
    if (Var.Value.size() == 1 && isPlain(Var, Var.Value[0].Body))
      return mapOperands(M, Var.Value[0].Body, [&](const Expr *Subscript) {
        return Subscript->Kind == Op::Index ? Load->operand(Subscript->Binder) : Subscript;
      });
    auto Elements = PlainElements.find(&Var);
    std::optional<int64_t> Element = constantElement(Load);
    if (Elements == PlainElements.end() || !Element)
      return Load;
    auto Found = Elements->second.find(*Element);
    return Found == Elements->second.end() ? Load : Found->second;
  }

  Module &M;
  Simplifier Simplify;
  std::unordered_map<const Variable *, std::unordered_map<int64_t, const Expr *>> PlainElements;
};

} // namespace

void foldConstants(Module &M) {
  for (unsigned Round = 0; Round < MostRounds && Folder(M).run(); ++Round) {
  }
}

} // namespace xmilec
