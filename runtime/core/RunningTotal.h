//===- RunningTotal.h - A sum that amounts join and leave -------*- C++ -*-===//

#ifndef XMILEC_RUNTIME_CORE_RUNNINGTOTAL_H
#define XMILEC_RUNTIME_CORE_RUNNINGTOTAL_H

#include "runtime/core/Vectors.h"

namespace xmilec::runtime {

/// It carries its rounding errors (Knuth's two-sum), so a large amount that has passed through
/// leaves no trace among small ones.
template <class V> struct RunningTotal {
  V Sum = {};
  V Error = {};

  XR_INLINE void add(V Amount) {
    V Next = Sum + Amount;
    V Added = Next - Sum;
    V Lost = (Sum - (Next - Added)) + (Amount - Added);
    // An infinite sum loses NaN.
    Error += isNaN(Lost) ? V{} : Lost;
    Sum = Next;
  }
  XR_INLINE V value() const { return Sum + Error; }
};

} // namespace xmilec::runtime

#endif
