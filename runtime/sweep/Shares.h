//===- Shares.h - Points in the unit cube, each found from its number alone -*- C++ -*-===//

#ifndef XMILEC_RUNTIME_SWEEP_SHARES_H
#define XMILEC_RUNTIME_SWEEP_SHARES_H

#include "runtime/sweep/Experiment.h"

#include <span>

namespace xmilec::sweep {

/// What this gives for a seed is part of the format of a sweep's folder: `--resume` and `--only`
/// depend on it.
class ShareSource {
public:
  /// Levels has an entry for each dimension, and matters only to a grid.
  ShareSource(Sampler Method, std::vector<uint64_t> Levels, uint64_t Points, uint64_t Seed);

  /// One coordinate of the points from First on, each strictly between 0 and 1.
  void fill(size_t Dimension, uint64_t First, std::span<double> Out) const;

private:
  void fillSobol(size_t Dimension, uint64_t First, std::span<double> Out) const;
  double random(size_t Dimension, uint64_t Point) const;
  double latin(size_t Dimension, uint64_t Point) const;
  uint64_t key(size_t Dimension) const;

  Sampler Method;
  std::vector<uint64_t> Levels;
  uint64_t Points;
  uint64_t Seed;
  /// For a grid: the points from one level of a dimension to its next.
  std::vector<uint64_t> Periods;
  /// Sobol's direction numbers for each dimension, with their bits reversed.
  std::vector<std::vector<uint64_t>> Directions;
};

} // namespace xmilec::sweep

#endif
