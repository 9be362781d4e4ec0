//===- SortDependencies.cpp - Moves the equations into a schedule ---------===//
//
// Each phase is sorted by itself, and each equation gets loops of its own. Equations that read each
// other's earlier elements share one loop; resolve-cycles has left no other cycle.
//
//===----------------------------------------------------------------------===//

#include "Recurrence.h"
#include "xmilec/Support/Diagnostics.h"
#include "xmilec/Transforms/Passes.h"

namespace xmilec {

using namespace ir;

static std::vector<Definition> definitionsOf(const Module &M, Phase When) {
  std::vector<Definition> Definitions;
  auto Add = [&](Variable *Var, std::vector<Equation> &Pieces) {
    for (Equation &Piece : Pieces)
      Definitions.push_back({Var, &Piece});
  };
  // Stores come first, so that the search puts each right behind what it needs.
  for (Variable *Var : M.Variables)
    if (Var->isState() && (When == Phase::Initialize || When == Phase::Advance))
      Add(Var, When == Phase::Initialize ? Var->Initial : Var->Next);
  for (Variable *Var : M.Variables)
    if (Var->Kind == VariableKind::Aux && Var->When == When)
      Add(Var, Var->Value);
  return Definitions;
}

static Block sortPhase(const Module &M, Phase When, Diagnostics &Diags) {
  EquationGraph Equations(definitionsOf(M, When));
  Graph Needs = Equations.plain();
  Block Sorted;
  for (const NodeList &Component : findComponents(Needs)) {
    const Definition &First = Equations.Nodes[Component[0]];
    if (!isCyclic(Component, Needs))
      Sorted.push_back(nestLoops(First));
    else if (std::optional<Statement> Loop = findRecurrence(Equations.among(Component)))
      Sorted.push_back(std::move(*Loop));
    else
      Diags.error(First.Piece->Loc, "'" + First.Var->Name + "' is in an unresolved cycle");
  }
  return Sorted;
}

void sortDependencies(Module &M, Diagnostics &Diags) {
  Schedule Order;
  for (unsigned When = 0; When < PhaseCount; ++When)
    if (Block Sorted = sortPhase(M, static_cast<Phase>(When), Diags); !Sorted.empty())
      Order.Phases[When].push_back(std::move(Sorted));
  for (Variable *Var : M.Variables)
    Var->Value = Var->Initial = Var->Next = {};
  M.Order = std::move(Order);
}

} // namespace xmilec
