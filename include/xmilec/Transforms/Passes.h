//===- Passes.h - Every pass over the SD IR ---------------------*- C++ -*-===//
//
// Each is in the file of its name, which says what it does. Pipeline.cpp says in which order they
// run, and why.
//
//===----------------------------------------------------------------------===//

#ifndef XMILEC_TRANSFORMS_PASSES_H
#define XMILEC_TRANSFORMS_PASSES_H

#include "xmilec/IR/Module.h"

namespace xmilec {

class Diagnostics;

void findUses(ir::Module &M);
void specialise(ir::Module &M);
void splitInitial(ir::Module &M);
void resolveCycles(ir::Module &M, Diagnostics &Diags);
void integrate(ir::Module &M);
void foldConstants(ir::Module &M);
void removeDeadCode(ir::Module &M);
void unrollSmallArrays(ir::Module &M);
void scalarise(ir::Module &M);
void rerollElements(ir::Module &M);
void peelEdges(ir::Module &M);
void shareSubexpressions(ir::Module &M);
void hoist(ir::Module &M);
void stageUpdates(ir::Module &M);
void findVarying(ir::Module &M);
void assignPhases(ir::Module &M);
void sortDependencies(ir::Module &M, Diagnostics &Diags);
void fuseLoops(ir::Module &M);
void partition(ir::Module &M);
void interleave(ir::Module &M);
void layOutState(ir::Module &M);

/// What interleave makes of one block, for code generation, which applies it to some kernels only.
ir::Block interleaved(ir::Block Statements);

struct Pass {
  std::string_view Name;
  /// Whether it works on the schedule, or on equations that are not sorted yet.
  bool NeedsSchedule;
  void (*Run)(ir::Module &, Diagnostics &);
};

std::span<const Pass> allPasses();

/// Runs a pass and verifies its result. False after an error.
bool runPass(std::string_view Name, ir::Module &M, Diagnostics &Diags);

} // namespace xmilec

#endif
