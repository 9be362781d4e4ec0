//===- RerollElements.cpp - Rolls equations of one form back into a loop --===//
//
// `x[1] = 3*a[1]; x[2] = 5*a[2]; ...` becomes `x[i] = c[i]*a[i]`, with a table c. A subscript that
// differs becomes an axis if it follows one, and a table if not. Arrays in a cycle are left, since
// their order may rest on the constant subscripts.
//
//===----------------------------------------------------------------------===//

#include "Dependencies.h"
#include "xmilec/IR/Indices.h"
#include "xmilec/Transforms/Passes.h"

#include <algorithm>
#include <map>

namespace xmilec {

using namespace ir;

namespace {

constexpr int64_t FewestElements = 8;

/// The nodes at one place in every element's equation, in row-major order.
using Column = std::vector<const Expr *>;

class Roller {
public:
  Roller(Module &M, const Variable &Var) : M(M), Var(Var) {}

  /// Null if the forms differ.
  const Expr *merge(const Column &Nodes) {
    if (std::ranges::count(Nodes, Nodes[0]) == std::ssize(Nodes))
      return Nodes[0];
    if (auto Found = Merged.find(Nodes); Found != Merged.end())
      return Found->second;
    const Expr *Result = std::ranges::all_of(Nodes, &Expr::isConstant) ? mergeConstants(Nodes)
                                                                       : mergeOperations(Nodes);
    return Merged[Nodes] = Result;
  }

private:
  const Expr *mergeOperations(const Column &Nodes) {
    const Expr *First = Nodes[0];
    auto IsAlike = [&](const Expr *E) {
      return E->Kind == First->Kind && E->Which == First->Which && E->Binder == First->Binder &&
             E->Value == First->Value && E->Var == First->Var && E->Points == First->Points &&
             E->Callee == First->Callee && E->Operands.size() == First->Operands.size();
    };
    if (!std::ranges::all_of(Nodes, IsAlike))
      return nullptr;
    Column Operands;
    for (size_t I = 0; I < First->Operands.size(); ++I) {
      Column Below;
      for (const Expr *E : Nodes)
        Below.push_back(E->operand(I));
      if (!Operands.emplace_back(merge(Below)))
        return nullptr;
    }
    return M.withOperands(First, Operands);
  }

  const Expr *mergeConstants(const Column &Nodes) {
    Type Result = Nodes[0]->Result;
    if (Result == Type::Index)
      if (const Expr *Index = asAxis(Nodes))
        return Index;
    Variable *Values =
        M.addVariable(Var.Name + "#table", VariableKind::Constant, Var.Axes, Var.Loc);
    for (const Expr *E : Nodes)
      Values->Data.push_back(E->Value);
    if (Result == Type::Truth)
      return M.make(Op::NotEqual, {M.load(Values), M.number(0)});
    return Result == Type::Index ? M.make(Op::ToIndex, {M.load(Values)}) : M.load(Values);
  }

  const Expr *asAxis(const Column &Nodes) {
    int64_t Stride = Var.size();
    int64_t Offset = Nodes[0]->integer();
    for (unsigned Axis = 0; Axis < Var.Axes.size(); ++Axis) {
      int64_t Size = Var.Axes[Axis]->Size;
      Stride /= Size;
      bool Follows = true;
      for (int64_t I = 0; Follows && I < std::ssize(Nodes); ++I)
        Follows = Nodes[I]->integer() == I / Stride % Size + Offset;
      if (Follows)
        return Offset ? M.make(Op::Add, {M.index(Axis), Nodes[0]}) : M.index(Axis);
    }
    return nullptr;
  }

  Module &M;
  const Variable &Var;
  std::map<Column, const Expr *> Merged;
};

void reroll(Module &M, const Variable &Var, std::vector<Equation> &Pieces) {
  if (std::ssize(Pieces) != Var.size() || Var.size() < FewestElements)
    return;
  Column Bodies(Pieces.size());
  for (const Equation &Piece : Pieces) {
    if (Piece.Body->FreeIndices)
      return;
    Bodies[firstElement(Var.Axes, Piece.Domain)] = Piece.Body;
  }
  if (const Expr *Body = Roller(M, Var).merge(Bodies))
    Pieces = {{wholeBox(Var.Axes), Body, Pieces[0].Loc}};
}

} // namespace

void rerollElements(Module &M) {
  Graph Needs = findAuxNeeds(M);
  std::vector<Variable *> ById = variablesById(M);
  for (const NodeList &Component : findComponents(Needs))
    if (Variable *Var = ById[Component[0]]; Var && !isCyclic(Component, Needs))
      for (std::vector<Equation> *Pieces : {&Var->Value, &Var->Initial, &Var->Next})
        reroll(M, *Var, *Pieces);
}

} // namespace xmilec
