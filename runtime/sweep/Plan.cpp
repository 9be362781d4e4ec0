//===- Plan.cpp - The value of each parameter in each run -----------------===//

#include "runtime/sweep/Plan.h"

namespace xmilec::sweep {
namespace {

/// With sensitivity, point B takes as many dimensions again.
std::vector<uint64_t> levelsOf(const std::vector<Distribution> &Drawn, bool Sensitivity) {
  std::vector<uint64_t> Levels;
  for (const Distribution &Each : Drawn)
    Levels.push_back(Each.levels());
  Levels.resize(Drawn.size() * (Sensitivity ? 2 : 1));
  return Levels;
}

} // namespace

Samples::Samples(Design Rows, std::vector<Distribution> Distributions, const Manifest &Sweep)
    : Listed(std::move(Rows)), Drawn(std::move(Distributions)), PerSample(Sweep.runsPerSample()),
      Shares(Sweep.Sampling, levelsOf(Drawn, Sweep.Sensitivity), Sweep.Runs, Sweep.Seed) {}

void Samples::fill(size_t Parameter, uint64_t First, std::span<double> Out) const {
  size_t Columns = Listed.Names.size();
  if (Parameter < Columns) {
    for (double &Value : Out)
      Value = Listed.Values[First++ * Columns + Parameter];
    return;
  }
  Parameter -= Columns;
  if (PerSample == 1) {
    Shares.fill(Parameter, First, Out);
    return Drawn[Parameter].transform(Out);
  }
  uint64_t FirstSample = First / PerSample;
  size_t Count = (First + Out.size() - 1) / PerSample - FirstSample + 1;
  double Points[2][MaxTileRuns];
  for (size_t Point : {0, 1}) {
    Shares.fill(Parameter + Point * Drawn.size(), FirstSample, {Points[Point], Count});
    Drawn[Parameter].transform({Points[Point], Count});
  }
  size_t Sample = 0;
  uint64_t Member = First % PerSample;
  for (double &Value : Out) {
    Value = Points[Member == 1 || Member == Parameter + 2][Sample];
    if (++Member == PerSample) {
      Member = 0;
      ++Sample;
    }
  }
}

} // namespace xmilec::sweep
