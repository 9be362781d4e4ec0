//===- Graph.cpp - Algorithms on directed graphs --------------------------===//

#include "Graph.h"

#include <algorithm>

namespace xmilec {

static constexpr uint32_t None = UINT32_MAX;

/// Tarjan's algorithm. A node that has left the stack has the number None - 1, above all others.
std::vector<NodeList> findComponents(const Graph &Needs) {
  struct Visit {
    uint32_t Node;
    uint32_t NextEdge;
    uint32_t Lowest;
  };
  std::vector<NodeList> Components;
  NodeList Numbers(Needs.size(), None);
  NodeList Stack;
  std::vector<Visit> Path;
  auto Enter = [&](uint32_t Node) {
    Numbers[Node] = Stack.size();
    Path.push_back({Node, 0, Numbers[Node]});
    Stack.push_back(Node);
  };
  auto Leave = [&](Visit Done) {
    Path.pop_back();
    if (Done.Lowest < Numbers[Done.Node]) {
      Path.back().Lowest = std::min(Path.back().Lowest, Done.Lowest);
      return;
    }
    NodeList &Component = Components.emplace_back(Stack.begin() + Done.Lowest, Stack.end());
    Stack.resize(Done.Lowest);
    for (uint32_t Member : Component)
      Numbers[Member] = None - 1;
    std::ranges::sort(Component);
  };
  for (uint32_t Root = 0; Root < Needs.size(); ++Root) {
    if (Numbers[Root] == None)
      Enter(Root);
    while (!Path.empty()) {
      Visit &Top = Path.back();
      if (Top.NextEdge == Needs[Top.Node].size())
        Leave(Top);
      else if (uint32_t Next = Needs[Top.Node][Top.NextEdge++]; Numbers[Next] == None)
        Enter(Next);
      else
        Top.Lowest = std::min(Top.Lowest, Numbers[Next]);
    }
  }
  return Components;
}

bool isCyclic(const NodeList &Component, const Graph &Needs) {
  return Component.size() > 1 || std::ranges::count(Needs[Component[0]], Component[0]) > 0;
}

std::vector<bool> findReachable(const Graph &Needs, NodeList Roots) {
  std::vector<bool> Reached(Needs.size());
  while (!Roots.empty()) {
    uint32_t Node = Roots.back();
    Roots.pop_back();
    if (!Reached[Node])
      Roots.insert(Roots.end(), Needs[Node].begin(), Needs[Node].end());
    Reached[Node] = true;
  }
  return Reached;
}

Graph reversed(const Graph &Needs) {
  Graph Users(Needs.size());
  for (uint32_t Node = 0; Node < Needs.size(); ++Node)
    for (uint32_t Needed : Needs[Node])
      Users[Needed].push_back(Node);
  return Users;
}

NodeList findPath(const Graph &Needs, uint32_t From, uint32_t To) {
  NodeList CameFrom(Needs.size(), None);
  NodeList Queue{From};
  for (size_t Head = 0; Head < Queue.size() && CameFrom[To] == None; ++Head) {
    for (uint32_t Next : Needs[Queue[Head]]) {
      if (CameFrom[Next] == None) {
        CameFrom[Next] = Queue[Head];
        Queue.push_back(Next);
      }
    }
  }
  NodeList Path;
  for (uint32_t Node = CameFrom[To]; Node != None; Node = Node == From ? None : CameFrom[Node])
    Path.push_back(Node);
  std::ranges::reverse(Path);
  return Path;
}

} // namespace xmilec
