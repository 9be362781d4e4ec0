//===- Integrator.h - Moving the stocks by any method but Euler -*- C++ -*-===//

#ifndef XMILEC_RUNTIME_CORE_INTEGRATOR_H
#define XMILEC_RUNTIME_CORE_INTEGRATOR_H

#include "runtime/core/Instance.h"

namespace xmilec::runtime {

struct OdeProblem;

class Integrator {
public:
  ~Integrator();

  [[nodiscard]] bool create(Instance &Run, Message &Why);
  /// Takes the stocks to the end of the step, given their rates at its start. Returns null, or why
  /// it could not.
  const char *step(Instance &Run);

private:
  template <class Work> void forEachStock(Work Body);
  void stepHeun(Instance &Run);
  void stepClassic(Instance &Run);
  const char *stepAdaptive(Instance &Run);
  void beginProblem(OdeProblem &Problem);
  static void evaluate(void *Context, double Time, const double *State, double *Slopes);

  Instance *Owner = nullptr;
  abi::CpuLevel Level = abi::CpuLevel::Baseline;
  /// Of stocks times lanes.
  int64_t Count = 0;
  double *Stocks = nullptr;
  const double *Rates = nullptr;
  /// The stocks at the step's start, and a weighted sum of the stages' rates.
  Buffer<double> Origin;
  Buffer<double> Sum;

  const abi::Solver *Adaptive = nullptr;
  void *Workspace = nullptr;
  Buffer<double> State;
  Buffer<double> Tolerances;
  /// Stocks that are not finite, which the adaptive solver sees as 0.
  Buffer<bool> Frozen;
};

} // namespace xmilec::runtime

#endif
