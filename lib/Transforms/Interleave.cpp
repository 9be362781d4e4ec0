//===- Interleave.cpp - Puts independent chains side by side --------------===//
//
// Sorting lays out one chain of equations after another, and a CPU cannot look far enough ahead to
// overlap them. This orders a block of plain assignments by the middle of the span in which each
// could start, so that long chains lead and short ones fill in. It helps a single run. Lanes have
// work enough to overlap, and would only run out of registers, so code generation applies it to
// kernels of width 1 alone.
//
//===----------------------------------------------------------------------===//

#include "EquationGraph.h"
#include "xmilec/IR/Walk.h"
#include "xmilec/Transforms/Passes.h"

#include <algorithm>

namespace xmilec {

using namespace ir;

static std::vector<double> findLatencies(const Block &Statements) {
  Memo<double> Latency([&](const Expr *E) {
    double Longest = 0;
    for (const Expr *Operand : E->Operands)
      Longest = std::max(Longest, Latency(Operand));
    return Longest + ownCost(E);
  });
  std::vector<double> Latencies;
  for (const Statement &S : Statements)
    Latencies.push_back(Latency(S.Assigned.Body));
  return Latencies;
}

Block interleaved(Block Statements) {
  if (std::ranges::any_of(Statements, &Statement::isLoop))
    return Statements;
  std::vector<Definition> Definitions;
  for (Statement &S : Statements)
    Definitions.push_back({S.Target, &S.Assigned});
  Graph Needs = EquationGraph(Definitions).plain();
  std::vector<double> Latencies = findLatencies(Statements);

  // The longest chain before each statement, and the longest that starts with it.
  std::vector<double> Before(Statements.size());
  for (size_t I = 0; I < Statements.size(); ++I)
    for (uint32_t Needed : Needs[I])
      Before[I] = std::max(Before[I], Before[Needed] + Latencies[Needed]);
  std::vector<double> After = Latencies;
  std::vector<std::pair<double, size_t>> Order;
  for (size_t I = Statements.size(); I-- > 0;) {
    for (uint32_t Needed : Needs[I])
      After[Needed] = std::max(After[Needed], After[I] + Latencies[Needed]);
    Order.emplace_back(Before[I] - After[I], I);
  }
  std::ranges::sort(Order);
  Block Ordered;
  for (auto [Key, I] : Order)
    Ordered.push_back(std::move(Statements[I]));
  return Ordered;
}

void interleave(Module &M) {
  for (std::vector<Block> &Blocks : M.Order->Phases)
    for (Block &Statements : Blocks)
      Statements = interleaved(std::move(Statements));
}

} // namespace xmilec
