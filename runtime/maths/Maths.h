//===- Maths.h - The mathematics that generated code calls ------*- C++ -*-===//
//
// exp, log, log10 and pow are within 1 ULP, exact where the answer is, and give the same bits in
// every variant. The suffix is the abi::CpuLevel that a variant needs. A `many` function works in
// place on a multiple of 8 values, aligned to 64 bytes.
//
//===----------------------------------------------------------------------===//

#ifndef XMILEC_RUNTIME_MATHS_MATHS_H
#define XMILEC_RUNTIME_MATHS_MATHS_H

#include "runtime/core/Abi.h"

#define XR_DECLARE_MATHS(Level)                                                                    \
  double xr_exp_##Level(double X);                                                                 \
  double xr_log_##Level(double X);                                                                 \
  double xr_log10_##Level(double X);                                                               \
  double xr_pow_##Level(double X, double Y);                                                       \
  void xr_exp_many_##Level(double *X, int64_t Count);                                              \
  void xr_log_many_##Level(double *X, int64_t Count);                                              \
  void xr_log10_many_##Level(double *X, int64_t Count);                                            \
  void xr_pow_many_##Level(double *X, const double *Y, int64_t Count);                             \
  void xr_lookup_many_##Level(const xmilec::abi::Table *Points, double *X, int64_t Count);

extern "C" {
XR_DECLARE_MATHS(baseline)
XR_DECLARE_MATHS(avx2)
XR_DECLARE_MATHS(avx512)

double xr_lookup(const xmilec::abi::Table *Points, double X);
/// Reads X[i] in Tables[Which[i]].
void xr_lookup_each(const xmilec::abi::Table *Tables, const int64_t *Which, double *X,
                    int64_t Count);
/// Reads every X in one table, one at a time.
void xr_lookup_all(const xmilec::abi::Table *Points, double *X, int64_t Count);

/// The other functions come from libm, one value at a time.
void xr_map_unary(double (*Function)(double), double *X, int64_t Count);
void xr_map_binary(double (*Function)(double, double), double *X, const double *Y, int64_t Count);
}

#undef XR_DECLARE_MATHS

#endif
