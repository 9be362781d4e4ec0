//===- Graph.h - Algorithms on directed graphs ------------------*- C++ -*-===//
//
// None of them recurses, since a chain of dependencies can be as long as the model.
//
//===----------------------------------------------------------------------===//

#ifndef XMILEC_LIB_TRANSFORMS_GRAPH_H
#define XMILEC_LIB_TRANSFORMS_GRAPH_H

#include <cstdint>
#include <vector>

namespace xmilec {

using NodeList = std::vector<uint32_t>;

/// For each node, those that it depends on.
using Graph = std::vector<NodeList>;

/// The strongly connected components, each after all that it depends on, with its nodes ascending.
std::vector<NodeList> findComponents(const Graph &Needs);

bool isCyclic(const NodeList &Component, const Graph &Needs);

/// Marks the roots, and all that they lead to.
std::vector<bool> findReachable(const Graph &Needs, NodeList Roots);

Graph reversed(const Graph &Needs);

/// The nodes of a shortest path of at least one edge, with From and without To; empty if none.
NodeList findPath(const Graph &Needs, uint32_t From, uint32_t To);

} // namespace xmilec

#endif
