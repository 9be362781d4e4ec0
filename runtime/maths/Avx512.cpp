//===- Avx512.cpp - Mathematics in eight lanes ----------------------------===//

#include "runtime/maths/Elementary.h"
#include "runtime/maths/Maths.h"
#include "runtime/maths/ScalarLanes.h"

#include <immintrin.h>

using namespace xmilec;

namespace {

/// Up to 16 numbers in two registers.
class ShortList {
public:
  ShortList(const double *Values, int64_t Count)
      : Low(_mm512_maskz_loadu_pd((1U << Count) - 1, Values)),
        High(_mm512_maskz_loadu_pd(((1U << Count) - 1) >> 8, Values + (Count > 8 ? 8 : 0))) {}

  __m512d operator[](__m512i Index) const { return _mm512_permutex2var_pd(Low, Index, High); }

private:
  __m512d Low;
  __m512d High;
};

struct EightLanes {
  using Number = double __attribute__((vector_size(64)));
  using Bits = uint64_t __attribute__((vector_size(64)));

  static Number fma(Number A, Number B, Number C) { return _mm512_fmadd_pd(A, B, C); }
  static Number sqrt(Number X) { return _mm512_maskz_sqrt_pd(0xff, X); }
  template <class Mask> static bool any(Mask Holds) {
    return _mm512_movepi64_mask(__builtin_bit_cast(__m512i, Holds)) != 0;
  }
  template <size_t N> static Number pick(const double (&Table)[N], Bits Index) {
    auto Which = __builtin_bit_cast(__m512i, Index);
    Number First = ShortList(Table, 16)[Which];
    if constexpr (N == 32)
      return (Index & 16) != 0 ? Number(ShortList(Table + 16, 16)[Which]) : First;
    return First;
  }
};

class LongList {
public:
  LongList(const double *Values, int64_t) : Values(Values) {}

  __m512d operator[](__m512i Index) const {
    return _mm512_mask_i64gather_pd(_mm512_setzero_pd(), 0xff, Index, Values, sizeof(double));
  }

private:
  const double *Values;
};

/// abi::lookup, eight at a time.
template <class List> void lookUp(const abi::Table &T, double *X, int64_t Count) {
  List Xs(T.X, T.Count);
  List Ys(T.Y, T.Count);
  List Slopes(T.Slope, T.Count);
  for (int64_t I = 0; I < Count; I += 8) {
    __m512d At = _mm512_load_pd(X + I);
    __m512i Segment = _mm512_setzero_si512();
    for (int64_t Left = T.Count; Left > 1; Left -= Left / 2) {
      __m512i Probe = Segment + _mm512_set1_epi64(Left / 2);
      Segment =
          _mm512_mask_mov_epi64(Segment, _mm512_cmp_pd_mask(At, Xs[Probe], _CMP_GE_OQ), Probe);
    }
    At = _mm512_maskz_max_pd(0xff, _mm512_set1_pd(T.Low), At);
    At = _mm512_maskz_min_pd(0xff, _mm512_set1_pd(T.High), At);
    _mm512_store_pd(X + I, Ys[Segment] + (At - Xs[Segment]) * Slopes[Segment]);
  }
}

} // namespace

XR_DEFINE_MATHS(avx512, maths::ScalarLanes<abi::CpuLevel::Avx512>, EightLanes)

void xr_lookup_many_avx512(const abi::Table *Points, double *X, int64_t Count) {
  if (Points->Count <= 16)
    lookUp<ShortList>(*Points, X, Count);
  else
    lookUp<LongList>(*Points, X, Count);
}
