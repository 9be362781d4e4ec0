//===- Sensitivity.h - First-order and total Sobol indices ------*- C++ -*-===//
//
// Each base sample is k + 2 runs: at a point A, at another B, and at A with each parameter in turn
// taken from B. With a, b and c for their values in one cell, Jansen's estimators are the means of
//
//   variance = (b - a)^2 / 2     total = (c - a)^2 / 2     first = variance - (b - c)^2 / 2
//
// and an index is one of the last two over the first. They use differences alone, so a large mean
// costs no accuracy. The interval is that of a ratio of means, by the delta method.
//
//===----------------------------------------------------------------------===//

#ifndef XMILEC_RUNTIME_SWEEP_SENSITIVITY_H
#define XMILEC_RUNTIME_SWEEP_SENSITIVITY_H

#include "runtime/sweep/Words.h"

#include <array>
#include <vector>

namespace xmilec::sweep {

/// Each interval is the half-width at 95% confidence. All are NaN if the cell does not vary.
struct SobolIndices {
  double First;
  double FirstInterval;
  double Total;
  double TotalInterval;
};

class SensitivitySums {
public:
  SensitivitySums(size_t Cells, size_t Parameters) : Cells(Cells), Parameters(Parameters) {}

  /// Adds one base sample's part for a parameter, in the cells where all three are finite.
  void addSample(size_t Parameter, const double *A, const double *B, const double *Mixed);
  void add(const SensitivitySums &Other);
  SobolIndices estimate(size_t Cell, size_t Parameter) const;

  double bytes() const { return double(Cells) * double(Parameters) * sizeof(Terms); }
  void write(WordWriter &Out) const;
  /// Adds what `write` wrote.
  void read(WordReader &In);

private:
  using Terms = std::array<double, 9>;

  size_t Cells;
  size_t Parameters;
  /// By parameter, then cell; empty until something is added.
  std::vector<Terms> Sums;
};

} // namespace xmilec::sweep

#endif
