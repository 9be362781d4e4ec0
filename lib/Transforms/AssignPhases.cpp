//===- AssignPhases.cpp - When each auxiliary is computed -----------------===//
//
// As seldom as its pace allows, and as late as its readers allow. Of what changes every step, only
// what both the results and the next step need is in Evaluate. The rest waits for a saved row, or
// is computed beside the stocks' updates, with which its loops can fuse.
//
//===----------------------------------------------------------------------===//

#include "Dependencies.h"
#include "xmilec/IR/Walk.h"
#include "xmilec/Transforms/Passes.h"

namespace xmilec {

using namespace ir;

static NodeList updateRoots(const Module &M) {
  NodeList Roots;
  Walker Nodes;
  for (const Variable *Var : M.Variables) {
    if (Var->Rate)
      Roots.push_back(Var->Rate->Id);
    for (const Equation &Piece : Var->Next) {
      Nodes.walkMore(Piece.Body, [&](const Expr *E) {
        if (E->Var)
          Roots.push_back(E->Var->Id);
        return true;
      });
    }
  }
  return Roots;
}

void assignPhases(Module &M) {
  Graph Needs = findAuxNeeds(M);
  std::vector<Pace> Paces = findPaces(M);
  std::vector<bool> ForUpdates = findReachable(Needs, updateRoots(M));
  std::vector<bool> ForResults = findReachable(Needs, resultRoots(M));
  std::vector<bool> ForEvents = findReachable(Needs, eventRoots(M));
  std::vector<bool> ForClock = findReachable(Needs, clockRoots(M));
  Phase Updating = M.Method == abi::Method::Euler ? Phase::Advance : Phase::Rates;
  for (Variable *Var : M.Variables) {
    if (Var->Kind != VariableKind::Aux)
      continue;
    uint32_t Id = Var->Id;
    if (!ForUpdates[Id] && !ForResults[Id] && !ForEvents[Id] && !ForClock[Id])
      Var->When = Phase::Initialize;
    else if (Paces[Id] != Pace::Step)
      Var->When = Paces[Id] == Pace::Inputs ? Phase::Prepare : Phase::Derive;
    else if (ForEvents[Id] || (ForUpdates[Id] && ForResults[Id]))
      Var->When = Phase::Evaluate;
    else
      Var->When = ForUpdates[Id] ? Updating : Phase::Report;
    Var->Held &= Var->When == Phase::Evaluate || Var->When == Phase::Rates;
  }
}

} // namespace xmilec
