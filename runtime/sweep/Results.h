//===- Results.h - What some runs of a sweep add up to ----------*- C++ -*-===//

#ifndef XMILEC_RUNTIME_SWEEP_RESULTS_H
#define XMILEC_RUNTIME_SWEEP_RESULTS_H

#include "runtime/sweep/Manifest.h"
#include "runtime/sweep/Sensitivity.h"

namespace xmilec::sweep {

struct Results {
  explicit Results(const Manifest &Sweep)
      : Cells(Sweep.shape()),
        Indices(Sweep.cells(), Sweep.hasIndices() ? Sweep.Parameters.size() : 0) {}

  void add(Results Other);
  double bytes() const { return static_cast<double>(Cells.bytes()) + Indices.bytes(); }
  /// Only its destructor may be called afterwards.
  void drain(WordWriter &Out);
  /// Adds what `drain` wrote.
  void read(WordReader &In);

  Statistics Cells;
  SensitivitySums Indices;
  FailureCounts Failures;
};

} // namespace xmilec::sweep

#endif
