//===- Integrate.cpp - Writes out Euler's method --------------------------===//
//
// Under Euler a stock is a memory whose next value is `stock + DT*rate`, which other passes can
// fuse with the flows. The other methods leave stocks to the runtime's solvers.
//
//===----------------------------------------------------------------------===//

#include "xmilec/IR/Walk.h"
#include "xmilec/Transforms/Passes.h"

#include <algorithm>

namespace xmilec {

using namespace ir;

static std::optional<Box> intersect(Box A, const Box &B) {
  for (size_t Axis = 0; Axis < A.size(); ++Axis) {
    if (!A[Axis].overlaps(B[Axis]))
      return std::nullopt;
    A[Axis] = {std::max(A[Axis].Begin, B[Axis].Begin), std::min(A[Axis].End, B[Axis].End)};
  }
  return A;
}

static void integrateByEuler(Module &M, Variable &Stock) {
  std::vector<Equation> Corrections = std::move(Stock.Next);
  if (Corrections.empty())
    Corrections = {{wholeBox(Stock.Axes), M.make(Op::Integrated)}};
  Stock.Next.clear();
  for (const Equation &Rate : Stock.Value) {
    const Expr *Change = M.make(Op::Mul, {M.load(M.Dt.Value), Rate.Body});
    const Expr *Moved = Stock.StepTotal ? Change : M.make(Op::Add, {M.load(&Stock), Change});
    Rewriter Substitute(M, [&](const Expr *E) { return E->Kind == Op::Integrated ? Moved : E; });
    for (const Equation &Correction : Corrections)
      if (std::optional<Box> Both = intersect(Rate.Domain, Correction.Domain))
        Stock.Next.push_back({*Both, Substitute(Correction.Body), Rate.Loc});
  }
  Stock.Kind = VariableKind::Memory;
  Stock.StepTotal = false;
  Stock.Value.clear();
}

void integrate(Module &M) {
  if (M.Method != abi::Method::Euler)
    return;
  for (Variable *Var : M.Variables) {
    Var->Held = false;
    if (Var->Kind == VariableKind::Stock && M.Dt.Value)
      integrateByEuler(M, *Var);
  }
  Rewriter NoStages(M,
                    [&](const Expr *E) { return E->Kind == Op::StageFraction ? M.number(0) : E; });
  rewriteBodies(M, std::ref(NoStages));
}

} // namespace xmilec
