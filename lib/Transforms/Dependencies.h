//===- Dependencies.h - How whole variables depend on each other -*- C++ -*-===//
//
// The nodes of these graphs are the variables' Ids.
//
//===----------------------------------------------------------------------===//

#ifndef XMILEC_LIB_TRANSFORMS_DEPENDENCIES_H
#define XMILEC_LIB_TRANSFORMS_DEPENDENCIES_H

#include "Graph.h"
#include "xmilec/IR/Module.h"

namespace xmilec {

/// Each variable's edges to all that any of its equations reads, its parts and its rate.
Graph findAllNeeds(const ir::Module &M);

/// The edges between auxiliaries, which must be computed in order.
Graph findAuxNeeds(const ir::Module &M);

/// Null for the Ids of variables that are gone.
std::vector<ir::Variable *> variablesById(const ir::Module &M);

/// All variables, with each auxiliary after those that it reads, but for cycles.
std::vector<ir::Variable *> inDependencyOrder(const ir::Module &M);

/// What the runtime reads after every step, and what it reads for results.
NodeList eventRoots(const ir::Module &M);
NodeList resultRoots(const ir::Module &M);
NodeList clockRoots(const ir::Module &M);
/// All of those, and what the runtime writes.
NodeList allRoots(const ir::Module &M);

/// How often a value can change, from least to most.
enum class Pace : uint8_t {
  /// When an input does.
  Inputs,
  /// Also when the initial pass runs.
  Start,
  Step,
};

/// The pace of a node by itself, given those of the variables.
Pace ownPace(const ir::Expr *E, const std::vector<Pace> &Paces);
std::vector<Pace> findPaces(const ir::Module &M);

} // namespace xmilec

#endif
