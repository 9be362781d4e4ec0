//===- Series.h - Tables and time series given at run time ------*- C++ -*-===//

#ifndef XMILEC_RUNTIME_CORE_SERIES_H
#define XMILEC_RUNTIME_CORE_SERIES_H

#include "runtime/core/Abi.h"
#include "runtime/core/Buffer.h"
#include "runtime/core/Message.h"

namespace xmilec::runtime {

/// The points of a graphical function, owned.
class Points {
public:
  /// Changes nothing, and says why, unless there is a point, and X is finite and never descends.
  [[nodiscard]] bool assign(abi::TableKind Kind, const double *X, const double *Y, int64_t Count,
                            Message &Why);
  [[nodiscard]] bool assign(const Points &Other, Message &Why);
  void clear() { View = {}; }
  bool empty() const { return View.Count == 0; }
  abi::TableKind kind() const { return ViewKind; }
  const abi::Table &table() const { return View; }

private:
  Buffer<double> Storage;
  abi::Table View = {};
  abi::TableKind ViewKind = abi::TableKind::Continuous;
};

/// The y of the nearest point at or before X, and at or after it; past the ends, of that end.
double lookupBackward(const abi::Table &T, double X);
double lookupForward(const abi::Table &T, double X);

/// How a series is read; the letters are an import's suffixes. The C API fixes the order.
enum class SeriesMode {
  Interpolate,   // c: and hold the ends
  Extrapolate,   // e
  Backward,      // b: the point at or before
  Forward,       // f: the point at or after
  InsideRange,   // i: interpolate, but the parameter's own equation outside the range
  AtListedTimes, // r: the parameter's own equation at all other times
};

/// False where the series leaves the parameter to its own equation.
bool readSeries(const abi::Table &Series, SeriesMode Mode, double Time, double Dt, double &Value);

} // namespace xmilec::runtime

#endif
