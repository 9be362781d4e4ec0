//===- EquationGraph.cpp - How equations depend on each other -------------===//

#include "EquationGraph.h"
#include "xmilec/IR/Indices.h"

#include <algorithm>
#include <unordered_map>
#include <unordered_set>
#include <utility>

namespace xmilec {

using namespace ir;

namespace {

class ReadFinder {
public:
  explicit ReadFinder(const Equation &Piece) : Ranges(Piece.Domain) { visit(Piece.Body, {}); }

  std::vector<Read> Reads;

private:
  struct Context {
    /// Changes with each reduction and Soft, under which a node reads in a new way.
    uint32_t Scope = 0;
    const Expr *Soft = nullptr;
    bool IsGuarded = false;
    bool IsInFunction = false;
  };

  void visit(const Expr *E, Context In) {
    if (E->Operands.empty() && !E->Var && !E->Callee)
      return;
    if (!Seen.insert(uint64_t{In.Scope} << 34 | uint64_t{E->Id} << 2 | In.IsGuarded * 2U |
                     In.IsInFunction * 1U)
             .second)
      return;
    if (E->Var)
      add(E, In);
    if (E->Callee)
      visit(E->Callee->Body, {In.Soft ? In.Scope : 0, In.Soft, true, true});
    if (E->bindsIndex()) {
      Range Outer = std::exchange(Ranges[E->Binder], {0, E->integer()});
      In.Scope = In.IsInFunction && !E->FreeIndices ? scopeOf(E) : ++Scopes;
      visit(E->operand(0), In);
      Ranges[E->Binder] = Outer;
      return;
    }
    for (size_t I = 0; I < E->Operands.size(); ++I) {
      Context Inner = In;
      Inner.IsGuarded |= E->Kind == Op::Select && I > 0 && isPositional(E->operand(0));
      if (E->Kind == Op::Soft && I == 0) {
        Inner.Soft = E;
        Inner.Scope = ++Scopes;
      }
      visit(E->operand(I), Inner);
    }
  }

  /// One scope for each closed reduction, so that a recursion through it comes to an end.
  uint32_t scopeOf(const Expr *Reduction) {
    auto [Entry, IsNew] = ClosedScopes.try_emplace(Reduction, Scopes + 1);
    Scopes += IsNew;
    return Entry->second;
  }

  /// Whether a condition tests an index, other than through what it loads.
  bool isPositional(const Expr *E) {
    if (!E->FreeIndices || (E->Var && E->Var->Kind != VariableKind::Constant))
      return false;
    auto [Entry, IsNew] = Positional.try_emplace(E, E->Kind == Op::Index);
    bool &Result = Entry->second;
    for (size_t I = 0; IsNew && I < E->Operands.size(); ++I)
      Result |= isPositional(E->operand(I));
    return Result;
  }

  void add(const Expr *E, Context In) {
    const Expr *Load = E->Kind == Op::Load ? E : nullptr;
    Box Elements = wholeBox(E->Var->Axes);
    bool MayMiss = false;
    for (size_t Axis = 0; Load && Axis < Elements.size(); ++Axis) {
      Range Values = Ranges.of(E->operand(Axis));
      MayMiss |= !Elements[Axis].contains(Values);
      Range Met{std::max<int64_t>(Values.Begin, 0), std::min(Values.End, Elements[Axis].End)};
      Elements[Axis] = Met.size() > 0 ? Met : Range();
    }
    Reads.push_back(
        {E->Var, Load, std::move(Elements), In.Soft, In.IsGuarded, In.IsInFunction, MayMiss});
  }

  IndexRanges Ranges;
  uint32_t Scopes = 0;
  std::unordered_set<uint64_t> Seen;
  std::unordered_map<const Expr *, uint32_t> ClosedScopes;
  std::unordered_map<const Expr *, bool> Positional;
};

bool overlap(const Box &A, const Box &B) {
  return std::ranges::equal(A, B, [](Range X, Range Y) { return X.overlaps(Y); });
}

/// The equations of one variable. One for each element is common, so those are found by hashing.
class Writers {
public:
  void add(uint32_t Node, const Definition &Written) {
    All.push_back(Node);
    if (elementCount(Written.Piece->Domain) == 1)
      Points.emplace(firstElement(Written.Var->Axes, Written.Piece->Domain), Node);
    else
      Boxes.push_back(Node);
  }

