//===- Baseline.cpp - Mathematics for any x86-64 --------------------------===//

#include "runtime/core/Lookup.h"
#include "runtime/maths/Elementary.h"
#include "runtime/maths/Maths.h"
#include "runtime/maths/ScalarLanes.h"

using namespace xmilec;
using Scalar = maths::ScalarLanes<abi::CpuLevel::Baseline>;

XR_DEFINE_MATHS(baseline, Scalar, Scalar)

double xr_lookup(const abi::Table *Points, double X) {
  return abi::lookup(*Points, X);
}

void xr_lookup_each(const abi::Table *Tables, const int64_t *Which, double *X, int64_t Count) {
  for (int64_t I = 0; I < Count; ++I)
    X[I] = abi::lookup(Tables[Which[I]], X[I]);
}

void xr_lookup_all(const abi::Table *Points, double *X, int64_t Count) {
  const abi::Table Copy = *Points;
  for (int64_t I = 0; I < Count; ++I)
    X[I] = abi::lookup(Copy, X[I]);
}

void xr_lookup_many_baseline(const abi::Table *Points, double *X, int64_t Count) {
  xr_lookup_all(Points, X, Count);
}

void xr_map_unary(double (*Function)(double), double *X, int64_t Count) {
  for (int64_t I = 0; I < Count; ++I)
    X[I] = Function(X[I]);
}

void xr_map_binary(double (*Function)(double, double), double *X, const double *Y, int64_t Count) {
  for (int64_t I = 0; I < Count; ++I)
    X[I] = Function(X[I], Y[I]);
}
