//===- Solver.h - What an adaptive solver is given and does -----*- C++ -*-===//

#ifndef XMILEC_RUNTIME_CORE_SOLVER_H
#define XMILEC_RUNTIME_CORE_SOLVER_H

#include "runtime/core/Abi.h"

namespace xmilec::runtime {

/// The stocks over one DT, which is the span of time from 0 to 1.
struct OdeProblem {
  int64_t Count;
  /// Where the solver starts, and where it leaves off.
  double Time;
  double *State;
  /// The rates at the start, for each unit of this time.
  const double *Rates;
  double RelativeTolerance;
  const double *AbsoluteTolerance;
  /// A solver that would need a smaller step is stuck.
  double SmallestStep;
  /// Counts down with each step.
  int64_t StepsLeft;
  void (*Evaluate)(void *Context, double Time, const double *State, double *Rates);
  void *Context;
};

enum class SolverResult { Done, Stuck, OutOfSteps, OutOfMemory };

} // namespace xmilec::runtime

/// Nothing that a solver keeps between calls of Solve may change its results.
struct xmilec::abi::Solver {
  /// Null if memory runs out.
  void *(*Create)(int64_t Count);
  void (*Destroy)(void *Workspace);
  runtime::SolverResult (*Solve)(void *Workspace, runtime::OdeProblem &Problem);
};

extern "C" {
extern const xmilec::abi::Solver xr_solver_rk45;
extern const xmilec::abi::Solver xr_solver_gear;
}

#endif
