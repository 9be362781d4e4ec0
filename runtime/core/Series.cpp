//===- Series.cpp - Tables and time series given at run time --------------===//

#include "runtime/core/Series.h"

#include "runtime/core/Clock.h"
#include "runtime/core/Lookup.h"

#include <cmath>

namespace xmilec::runtime {

bool Points::assign(abi::TableKind Kind, const double *X, const double *Y, int64_t Count,
                    Message &Why) {
  if (Count < 1)
    return Why.set("a table or series needs at least one point");
  for (int64_t I = 0; I < Count; ++I) {
    if (!std::isfinite(X[I]))
      return Why.set("the x or time of point %lld is %g", static_cast<long long>(I + 1), X[I]);
    if (I > 0 && X[I] < X[I - 1])
      return Why.set("the x values or times must not descend, but %.15g follows %.15g", X[I],
                     X[I - 1]);
  }
  if (!Storage.resize(3 * Count))
    return Why.set("%s", OutOfMemory);
  double *Data = Storage.data();
  std::memcpy(Data, X, Count * sizeof(double));
  std::memcpy(Data + Count, Y, Count * sizeof(double));
  View = abi::makeTable(Kind, Data, Data + Count, Data + 2 * Count, Count);
  ViewKind = Kind;
  return true;
}

bool Points::assign(const Points &Other, Message &Why) {
  if (!Other.empty())
    return assign(Other.ViewKind, Other.View.X, Other.View.Y, Other.View.Count, Why);
  clear();
  return true;
}

double lookupBackward(const abi::Table &T, double X) {
  return std::isnan(X) ? X : T.Y[abi::findSegment(T, X)];
}

double lookupForward(const abi::Table &T, double X) {
  if (std::isnan(X))
    return X;
  int64_t Point = abi::findSegment(T, X);
  return T.Y[T.X[Point] < X && Point + 1 < T.Count ? Point + 1 : Point];
}

bool readSeries(const abi::Table &Series, SeriesMode Mode, double Time, double Dt, double &Value) {
  double Slack = StepTolerance * Dt;
  switch (Mode) {
  case SeriesMode::Interpolate:
  case SeriesMode::Extrapolate:
    Value = abi::lookup(Series, Time);
    return true;
  case SeriesMode::Backward:
    Value = lookupBackward(Series, Time + Slack);
    return true;
  case SeriesMode::Forward:
    Value = lookupForward(Series, Time - Slack);
    return true;
  case SeriesMode::InsideRange:
    Value = abi::lookup(Series, Time);
    return Time + Slack >= Series.X[0] && Time - Slack <= Series.X[Series.Count - 1];
  case SeriesMode::AtListedTimes:
    int64_t Point = abi::findSegment(Series, Time + Slack);
    Value = Series.Y[Point];
    return std::fabs(Series.X[Point] - Time) <= Slack;
  }
  return false;
}

} // namespace xmilec::runtime
