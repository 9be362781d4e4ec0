//===- Clock.h - Steps, times and result rows -------------------*- C++ -*-===//

#ifndef XMILEC_RUNTIME_CORE_CLOCK_H
#define XMILEC_RUNTIME_CORE_CLOCK_H

#include "runtime/core/Message.h"

#include <cstdint>

namespace xmilec::runtime {

/// The share of a step by which a time may miss it and still count as that step.
constexpr double StepTolerance = 1e-6;

constexpr const char *ClockIsFixed =
    "the start time, stop time and DT cannot change after the first step";

struct Clock {
  double Start = 0;
  double Stop = 0;
  double Dt = 1;
  /// n if DT is 1/n, else 0. Dividing by it makes round times exact.
  double StepsPerUnit = 1;
  int64_t LastStep = 0;

  /// Changes nothing, and says why, unless the three make a run within the limit on steps.
  [[nodiscard]] bool set(double NewStart, double NewStop, double NewDt, Message &Why);

  /// Step may have a fraction, as in a solver's stage.
  double timeAt(double Step) const {
    return StepsPerUnit != 0 ? (Start * StepsPerUnit + Step) / StepsPerUnit : Start + Step * Dt;
  }
  /// Whether the last step comes before the stop time, which deserves a warning.
  bool fallsShort() const { return (Stop - Start) / Dt - double(LastStep) > StepTolerance; }

  /// The steps between rows that are Interval apart: at least 1, which an Interval of 0 gives.
  int64_t stride(double Interval) const;
  /// Rows come every Stride steps, and at the last step.
  int64_t rowCount(int64_t Stride) const { return (LastStep + Stride - 1) / Stride + 1; }
  int64_t stepOfRow(int64_t Row, int64_t Stride) const {
    return Row * Stride < LastStep ? Row * Stride : LastStep;
  }
};

} // namespace xmilec::runtime

#endif
