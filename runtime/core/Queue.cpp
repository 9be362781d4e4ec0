//===- Queue.cpp - Batches that wait, first in and first out --------------===//

#include "runtime/core/Queue.h"

#include "runtime/core/Limits.h"
#include "runtime/core/Query.h"

#include <cmath>

namespace xmilec::runtime {

constexpr int64_t InitialRoom = 16;
/// A batch fits if it is only this share too large, so that rounding leaves no crumbs.
constexpr double FitTolerance = 1e-12;

void Queue::Line::beginPlan() {
  Batches.truncate(Back);
  PlannedFront = Front;
  PartTaken = 0;
  PlannedContent = Content;
  HeldBack = false;
}

/// Returns null, or why it could not.
const char *Queue::Line::add(double Volume) {
  static_assert(MaxQueueBatches == 10'000'000);
  if (Batches.size() - Front >= MaxQueueBatches)
    return "the queue holds more than the limit of 10,000,000 batches";
  if (!Batches.push(Volume))
    return OutOfMemory;
  PlannedContent.add(Volume);
  return nullptr;
}

double Queue::Line::take(double Room, bool OneAtATime, bool WholeBatches) {
  double Taken = 0;
  while (PlannedFront < Batches.size()) {
    double Batch = Batches[PlannedFront] - PartTaken;
    if (Taken + Batch > Room * (1 + FitTolerance) || Room == 0) {
      HeldBack = true;
      if (!WholeBatches && Room - Taken > Room * FitTolerance) {
        PartTaken += Room - Taken;
        Taken = Room;
      }
      break;
    }
    Taken += Batch;
    PartTaken = 0;
    ++PlannedFront;
    if (OneAtATime)
      break;
  }
  PlannedContent.add(-Taken);
  return Taken;
}

void Queue::Line::commit() {
  Front = PlannedFront;
  Back = Batches.size();
  Content = Front == Back ? RunningTotal<double>() : PlannedContent;
  if (Front < Back)
    Batches[Front] -= PartTaken;
  if (Front > 0 && Front >= Back - Front) {
    std::copy(Batches.begin() + Front, Batches.end(), Batches.begin());
    Back -= Front;
    Front = 0;
  }
  beginPlan();
}

void Queue::start(const Operands &Call) {
  if (!Lines.resize(Call.Width))
    return Call.failAll(OutOfMemory);
  Dt = Call.at(0, 0);
  for (int64_t Lane = 0; Lane < Call.Width; ++Lane) {
    Line &L = Lines[Lane];
    L.Front = 0;
    L.Back = 0;
    L.Content = {};
    L.beginPlan();
    const char *Problem = L.Batches.reserve(InitialRoom) ? nullptr : OutOfMemory;
    for (int64_t Batch = 1; Batch < Call.Count && !Problem; ++Batch) {
      double Volume = Call.at(Batch, Lane);
      if (Volume != 0)
        Problem = Volume < 0 ? "a queue cannot start with a negative batch" : L.add(Volume);
    }
    if (Problem)
      Call.fail(Lane, Problem);
    L.commit();
    Call.Result[Lane] = L.Content.value();
  }
}

void Queue::fill(const Operands &Call) {
  for (int64_t Lane = 0; Lane < Lines.size(); ++Lane) {
    Lines[Lane].beginPlan();
    for (int64_t Inflow = 1; Inflow < Call.Count; ++Inflow) {
      double Volume = Call.at(Inflow, Lane) * Dt;
      if (const char *Problem = Volume <= 0 ? nullptr : Lines[Lane].add(Volume))
        Call.fail(Lane, Problem);
    }
  }
  Call.giveAll(0);
}

void Queue::take(const Operands &Call) {
  Call.giveAll(0);
  for (int64_t Lane = 0; Lane < Lines.size(); ++Lane) {
    Line &L = Lines[Lane];
    double Room = Call.at(1, Lane) * Dt;
    bool IsOverflow = Call.at(4, Lane) != 0;
    if (std::isnan(Room))
      Call.Result[Lane] = Room;
    else if (!IsOverflow || L.HeldBack)
      Call.Result[Lane] =
          L.take(std::max(Room, 0.0), Call.at(2, Lane) != 0, Call.at(3, Lane) != 0) / Dt;
  }
}

void Queue::advance(const Operands &Call) {
  Call.giveAll(NaN);
  for (int64_t Lane = 0; Lane < Lines.size(); ++Lane) {
    if (Call.isRunning(Lane))
      Lines[Lane].commit();
    Call.Result[Lane] = Lines[Lane].Content.value();
  }
}

void Queue::query(const Operands &Call) const {
  Call.giveAll(NaN);
  for (int64_t Lane = 0; Lane < Lines.size(); ++Lane) {
    const Line &L = Lines[Lane];
    Call.Result[Lane] = answerQuery(Call, 1, Lane, L.Batches.data() + L.Front, L.Back - L.Front);
  }
}

void Queue::save(ByteWriter &Out) const {
  const Line &L = Lines[0];
  Out.number(L.Content.Sum);
  Out.number(L.Content.Error);
  Out.numbers(L.Batches.data() + L.Front, L.Back - L.Front);
}

bool Queue::restore(ByteReader &In) {
  Line &L = Lines[0];
  L.Content.Sum = In.number();
  L.Content.Error = In.number();
  if (!L.Batches.resize(In.count()))
    return false;
  for (double &Batch : L.Batches)
    Batch = In.number();
  L.Front = 0;
  L.Back = L.Batches.size();
  L.beginPlan();
  return true;
}

} // namespace xmilec::runtime
