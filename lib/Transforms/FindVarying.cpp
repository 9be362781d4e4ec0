//===- FindVarying.cpp - Which variables can differ between runs ----------===//
//
// What no swept input reaches is uniform: lanes compute it once for all, and store it once.
//
//===----------------------------------------------------------------------===//

#include "Dependencies.h"
#include "xmilec/IR/Walk.h"
#include "xmilec/Transforms/Passes.h"

namespace xmilec {

using namespace ir;

void findVarying(Module &M) {
  Graph Needs = findAllNeeds(M);
  // All lanes keep one clock, so what it is made from cannot be swept.
  std::vector<bool> FeedsClock = findReachable(Needs, clockRoots(M));
  Graph Users = reversed(Needs);
  NodeList Seeds;
  Walker Nodes;
  for (const Variable *Var : M.Variables) {
    // A solver works on all stocks and rates as one vector.
    if (Var->Rate)
      Seeds.insert(Seeds.end(), {Var->Id, Var->Rate->Id});
    if (Var->Varies && !FeedsClock[Var->Id])
      Seeds.push_back(Var->Id);
    // A container has as many lanes as the widest equation that works on it.
    Nodes.forget();
    forEachEquation(*Var, [&](const Equation &Piece) {
      Nodes.walkMore(Piece.Body, [&](const Expr *E) {
        if (E->Kind == Op::Runtime && E->Var)
          Users[Var->Id].push_back(E->Var->Id);
        return true;
      });
    });
  }
  std::vector<bool> Varies = findReachable(Users, Seeds);
  for (Variable *Var : M.Variables)
    Var->Varies = Varies[Var->Id];
}

} // namespace xmilec
