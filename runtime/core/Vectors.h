//===- Vectors.h - One source for every vector width ------------*- C++ -*-===//
//
// Work across lanes is written once, for a type V that is `double` or a vector of doubles, and
// withVectors() runs the copy that suits the CPU. Each lane does the same IEEE operations in any
// copy, so its bits do not depend on the width.
//
// Whatever takes or returns a V must be XR_INLINE, so that it is compiled for its caller's CPU.
//
//===----------------------------------------------------------------------===//

#ifndef XMILEC_RUNTIME_CORE_VECTORS_H
#define XMILEC_RUNTIME_CORE_VECTORS_H

#include "runtime/core/Abi.h"

#include <cstring>

#define XR_INLINE __attribute__((always_inline))

namespace xmilec::runtime {

using Double2 = double __attribute__((vector_size(16)));
using Double4 = double __attribute__((vector_size(32)));
using Double8 = double __attribute__((vector_size(64)));

template <class V> constexpr int64_t LanesOf = sizeof(V) / sizeof(double);

template <class V> XR_INLINE inline V load(const double *From) {
  V Value;
  std::memcpy(&Value, From, sizeof Value);
  return Value;
}

template <class V> XR_INLINE inline void store(double *To, V Value) {
  // After a memcpy, the compiler must assume that anything has changed.
  if constexpr (LanesOf<V> == 1)
    *To = Value;
  else
    std::memcpy(To, &Value, sizeof Value);
}

template <class V> XR_INLINE inline V splat(double Value) {
  return Value - V{};
}

template <class V> XR_INLINE inline auto isNaN(V Value) {
  return Value != Value; // NOLINT(misc-redundant-expression)
}

/// Whether a comparison holds in any lane.
template <class Mask> XR_INLINE inline bool any(Mask Holds) {
  if constexpr (sizeof(Mask) <= sizeof(double)) {
    return Holds;
  } else {
    int64_t Bits = 0;
    for (int64_t I = 0; I < LanesOf<Mask>; ++I)
      Bits |= Holds[I];
    return Bits != 0;
  }
}

template <class Work> [[gnu::noinline]] void withScalars(Work &Body) {
  Body.template operator()<double>();
}

template <class Work> [[gnu::noinline]] void withPairs(Work &Body) {
  Body.template operator()<Double2>();
}

#ifdef __x86_64__
template <class Work> [[gnu::target("avx512f,avx512dq,avx512vl")]] void withAvx512(Work &Body) {
  Body.template operator()<Double8>();
}

template <class Work> [[gnu::target("avx2")]] void withAvx2(Work &Body) {
  Body.template operator()<Double4>();
}
#endif

/// Calls Body<V>() with the widest V that the CPU has and whose lanes divide Count.
template <class Work>
XR_INLINE inline void withVectors([[maybe_unused]] abi::CpuLevel Level, int64_t Count, Work Body) {
  if (Count == 1)
    return Body.template operator()<double>();
  if (Count % 2 != 0)
    return withScalars(Body);
#ifdef __x86_64__
  if (Level == abi::CpuLevel::Avx512 && Count % 8 == 0)
    return withAvx512(Body);
  if (Level != abi::CpuLevel::Baseline && Count % 4 == 0)
    return withAvx2(Body);
#endif
  withPairs(Body);
}

} // namespace xmilec::runtime

#endif
