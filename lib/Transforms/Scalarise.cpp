//===- Scalarise.cpp - Splits small arrays into scalars -------------------===//
//
// An array that is written and read only at constant subscripts need not be one. As scalars, its
// elements can be dropped, hoisted, kept in registers and found uniform, each by itself.
//
//===----------------------------------------------------------------------===//

#include "Simplifier.h"
#include "xmilec/IR/Walk.h"
#include "xmilec/Transforms/Passes.h"

namespace xmilec {

using namespace ir;

/// Larger ones are better rolled back into loops.
static constexpr int64_t LargestSplit = 64;

static std::vector<bool> findSplittable(const Module &M) {
  std::vector<bool> CanSplit(M.variableIdLimit());
  for (const Variable *Var : M.Variables) {
    bool IsComputed = Var->Kind == VariableKind::Aux || Var->isState();
    bool AllPoints = IsComputed && !Var->Axes.empty() && Var->size() <= LargestSplit && !Var->Rate;
    forEachEquation(*Var,
                    [&](const Equation &Piece) { AllPoints &= elementCount(Piece.Domain) == 1; });
    CanSplit[Var->Id] = AllPoints && Var->Container == abi::ContainerKind::None;
  }
  Walker Nodes;
  for (const Variable *Var : M.Variables) {
    forEachEquation(*Var, [&](const Equation &Piece) {
      Nodes.walkMore(Piece.Body, [&](const Expr *E) {
        if (E->Kind == Op::Load && !constantElement(E))
          CanSplit[E->Var->Id] = false;
        return true;
      });
    });
  }
  return CanSplit;
}

static void split(Module &M, Variable &Var, Simplifier &Simplify) {
  for (int64_t Element = 0; Element < Var.size(); ++Element) {
    Variable *Part = M.addVariable(Var.Name + "#" + std::to_string(Element), Var.Kind, {}, Var.Loc);
    Part->Held = Var.Held;
    Part->StepTotal = Var.StepTotal;
    Var.Parts.push_back(Part);
  }
  for (auto List : {&Variable::Value, &Variable::Initial, &Variable::Next}) {
    for (const Equation &Piece : Var.*List) {
      const Expr *Body = Piece.Body->FreeIndices ? Simplify(Piece.Body, Piece.Domain) : Piece.Body;
      Var.Parts[firstElement(Var.Axes, Piece.Domain)]->*List = {{{}, Body, Piece.Loc}};
    }
    (Var.*List).clear();
  }
  Var.Kind = VariableKind::Split;
}

void scalarise(Module &M) {
  std::vector<bool> CanSplit = findSplittable(M);
  Simplifier Simplify(M);
  for (Variable *Var : std::vector(M.Variables))
    if (CanSplit[Var->Id])
      split(M, *Var, Simplify);
  Rewriter ToParts(M, [&](const Expr *E) {
    bool IsSplit = E->Kind == Op::Load && E->Var->Kind == VariableKind::Split;
    return IsSplit ? M.load(E->Var->Parts[constantElement(E).value_or(0)]) : E;
  });
  rewriteBodies(M, std::ref(ToParts));
}

} // namespace xmilec
