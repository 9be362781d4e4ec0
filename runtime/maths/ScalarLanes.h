//===- ScalarLanes.h - One lane, for Elementary.h ---------------*- C++ -*-===//

#ifndef XMILEC_RUNTIME_MATHS_SCALARLANES_H
#define XMILEC_RUNTIME_MATHS_SCALARLANES_H

#include "runtime/core/Abi.h"

#include <cstddef>

namespace xmilec::maths {

/// Each level has its own copy. Without FMA instructions, libm's fma gives the same bits.
template <abi::CpuLevel> struct ScalarLanes {
  using Number = double;
  using Bits = uint64_t;

  static double fma(double A, double B, double C) { return __builtin_fma(A, B, C); }
  static double sqrt(double X) { return __builtin_sqrt(X); }
  static bool any(bool Holds) { return Holds; }
  template <size_t N> static double pick(const double (&Table)[N], uint64_t Index) {
    return Table[Index % N];
  }
};

} // namespace xmilec::maths

#endif
