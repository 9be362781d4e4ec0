//===- ShareSubexpressions.cpp - Computes equal expressions once ----------===//
//
// Within an equation, equal nodes are one node already. Between equations: an expression that is
// the whole of some auxiliary becomes a load of it, and a costly scalar one that several equations
// hold gets an auxiliary of its own.
//
//===----------------------------------------------------------------------===//

#include "Dependencies.h"
#include "Moving.h"
#include "xmilec/IR/Walk.h"
#include "xmilec/Transforms/Passes.h"

#include <map>

namespace xmilec {

using namespace ir;

namespace {

class Sharer {
public:
  explicit Sharer(Module &M) : M(M) {}

  void run() {
    std::vector<Variable *> Order = inDependencyOrder(M);
    countUsers();
    for (Variable *Var : Order)
      if (Var->Kind == VariableKind::Aux)
        shareAux(*Var);
    for (Variable *Var : Order)
      if (Var->isState())
        forEachEquation(*Var, [&](Equation &Piece) { Piece.Body = rewrite(*Var, Piece.Body); });
  }

private:
  /// What is below a node that was seen before is shared with that node, and so is not counted.
  void countUsers() {
    Walker Nodes(Walker::Calls::Skip);
    for (const Variable *Var : M.Variables) {
      forEachEquation(*Var, [&](const Equation &Piece) {
        Nodes.walk(Piece.Body, [&](const Expr *E) { return E->FreeIndices || ++Users[E] == 1; });
      });
    }
  }

  void shareAux(Variable &Var) {
    bool CanStandFor = Var.Value.size() == 1 && !Var.Held && Var.Initial.empty();
    for (Equation &Piece : Var.Value) {
      const Expr *Original = Piece.Body;
      if (!CanStandFor || ownCost(Original) == 0 || IsPinned(Original) ||
          Shared.contains(Original)) {
        Piece.Body = rewrite(Var, Original);
        continue;
      }
      Piece.Body = mapOperands(M, Original, [&](const Expr *E) { return rewrite(Var, E); });
      auto [Entry, IsNew] = Wholes.try_emplace({Piece.Body, Var.Axes}, &Var);
      if (!IsNew)
        Piece.Body = M.load(Entry->second);
      if (Var.Axes.empty())
        Shared[Original] = M.load(Entry->second);
    }
  }

  const Expr *rewrite(const Variable &Owner, const Expr *E) {
    if (auto Found = Shared.find(E); Found != Shared.end())
      return Found->second;
    if (auto Found = Rewritten.find(E); Found != Rewritten.end())
      return Found->second;
    const Expr *Result =
        mapOperands(M, E, [&](const Expr *Below) { return rewrite(Owner, Below); });
    if (E->FreeIndices || Users[E] < 2 || E->Result != Type::Number || E->Kind == Op::Pack ||
        IsPinned(E) || Cost(Result) < WorthAVariable)
      return Rewritten[E] = Result;
    return Shared[E] = moveToVariable(M, Owner, {}, Result, "#shared");
  }

  Module &M;
  Finder IsPinned{isPinned};
  CostModel Cost;
  std::unordered_map<const Expr *, unsigned> Users;
  /// Each is a load of a variable that holds the value.
  std::unordered_map<const Expr *, const Expr *> Shared;
  std::unordered_map<const Expr *, const Expr *> Rewritten;
  std::map<std::pair<const Expr *, Shape>, Variable *> Wholes;
};

} // namespace

void shareSubexpressions(Module &M) {
  Sharer(M).run();
}

} // namespace xmilec
