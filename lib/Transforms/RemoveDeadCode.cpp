//===- RemoveDeadCode.cpp - Drops what no result, event or clock needs ----===//

#include "Dependencies.h"
#include "xmilec/IR/Walk.h"
#include "xmilec/Transforms/Passes.h"

#include <algorithm>
#include <unordered_set>

namespace xmilec {

using namespace ir;

/// A split array outlives its readers while a part is state, which is saved under its name.
static bool keepsState(Variable &Var, const std::vector<bool> &IsLive) {
  for (Variable *&Part : Var.Parts)
    if (Part && !IsLive[Part->Id])
      Part = nullptr;
  return std::ranges::any_of(Var.Parts, [](const Variable *P) { return P && P->isState(); });
}

static void removeDeadTablesAndFunctions(Module &M) {
  std::unordered_set<const void *> Used;
  for (const Symbol &S : M.Symbols)
    Used.insert(S.Points);
  Walker Nodes;
  for (const Variable *Var : M.Variables) {
    forEachEquation(*Var, [&](const Equation &Piece) {
      Nodes.walkMore(Piece.Body, [&](const Expr *E) {
        if (E->Points || E->Callee)
          Used.insert({E->Points, E->Callee});
        return true;
      });
    });
  }
  auto IsDead = [&](const auto &Owned) { return !Used.contains(Owned.get()); };
  std::erase_if(M.Tables, IsDead);
  std::erase_if(M.Functions, IsDead);
}

void removeDeadCode(Module &M) {
  auto IsNeverRaised = [](const Variable *Flag) {
    return Flag->Kind == VariableKind::Constant && Flag->Data == std::vector{0.0};
  };
  std::erase_if(M.Events, [&](const Event &Each) { return IsNeverRaised(Each.Fired); });
  if (M.Alarm && IsNeverRaised(M.Alarm))
    M.Alarm = nullptr;

  std::vector<bool> IsLive = findReachable(findAllNeeds(M), allRoots(M));
  std::erase_if(M.Variables,
                [&](Variable *Var) { return !IsLive[Var->Id] && !keepsState(*Var, IsLive); });
  if (M.RunNumber && !IsLive[M.RunNumber->Id])
    M.RunNumber = nullptr;
  for (Symbol &S : M.Symbols)
    if (S.Source && !IsLive[S.Source->Id])
      S.Source = nullptr;
  removeDeadTablesAndFunctions(M);
}

} // namespace xmilec
