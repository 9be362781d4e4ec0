//===- Recurrence.cpp - Loop nests for equations --------------------------===//
//
// In `x[i] = y[i-1]; y[i] = x[i] + 1` the variables form a cycle, but the elements do not. Look for
// one axis in each equation along which every dependence points the same way, or stays in place.
// A loop along it, in that direction, meets those that point; the rest are scheduled in its body in
// the same manner. The work does not depend on the size of any dimension.
//
//===----------------------------------------------------------------------===//

#include "Recurrence.h"
#include "xmilec/IR/Indices.h"

#include <algorithm>

namespace xmilec {

using namespace ir;

namespace {

constexpr int NoLoop = -1;

/// For each equation, for each of its axes, the depth of the loop that drives it.
using Drivers = std::vector<std::vector<int>>;

Statement nestRest(const Definition &Each, std::vector<int> AxisLoops, int Depth) {
  Box Ranges;
  for (size_t Axis = 0; Axis < AxisLoops.size(); ++Axis) {
    if (AxisLoops[Axis] == NoLoop && Each.Piece->Domain[Axis].size() > 1) {
      AxisLoops[Axis] = Depth++;
      Ranges.push_back(Each.Piece->Domain[Axis]);
    }
  }
  Statement Nest{.Target = Each.Var, .Assigned = *Each.Piece, .AxisLoops = std::move(AxisLoops)};
  for (auto Trips = Ranges.rbegin(); Trips != Ranges.rend(); ++Trips) {
    Statement Loop{.Trips = *Trips};
    Loop.Body.push_back(std::move(Nest));
    Nest = std::move(Loop);
  }
  return Nest;
}

/// The writer's axis that goes with the reader's: one that it subscripts, or of its dimension.
int matchAxis(const Definition &Reader, unsigned Axis, const Read &Through,
              const std::vector<int> &WriterLoops) {
  int SameDimension = -1;
  for (int Along = static_cast<int>(WriterLoops.size()); Along-- > 0;) {
    if (WriterLoops[Along] != NoLoop)
      continue;
    if (Through.Load->operand(Along)->FreeIndices >> Axis & 1)
      return Along;
    if (Through.Var->Axes[Along] == Reader.Var->Axes[Axis])
      SameDimension = Along;
  }
  return SameDimension;
}

/// An axis for every equation, starting from one of the first; empty if some equation has none.
std::vector<int> chooseAxes(const EquationGraph &Cycle, const Drivers &Loops, int FirstAxis) {
  std::vector<int> Axes(Cycle.Nodes.size(), -1);
  Axes[0] = FirstAxis;
  for (NodeList Pending{0}; !Pending.empty();) {
    uint32_t Node = Pending.back();
    Pending.pop_back();
    for (const Dependence &Edge : Cycle.Edges[Node]) {
      if (Axes[Edge.On] >= 0)
        continue;
      Axes[Edge.On] = matchAxis(Cycle.Nodes[Node], Axes[Node], Edge.Through, Loops[Edge.On]);
      if (Axes[Edge.On] >= 0)
        Pending.push_back(Edge.On);
    }
  }
  return std::ranges::count(Axes, -1) ? std::vector<int>() : Axes;
}

/// The least and greatest of the position read less the reader's own.
std::pair<int64_t, int64_t> distances(const EquationGraph &Cycle, const std::vector<int> &Axes,
                                      uint32_t Node, const Dependence &Edge) {
  int Along = Axes[Edge.On];
  std::optional<ShiftedIndex> Shift = asShiftedIndex(Edge.Through.Load->operand(Along));
  if (Shift && static_cast<int>(Shift->Binder) == Axes[Node])
    return {Shift->Offset, Shift->Offset};
  Range Own = Cycle.Nodes[Node].Piece->Domain[Axes[Node]];
  Range Wanted = Edge.Through.Elements[Along];
  Range Written = Cycle.Nodes[Edge.On].Piece->Domain[Along];
  return {std::max(Wanted.Begin, Written.Begin) - (Own.End - 1),
          std::min(Wanted.End, Written.End) - 1 - Own.Begin};
}

std::optional<Statement> findLoop(const EquationGraph &Cycle, const Drivers &Loops, int Depth);

std::optional<Block> scheduleBody(const EquationGraph &Rest, const Drivers &Loops, int Depth) {
  Block Body;
  Graph Needs = Rest.plain();
  for (const NodeList &Component : findComponents(Needs)) {
    if (!isCyclic(Component, Needs)) {
      Body.push_back(nestRest(Rest.Nodes[Component[0]], Loops[Component[0]], Depth));
      continue;
    }
    Drivers Inner;
    for (uint32_t Member : Component)
      Inner.push_back(Loops[Member]);
    std::optional<Statement> Loop = findLoop(Rest.among(Component), Inner, Depth);
    if (!Loop)
      return std::nullopt;
    Body.push_back(std::move(*Loop));
  }
  return Body;
}

std::optional<Statement> loopAlong(const EquationGraph &Cycle, const std::vector<int> &Axes,
                                   Drivers Loops, int Depth) {
  Statement Loop{.Trips = Cycle.Nodes[0].Piece->Domain[Axes[0]]};
  EquationGraph Rest = Cycle;
  bool ReadsEarlier = false;
  for (uint32_t Node = 0; Node < Cycle.Nodes.size(); ++Node) {
    Range Own = Cycle.Nodes[Node].Piece->Domain[Axes[Node]];
    Loop.Trips = {std::min(Loop.Trips.Begin, Own.Begin), std::max(Loop.Trips.End, Own.End)};
    Loops[Node][Axes[Node]] = Depth;
    std::erase_if(Rest.Edges[Node], [&](const Dependence &Edge) {
      auto [Least, Greatest] = distances(Cycle, Axes, Node, Edge);
      ReadsEarlier |= Least < 0;
      Loop.Backward |= Greatest > 0;
      return Greatest < 0 || Least > 0;
    });
  }
  if (ReadsEarlier && Loop.Backward)
    return std::nullopt;
  std::optional<Block> Body = scheduleBody(Rest, Loops, Depth + 1);
  if (!Body)
    return std::nullopt;
  Loop.Carried = ReadsEarlier || Loop.Backward;
  Loop.Body = std::move(*Body);
  return Loop;
}

std::optional<Statement> findLoop(const EquationGraph &Cycle, const Drivers &Loops, int Depth) {
  for (int First = 0; First < std::ssize(Loops[0]); ++First) {
    if (Loops[0][First] != NoLoop)
      continue;
    std::vector<int> Axes = chooseAxes(Cycle, Loops, First);
    if (Axes.empty())
      continue;
    if (std::optional<Statement> Loop = loopAlong(Cycle, Axes, Loops, Depth))
      return Loop;
  }
  return std::nullopt;
}

} // namespace

Statement nestLoops(const Definition &Each) {
  return nestRest(Each, std::vector(Each.Var->Axes.size(), NoLoop), 0);
}

std::optional<Statement> findRecurrence(const EquationGraph &Cycle) {
  Drivers Loops;
  for (const Definition &Each : Cycle.Nodes)
    Loops.emplace_back(Each.Var->Axes.size(), NoLoop);
  return findLoop(Cycle, Loops, 0);
}

} // namespace xmilec
