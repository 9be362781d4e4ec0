//===- EquationGraph.h - How equations depend on each other -----*- C++ -*-===//
//
// An edge is there if the box that one equation reads meets the box that another writes.
//
//===----------------------------------------------------------------------===//

#ifndef XMILEC_LIB_TRANSFORMS_EQUATIONGRAPH_H
#define XMILEC_LIB_TRANSFORMS_EQUATIONGRAPH_H

#include "Graph.h"
#include "xmilec/IR/Module.h"

namespace xmilec {

/// An equation, with the variable that it writes.
struct Definition {
  ir::Variable *Var;
  ir::Equation *Piece;
};

struct Read {
  ir::Variable *Var;
  /// Null for a container that an operation names.
  const ir::Expr *Load;
  ir::Box Elements;
  /// The Soft whose first operand this is in, if any.
  const ir::Expr *Soft;
  /// Whether it is in an arm that only some positions take.
  bool IsGuarded;
  bool IsInFunction;
  /// Whether a subscript may be out of range. Elements is empty if one is sure to be.
  bool MayMiss;
};

std::vector<Read> findReads(const ir::Equation &Piece);

struct Dependence {
  uint32_t On;
  Read Through;
  /// Whether it only keeps an update of state behind that state's reader.
  bool IsUpdate;
};

class EquationGraph {
public:
  /// An equation that writes state depends on those that read it, not the other way round.
  explicit EquationGraph(std::vector<Definition> Definitions);

  std::vector<Definition> Nodes;
  std::vector<std::vector<Dependence>> Edges;

  Graph plain() const;
  /// The graph among some of the nodes, which must ascend.
  EquationGraph among(const NodeList &Members) const;
  /// Whether the two run over the same ranges, and each trip touches that trip's element alone.
  bool isElementwise(uint32_t Node, const Dependence &Edge) const;

private:
  EquationGraph() = default;
};

/// The ranges that need a loop: those of more than one index.
ir::Box loopRanges(const ir::Box &Domain);

/// Whether a load in an equation over Reader names the element of Writer that is in step with it.
bool isAligned(const ir::Box &Reader, const ir::Expr *Load, const ir::Box &Writer);

} // namespace xmilec

#endif
