//===- Clock.cpp - Steps, times and result rows ---------------------------===//

#include "runtime/core/Clock.h"

#include "runtime/core/Limits.h"

#include <cmath>

namespace xmilec::runtime {

bool Clock::set(double NewStart, double NewStop, double NewDt, Message &Why) {
  if (!std::isfinite(NewStart))
    return Why.set("the start time must be a finite number, not %g", NewStart);
  if (!std::isfinite(NewStop))
    return Why.set("the stop time must be a finite number, not %g", NewStop);
  if (!std::isfinite(NewDt) || NewDt <= 0)
    return Why.set("DT must be a positive number, not %g", NewDt);
  if (NewStop < NewStart)
    return Why.set("the stop time %.15g is before the start time %.15g", NewStop, NewStart);
  double Steps = std::floor((NewStop - NewStart) / NewDt + StepTolerance);
  if (Steps > double(MaxSteps))
    return Why.set("a run from %.15g to %.15g with DT %.15g takes %.15g steps; the limit is %lld",
                   NewStart, NewStop, NewDt, Steps, static_cast<long long>(MaxSteps));

  Start = NewStart;
  Stop = NewStop;
  Dt = NewDt;
  double Whole = std::floor(1 / Dt + 0.5);
  StepsPerUnit = Whole >= 1 && std::fabs(Whole * Dt - 1) <= 1e-12 ? Whole : 0;
  LastStep = int64_t(Steps);
  return true;
}

int64_t Clock::stride(double Interval) const {
  double Steps = std::floor(Interval / Dt + 0.5 + StepTolerance);
  if (Steps > double(MaxSteps))
    return MaxSteps;
  return Steps >= 1 ? int64_t(Steps) : 1;
}

} // namespace xmilec::runtime
