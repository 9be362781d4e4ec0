//===- Lookup.h - The one definition of a graphical function ----*- C++ -*-===//
//
// The runtime, the constant folder and generated code all compute exactly this.
//
//===----------------------------------------------------------------------===//

#ifndef XMILEC_RUNTIME_CORE_LOOKUP_H
#define XMILEC_RUNTIME_CORE_LOOKUP_H

#include "runtime/core/Abi.h"

#include <limits>

namespace xmilec::abi {

/// Writes Count slopes and returns the table over the three arrays. X must not descend.
inline Table makeTable(TableKind Kind, const double *X, const double *Y, double *Slope,
                       int64_t Count) {
  for (int64_t I = 0; I < Count; ++I) {
    bool Flat = Kind == TableKind::Discrete || I + 1 == Count || X[I + 1] == X[I];
    Slope[I] = Flat ? 0 : (Y[I + 1] - Y[I]) / (X[I + 1] - X[I]);
  }
  if (Kind != TableKind::Extrapolate || Count < 2)
    return {Count, X, Y, Slope, X[0], X[Count - 1]};
  Slope[Count - 1] = Slope[Count - 2];
  constexpr double Infinity = std::numeric_limits<double>::infinity();
  return {Count, X, Y, Slope, -Infinity, Infinity};
}

/// The last point at or before X, or the first point if there is none.
inline int64_t findSegment(const Table &T, double X) {
  int64_t Segment = 0;
  for (int64_t Left = T.Count; Left > 1; Left -= Left / 2)
    Segment += X >= T.X[Segment + Left / 2] ? Left / 2 : 0;
  return Segment;
}

inline double lookup(const Table &T, double X) {
  int64_t Segment = findSegment(T, X);
  X = T.Low > X ? T.Low : X;
  X = T.High < X ? T.High : X;
  return T.Y[Segment] + (X - T.X[Segment]) * T.Slope[Segment];
}

} // namespace xmilec::abi

#endif
