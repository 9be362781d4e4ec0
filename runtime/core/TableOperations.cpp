//===- TableOperations.cpp - Builtins that read a whole graphical function ===//

#include "runtime/core/Lookup.h"
#include "runtime/core/Query.h"

#include <cmath>

using namespace xmilec;
using namespace xmilec::runtime;

/// The least x at which the line through the points is Y, else the x of the nearest y.
static double lookupInverse(const abi::Table &T, double Y) {
  if (std::isnan(Y))
    return Y;
  for (int64_t I = 0; I < T.Count; ++I) {
    if (T.Y[I] == Y)
      return T.X[I];
    if (I + 1 < T.Count && std::min(T.Y[I], T.Y[I + 1]) < Y && Y < std::max(T.Y[I], T.Y[I + 1]))
      return T.X[I] + (Y - T.Y[I]) / (T.Y[I + 1] - T.Y[I]) * (T.X[I + 1] - T.X[I]);
  }
  const double *End = T.Y + T.Count;
  return T.X[(Y > T.Y[0] ? std::max_element(T.Y, End) : std::min_element(T.Y, End)) - T.Y];
}

namespace {
/// The integrals of g(x) and of x g(x).
struct Moments {
  double Area = 0;
  double First = 0;
};
} // namespace

static Moments integrate(const abi::Table &T, double To, double From) {
  To = std::isnan(To) ? T.X[T.Count - 1] : To;
  From = std::isnan(From) ? T.X[0] : From;
  double Sign = To < From ? -1 : 1;
  double Low = std::max(std::min(From, To), T.Low);
  double High = std::min(std::max(From, To), T.High);
  Moments Sum;
  for (int64_t I = 0; I < T.Count; ++I) {
    double A = I == 0 ? Low : std::max(Low, T.X[I]);
    double B = I + 1 == T.Count ? High : std::min(High, T.X[I + 1]);
    if (B <= A)
      continue;
    double AtA = T.Y[I] + (A - T.X[I]) * T.Slope[I];
    double AtB = T.Y[I] + (B - T.X[I]) * T.Slope[I];
    Sum.Area += Sign * (B - A) * (AtA + AtB) / 2;
    Sum.First += Sign * (B - A) * (AtA * (2 * A + B) + AtB * (A + 2 * B)) / 6;
  }
  return Sum;
}

template <class Work> static void forEachLane(abi::Frame *F, const abi::Call *C, Work Body) {
  Operands Call(F, C);
  for (int64_t Lane = 0; Lane < Call.Width; ++Lane)
    Call.Result[Lane] = Body(F->Tables[Call.Object], Call, Lane);
}

void xr_table_query(abi::Frame *F, const abi::Call *C) {
  forEachLane(F, C, [](const abi::Table &T, const Operands &Call, int64_t Lane) {
    return answerQuery(Call, 0, Lane, T.Y, T.Count);
  });
}

void xr_table_handle(abi::Frame *F, const abi::Call *C) {
  Operands(F, C).giveAll(double(C->Object));
}

void xr_lookup_backward(abi::Frame *F, const abi::Call *C) {
  forEachLane(F, C, [](const abi::Table &T, const Operands &Call, int64_t Lane) {
    return lookupBackward(T, Call.at(0, Lane));
  });
}

void xr_lookup_forward(abi::Frame *F, const abi::Call *C) {
  forEachLane(F, C, [](const abi::Table &T, const Operands &Call, int64_t Lane) {
    return lookupForward(T, Call.at(0, Lane));
  });
}

void xr_lookup_inverse(abi::Frame *F, const abi::Call *C) {
  forEachLane(F, C, [](const abi::Table &T, const Operands &Call, int64_t Lane) {
    return lookupInverse(T, Call.at(0, Lane));
  });
}

void xr_lookup_area(abi::Frame *F, const abi::Call *C) {
  forEachLane(F, C, [](const abi::Table &T, const Operands &Call, int64_t Lane) {
    return integrate(T, Call.at(0, Lane), Call.at(1, Lane)).Area;
  });
}

void xr_lookup_mean(abi::Frame *F, const abi::Call *C) {
  forEachLane(F, C, [](const abi::Table &T, const Operands &Call, int64_t Lane) {
    Moments Sum = integrate(T, Call.at(0, Lane), Call.at(1, Lane));
    return Sum.First / Sum.Area;
  });
}
