//===- Sensitivity.cpp - First-order and total Sobol indices --------------===//

#include "runtime/sweep/Sensitivity.h"

#include <algorithm>
#include <cmath>

namespace xmilec::sweep {
namespace {

/// N counts; V, F and T are the terms for the variance, the first-order index and the total one.
enum Term { N, V, F, T, VV, FF, TT, FV, TV };

constexpr double Normal95 = 1.959963984540054;

} // namespace

void SensitivitySums::addSample(size_t Parameter, const double *A, const double *B,
                                const double *Mixed) {
  Sums.resize(Cells * Parameters);
  for (size_t Cell = 0; Cell < Cells; ++Cell) {
    double Across = B[Cell] - A[Cell];
    double Change = Mixed[Cell] - A[Cell];
    if (!std::isfinite(Across + Change))
      continue;
    double Variance = Across * Across / 2;
    double First = Change * (Across - Change / 2);
    double Total = Change * Change / 2;
    Terms &Sum = Sums[Parameter * Cells + Cell];
    Sum[N] += 1;
    Sum[V] += Variance;
    Sum[F] += First;
    Sum[T] += Total;
    Sum[VV] += Variance * Variance;
    Sum[FF] += First * First;
    Sum[TT] += Total * Total;
    Sum[FV] += First * Variance;
    Sum[TV] += Total * Variance;
  }
}

void SensitivitySums::add(const SensitivitySums &Other) {
  Sums.resize(std::max(Sums.size(), Other.Sums.size()));
  for (size_t I = 0; I < Other.Sums.size(); ++I)
    for (size_t Each = N; Each <= TV; ++Each)
      Sums[I][Each] += Other.Sums[I][Each];
}

SobolIndices SensitivitySums::estimate(size_t Cell, size_t Parameter) const {
  Terms Sum = Sums.empty() ? Terms() : Sums[Parameter * Cells + Cell];
  if (Sum[N] < 2 || !(Sum[V] > 0))
    return {NAN, NAN, NAN, NAN};
  auto Interval = [&](double Index, Term Square, Term Cross) {
    double Residual = Sum[Square] - 2 * Index * Sum[Cross] + Index * Index * Sum[VV];
    return Normal95 * std::sqrt(std::max(Residual, 0.0) * Sum[N] / (Sum[N] - 1)) / Sum[V];
  };
  double First = Sum[F] / Sum[V];
  double Total = Sum[T] / Sum[V];
  return {First, Interval(First, FF, FV), Total, Interval(Total, TT, TV)};
}

void SensitivitySums::write(WordWriter &Out) const {
  Out.word(Sums.size());
  if (!Sums.empty())
    Out.write(Sums.data(), Sums.size() * sizeof(Terms));
}

void SensitivitySums::read(WordReader &In) {
  uint64_t Size = In.word();
  if (Size == 0)
    return;
  In.expect(Size == Cells * Parameters);
  SensitivitySums Other(Cells, Parameters);
  Other.Sums.resize(Size);
  In.read(Other.Sums.data(), Size * sizeof(Terms));
  add(Other);
}

} // namespace xmilec::sweep
