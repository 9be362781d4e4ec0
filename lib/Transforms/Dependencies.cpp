//===- Dependencies.cpp - How whole variables depend on each other --------===//

#include "Dependencies.h"
#include "xmilec/IR/Walk.h"

namespace xmilec {

using namespace ir;

static void add(NodeList &Nodes, const Variable *Var) {
  if (Var)
    Nodes.push_back(Var->Id);
}

Graph findAllNeeds(const Module &M) {
  Graph Needs(M.variableIdLimit());
  Walker Nodes;
  for (const Variable *Var : M.Variables) {
    NodeList &Edges = Needs[Var->Id];
    Nodes.forget();
    forEachEquation(*Var, [&](const Equation &Piece) {
      Nodes.walkMore(Piece.Body, [&](const Expr *E) {
        add(Edges, E->Var);
        return true;
      });
    });
    for (const Variable *Part : Var->Parts)
      add(Edges, Part);
    add(Edges, Var->Rate);
  }
  return Needs;
}

Graph findAuxNeeds(const Module &M) {
  Graph Needs = findAllNeeds(M);
  for (const Variable *Var : M.Variables)
    if (Var->isState())
      Needs[Var->Id].clear();
  return Needs;
}

std::vector<Variable *> variablesById(const Module &M) {
  std::vector<Variable *> ById(M.variableIdLimit());
  for (Variable *Var : M.Variables)
    ById[Var->Id] = Var;
  return ById;
}

std::vector<Variable *> inDependencyOrder(const Module &M) {
  std::vector<Variable *> ById = variablesById(M);
  std::vector<Variable *> Order;
  for (const NodeList &Component : findComponents(findAuxNeeds(M)))
    for (uint32_t Id : Component)
      if (ById[Id])
        Order.push_back(ById[Id]);
  return Order;
}

NodeList eventRoots(const Module &M) {
  NodeList Roots;
  add(Roots, M.Alarm);
  for (const Event &Each : M.Events)
    add(Roots, Each.Fired);
  return Roots;
}

NodeList resultRoots(const Module &M) {
  NodeList Roots;
  for (const Symbol &S : M.Symbols)
    add(Roots, S.Value);
  return Roots;
}

NodeList clockRoots(const Module &M) {
  NodeList Roots;
  for (const ClockSpec *Spec : {&M.Start, &M.Stop, &M.Dt}) {
    add(Roots, Spec->Value);
    add(Roots, Spec->Override);
  }
  return Roots;
}

NodeList allRoots(const Module &M) {
  NodeList Roots = resultRoots(M);
  for (const NodeList &More : {eventRoots(M), clockRoots(M)})
    Roots.insert(Roots.end(), More.begin(), More.end());
  for (const Symbol &S : M.Symbols) {
    add(Roots, S.Input);
    add(Roots, S.Replaced);
  }
  return Roots;
}

Pace ownPace(const Expr *E, const std::vector<Pace> &Paces) {
  if (E->Kind == Op::StepCount || E->Kind == Op::StageFraction || E->Kind == Op::Integrated)
    return Pace::Step;
  return E->Kind == Op::Load ? Paces[E->Var->Id] : Pace::Inputs;
}

std::vector<Pace> findPaces(const Module &M) {
  std::vector<Pace> Paces(M.variableIdLimit(), Pace::Inputs);
  NodeList States;
  NodeList Moving;
  Graph Users(Paces.size());
  Walker Nodes;
  for (const Variable *Var : M.Variables) {
    bool Moves = Var->Kind == VariableKind::Stock || !Var->Next.empty();
    Nodes.forget();
    for (const Equation &Piece : Var->Value) {
      Nodes.walkMore(Piece.Body, [&](const Expr *E) {
        Moves |= ownPace(E, Paces) == Pace::Step;
        if (E->Kind == Op::Load)
          Users[E->Var->Id].push_back(Var->Id);
        return !Moves;
      });
    }
    if (Moves || Var->isState())
      (Moves ? Moving : States).push_back(Var->Id);
  }
  std::vector<bool> AfterStart = findReachable(Users, States);
  std::vector<bool> EachStep = findReachable(Users, Moving);
  for (size_t Id = 0; Id < Paces.size(); ++Id)
    Paces[Id] = EachStep[Id] ? Pace::Step : AfterStart[Id] ? Pace::Start : Pace::Inputs;
  return Paces;
}

} // namespace xmilec