  NodeList meeting(const Read &Wanted, const std::vector<Definition> &Nodes) const {
    NodeList Found;
    bool Scan = elementCount(Wanted.Elements) >= std::ssize(Points);
    for (uint32_t Node : Scan ? All : Boxes)
      if (overlap(Nodes[Node].Piece->Domain, Wanted.Elements))
        Found.push_back(Node);
    if (Scan)
      return Found;
    forEachPoint(Wanted.Elements, [&](const Box &Point) {
      if (auto Entry = Points.find(firstElement(Wanted.Var->Axes, Point)); Entry != Points.end())
        Found.push_back(Entry->second);
    });
    return Found;
  }

private:
  NodeList All;
  NodeList Boxes;
  std::unordered_map<int64_t, uint32_t> Points;
};

} // namespace

std::vector<Read> findReads(const Equation &Piece) {
  return ReadFinder(Piece).Reads;
}

EquationGraph::EquationGraph(std::vector<Definition> Definitions)
    : Nodes(std::move(Definitions)), Edges(Nodes.size()) {
  std::unordered_map<const Variable *, Writers> ByVariable;
  for (uint32_t Node = 0; Node < Nodes.size(); ++Node)
    ByVariable[Nodes[Node].Var].add(Node, Nodes[Node]);
  for (uint32_t Node = 0; Node < Nodes.size(); ++Node) {
    for (const Read &Each : findReads(*Nodes[Node].Piece)) {
      auto Found = ByVariable.find(Each.Var);
      if (Found == ByVariable.end())
        continue;
      for (uint32_t Writer : Found->second.meeting(Each, Nodes)) {
        if (!Each.Var->isState())
          Edges[Node].push_back({Writer, Each, false});
        else if (!Nodes[Node].Var->isState())
          Edges[Writer].push_back({Node, Each, true});
      }
    }
  }
}

Graph EquationGraph::plain() const {
  Graph Needs(Nodes.size());
  for (size_t Node = 0; Node < Nodes.size(); ++Node)
    for (const Dependence &Edge : Edges[Node])
      Needs[Node].push_back(Edge.On);
  return Needs;
}

EquationGraph EquationGraph::among(const NodeList &Members) const {
  EquationGraph Part;
  for (uint32_t Member : Members) {
    Part.Nodes.push_back(Nodes[Member]);
    std::vector<Dependence> &Kept = Part.Edges.emplace_back();
    for (const Dependence &Edge : Edges[Member]) {
      auto Found = std::ranges::lower_bound(Members, Edge.On);
      if (Found != Members.end() && *Found == Edge.On)
        Kept.push_back(
            {static_cast<uint32_t>(Found - Members.begin()), Edge.Through, Edge.IsUpdate});
    }
  }
  return Part;
}

bool EquationGraph::isElementwise(uint32_t Node, const Dependence &Edge) const {
  const Box *Reader = &Nodes[Node].Piece->Domain;
  const Box *Writer = &Nodes[Edge.On].Piece->Domain;
  if (Edge.IsUpdate)
    std::swap(Reader, Writer);
  return isAligned(*Reader, Edge.Through.Load, *Writer);
}

Box loopRanges(const Box &Domain) {
  Box Ranges;
  std::ranges::copy_if(Domain, std::back_inserter(Ranges), [](Range R) { return R.size() > 1; });
  return Ranges;
}

bool isAligned(const Box &Reader, const Expr *Load, const Box &Writer) {
  if (elementCount(Reader) == 1 && elementCount(Writer) == 1)
    return true;
  if (!Load || loopRanges(Reader) != loopRanges(Writer))
    return false;
  IndexRanges Ranges(Reader);
  unsigned Axis = 0;
  for (size_t Along = 0; Along < Writer.size(); ++Along) {
    const Expr *Subscript = Load->operand(Along);
    if (Writer[Along].size() == 1) {
      if (Ranges.of(Subscript) != Writer[Along])
        return false;
      continue;
    }
    while (Reader[Axis].size() == 1)
      ++Axis;
    if (Subscript->Kind != Op::Index || Subscript->Binder != Axis++)
      return false;
  }
  return true;
}

} // namespace xmilec
