//===- UnrollSmallArrays.cpp - One equation for each element of small arrays -===//
//
// Models often switch regions or scenarios on and off with arrays of constants. Element by element
// those fold away, and what no result needs can be dropped. Larger arrays stay loops, and the
// growth of the whole model has a budget, since compile time follows its size.
//
//===----------------------------------------------------------------------===//

#include "Cutting.h"
#include "xmilec/IR/Walk.h"
#include "xmilec/Transforms/Passes.h"

namespace xmilec {

using namespace ir;

static constexpr int64_t LargestUnrolled = 32;
/// In expression nodes.
static constexpr double GrowthBudget = 60'000;

static double growthUpTo(const Module &M, int64_t Limit) {
  // Shared nodes count each time, up to a point: that is how they come out of a reduction.
  Memo<double> Added([&](const Expr *E) {
    double Size = E->FreeIndices && E->Result != Type::Index ? 1 : 0;
    for (const Expr *Operand : E->Operands)
      Size += E->FreeIndices || E->bindsIndex() ? Added(Operand) : 0;
    return E->bindsIndex() && E->integer() <= Limit ? Size * E->Value : Size;
  });
  double Growth = 0;
  for (const Variable *Var : M.Variables)
    if (Var->size() <= Limit)
      forEachEquation(*Var, [&](const Equation &Piece) {
        Growth += static_cast<double>(elementCount(Piece.Domain) - 1) * (1 + Added(Piece.Body));
      });
  return Growth;
}

void unrollSmallArrays(Module &M) {
  int64_t Limit = LargestUnrolled;
  while (Limit > 1 && growthUpTo(M, Limit) > GrowthBudget)
    Limit /= 2;
  Simplifier Simplify(M);
  Simplify.unrollUpTo(Limit);
  for (Variable *Var : M.Variables)
    if (Var->size() <= Limit)
      for (std::vector<Equation> *Pieces : {&Var->Value, &Var->Initial, &Var->Next})
        cutEach(*Pieces, [&](const Equation &Piece) { return cutAlong(Piece, ~0U, Simplify); });
}

} // namespace xmilec
