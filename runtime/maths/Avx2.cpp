//===- Avx2.cpp - Mathematics in four lanes -------------------------------===//

#include "runtime/maths/Elementary.h"
#include "runtime/maths/Maths.h"
#include "runtime/maths/ScalarLanes.h"

#include <immintrin.h>

using namespace xmilec;

namespace {

struct FourLanes {
  using Number = double __attribute__((vector_size(32)));
  using Bits = uint64_t __attribute__((vector_size(32)));

  static Number fma(Number A, Number B, Number C) { return _mm256_fmadd_pd(A, B, C); }
  static Number sqrt(Number X) { return _mm256_sqrt_pd(X); }
  template <class Mask> static bool any(Mask Holds) {
    return _mm256_movemask_pd(__builtin_bit_cast(__m256d, Holds)) != 0;
  }
  template <size_t N> static Number pick(const double (&Table)[N], Bits Index) {
    Index %= N;
    return Number{Table[Index[0]], Table[Index[1]], Table[Index[2]], Table[Index[3]]};
  }
};

} // namespace

XR_DEFINE_MATHS(avx2, maths::ScalarLanes<abi::CpuLevel::Avx2>, FourLanes)

/// A short table is quicker to blend, point by point, than to search.
void xr_lookup_many_avx2(const abi::Table *Points, double *X, int64_t Count) {
  const abi::Table T = *Points;
  if (T.Count > 16) {
    xr_lookup_all(Points, X, Count);
    return;
  }
  for (int64_t I = 0; I < Count; I += 4) {
    __m256d At = _mm256_load_pd(X + I);
    __m256d FromX = _mm256_set1_pd(T.X[0]);
    __m256d FromY = _mm256_set1_pd(T.Y[0]);
    __m256d Slope = _mm256_set1_pd(T.Slope[0]);
    for (int64_t Point = 1; Point < T.Count; ++Point) {
      __m256d Past = _mm256_cmp_pd(At, _mm256_set1_pd(T.X[Point]), _CMP_GE_OQ);
      FromX = _mm256_blendv_pd(FromX, _mm256_set1_pd(T.X[Point]), Past);
      FromY = _mm256_blendv_pd(FromY, _mm256_set1_pd(T.Y[Point]), Past);
      Slope = _mm256_blendv_pd(Slope, _mm256_set1_pd(T.Slope[Point]), Past);
    }
    At = _mm256_min_pd(_mm256_set1_pd(T.High), _mm256_max_pd(_mm256_set1_pd(T.Low), At));
    _mm256_store_pd(X + I, FromY + (At - FromX) * Slope);
  }
}
