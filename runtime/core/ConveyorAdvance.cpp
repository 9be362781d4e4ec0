//===- ConveyorAdvance.cpp - Moving a conveyor on, and loading it ---------===//

#include "runtime/core/Containers.h"
#include "runtime/core/Limits.h"
#include "runtime/core/Lookup.h"
#include "runtime/core/OperationCodes.h"
#include "runtime/core/RunningTotal.h"

namespace xmilec::runtime {

/// An inflow is known by the place of its first argument.
enum AdvanceArgument { ArrestOf = 1, TimeOf, SampleOf, FirstFractionOf };
enum InflowArgument { RateOf, SpreadOf, DetailOf, InflowArgumentCount };

static abi::Spread spreadOf(const Operands &Call, int64_t Inflow) {
  return abi::Spread(int(Call.at(Inflow + SpreadOf, 0)));
}

/// Sets NextLength, and makes room for it. Returns whether it differs from Length in any lane.
bool Conveyor::sampleLengths(const Operands &Call) {
  bool Changed = false;
  for (int64_t Lane = 0; Lane < Width; ++Lane) {
    double Time = Call.at(TimeOf, Lane);
    if (Call.at(ArrestOf, Lane) != 0 || Call.at(SampleOf, Lane) == 0)
      continue;
    field(SampledTime)[Lane] = Time;
    int64_t Count = slatsFor(Time, Dt);
    if (Count == lengthOf(Lane) || !Call.isRunning(Lane))
      continue;
    int64_t NewRows = std::max(Count, Rows + Rows / 4);
    if (Count == 0) {
      Call.fail(Lane, explainLength(Time));
    } else if (Count > Rows && !makeRoom(NewRows)) {
      Call.fail(Lane, OutOfMemory);
    } else {
      field(NextLength)[Lane] = double(Count);
      Changed = true;
    }
  }
  return Changed;
}

/// Shifts a lane back by one slat, so that it stays where it is when the ring turns.
void Conveyor::holdStill(int64_t Lane) {
  auto shift = [&](double *Column, int64_t Stride) {
    double Carried = Column[(Rows - 1) * Stride];
    for (int64_t Row = 0; Row < Rows; ++Row)
      std::swap(Carried, Column[Row * Stride]);
  };
  shift(Slats.data() + Lane, Width);
  for (int64_t Which = 0; Which < LinearLeaks; ++Which)
    shift(Portions.data() + Which * Width + Lane, LinearLeaks * Width);
}

void Conveyor::moveStragglers(int64_t Lane) {
  Stragglers &Old = Behind[Lane];
  int64_t Kept = Old.Loads.size();
  if (Leaks.empty()) {
    for (; Kept > 0 && Old.Loads[0].Exit == Old.Moves; --Kept)
      std::pop_heap(Old.Loads.begin(), Old.Loads.begin() + Kept, leavesLater);
  } else {
    Kept = 0;
    for (int64_t I = 0; I < Old.Loads.size(); ++I) {
      Straggler Load = Old.Loads[I];
      if (Load.Exit == Old.Moves)
        continue;
      for (int64_t Which = 0; Which < LinearLeaks; ++Which)
        Old.Portions[Kept * LinearLeaks + Which] = Old.Portions[I * LinearLeaks + Which];
      Old.Loads[Kept++] = {Load.Exit, Load.Length, Load.Left, Load.Left};
    }
  }
  StragglerCount -= Old.Loads.size() - Kept;
  Old.Loads.truncate(Kept);
  Old.Portions.truncate(Kept * LinearLeaks);
  ++Old.Moves;
}

template <class V> XR_INLINE inline void Conveyor::moveBelt(const Operands &Call) {
  const double *Arrest = Call.row(ArrestOf);
  bool AnyMoves = false;
  bool AnyHalts = false;
  for (int64_t Lane = 0; Lane < Width; Lane += LanesOf<V>) {
    AnyMoves |= any(load<V>(Arrest + Lane) == 0);
    AnyHalts |= any(load<V>(Arrest + Lane) != 0);
  }
  if (!AnyMoves)
    return;

  if (!Leaks.empty())
    Slats.swap(Left);
  for (int64_t Lane = 0; Lane < Width; Lane += LanesOf<V>) {
    auto Halts = load<V>(Arrest + Lane) != 0;
    auto empty = [&](double *Row)
                     XR_INLINE { store(Row + Lane, Halts ? load<V>(Row + Lane) : V{}); };
    empty(slat(0));
    for (int64_t Which = 0; Which < LinearLeaks; ++Which)
      empty(portion(0, Which));
    store(field(Filled) + Lane, load<V>(field(Filled) + Lane) + 1);
  }
  for (int64_t Lane = 0; (AnyHalts || StragglerCount != 0) && Lane < Width; ++Lane) {
    if (Arrest[Lane] != 0)
      holdStill(Lane);
    else
      moveStragglers(Lane);
  }
  for (int64_t Which = 0; HasWholeUnits && Which < Leaks.size(); ++Which)
    std::copy_n(field(Which, NextOwed), Width, field(Which, Owed));
  Head = rowOf(1);
}

/// Turns the loads on a lane's belt into stragglers, and gives the belt its next length.
void Conveyor::changeLength(const Operands &Call, int64_t Lane) {
  Stragglers &Old = Behind[Lane];
  int64_t Count = lengthOf(Lane);
  int64_t InUse = std::min(Count, int64_t(field(Filled)[Lane]));
  int64_t Most = Old.Loads.size() + InUse;
  static_assert(MaxQueueBatches == 10'000'000);
  if (Most > MaxQueueBatches)
    return Call.fail(Lane, "the conveyor holds more than the limit of 10,000,000 loads");
  if (!Old.Loads.reserve(Most) || !Old.Portions.reserve(Most * LinearLeaks))
    return Call.fail(Lane, OutOfMemory);

  for (int64_t Distance = Count - InUse; Distance < Count; ++Distance) {
    double Content = std::exchange(slat(Distance)[Lane], 0);
    for (int64_t Which = 0; Which < LinearLeaks; ++Which) {
      double Portion = std::exchange(portion(Distance, Which)[Lane], 0);
      if (Content != 0)
        (void)Old.Portions.push(Portion);
    }
    if (Content == 0)
      continue;
    (void)Old.Loads.push({Old.Moves + Distance, Count, Content, Content});
    ++StragglerCount;
    if (Leaks.empty())
      std::push_heap(Old.Loads.begin(), Old.Loads.end(), leavesLater);
  }
  setLength(Lane, int64_t(field(NextLength)[Lane]));
  field(Filled)[Lane] = 1;
}

/// Puts a volume on one slat of some lanes, with the portions that will leak from it.
template <class V>
XR_INLINE inline void Conveyor::addToSlat(const Operands &Call, int64_t Distance, int64_t Lane,
                                          V Volume) {
  store(slat(Distance) + Lane, load<V>(slat(Distance) + Lane) + Volume);
  for (int64_t Which = 0; Which < LinearLeaks; ++Which) {
    V InZone = load<V>(field(Which, Furthest) + Lane) - load<V>(field(Which, Nearest) + Lane) + 1;
    V Portion = load<V>(Call.row(FirstFractionOf + Which) + Lane) * Volume / InZone;
    double *Row = portion(Distance, Which) + Lane;
    store(Row, load<V>(Row) + (Volume != 0 ? Portion : V{}));
  }
}

template <class V>
XR_INLINE inline void Conveyor::addAtEntry(const Operands &Call, int64_t Inflow) {
  const double *Rates = Call.row(Inflow + RateOf);
  for (int64_t Lane = 0; CommonLength != 0 && Lane < Width; Lane += LanesOf<V>)
    addToSlat(Call, CommonLength - 1, Lane, load<V>(Rates + Lane) * Dt);
  for (int64_t Lane = 0; CommonLength == 0 && Lane < Width; ++Lane)
    addToSlat(Call, lengthOf(Lane) - 1, Lane, Rates[Lane] * Dt);
}

/// The conveyor and leak of a handle from leakProfile(); null if it is none.
Conveyor *Conveyor::findSource(const Operands &Call, int64_t Inflow, int64_t &Which) {
  Buffer<Conveyor> &All = Call.Run.containers().Conveyors;
  double Handle = Call.at(Inflow + DetailOf, 0);
  if (!(Handle >= 0 && Handle < double(All.size() * HandlesEach)))
    return nullptr;
  Conveyor &Source = All[int64_t(Handle) / HandlesEach];
  Which = int64_t(Handle) % HandlesEach;
  bool IsKept =
      Source.isStarted() && Which < Source.Leaks.size() && Source.Leaks[Which].KeepsProfile;
  return IsKept ? &Source : nullptr;
}

/// Writes how much of a spread inflow goes to each distance of one lane, in any unit.
void Conveyor::weighLane(const Operands &Call, int64_t Inflow, int64_t Lane, double *Values) {
  int64_t Count = lengthOf(Lane);
  auto weight = [&](int64_t Distance) -> double & { return Values[Distance * Width + Lane]; };
  abi::Spread How = spreadOf(Call, Inflow);
  int64_t Which = 0;
  if (How == abi::Spread::Destination) {
    // advanceAs() left the content before the move here.
    const double *Before = Values + Rows * Width;
    for (int64_t Distance = 0; Distance < Rows; ++Distance)
      weight(std::min(Distance, Count - 1)) += Before[Distance * Width + Lane];
  } else if (How == abi::Spread::Distribution) {
    const abi::Table &T = Call.Run.table(int64_t(Call.at(Inflow + DetailOf, Lane)));
    for (int64_t Distance = 0; Distance < Count; ++Distance) {
      double ToGo = (double(Distance) + 0.5) / double(Count);
      weight(Distance) = std::max(abi::lookup(T, T.X[0] + ToGo * (T.X[T.Count - 1] - T.X[0])), 0.0);
    }
  } else if (Conveyor *Source = findSource(Call, Inflow, Which)) {
    int64_t From = Source->Width == 1 ? 0 : Lane;
    int64_t SourceCount = int64_t(Source->field(ProfileLength)[From]);
    for (int64_t Distance = 0; Distance < SourceCount; ++Distance)
      weight(sameShare(Distance, SourceCount, Count)) += Source->profile(Distance, Which)[From];
  }
}

Conveyor::Weights Conveyor::weigh(const Operands &Call, int64_t Inflow) {
  int64_t Count = CommonLength;
  for (int64_t Lane = 0; CommonLength == 0 && Lane < Width; ++Lane)
    Count = std::max(Count, lengthOf(Lane));
  if (spreadOf(Call, Inflow) == abi::Spread::Even)
    return {field(Length), 0, Count};

  int64_t Which = 0;
  bool IsSource = spreadOf(Call, Inflow) == abi::Spread::Source;
  Conveyor *Source = IsSource ? findSource(Call, Inflow, Which) : nullptr;
  if (Source && Source->Width == Width &&
      std::memcmp(Source->field(ProfileLength), field(Length), Width * sizeof(double)) == 0)
    return {Source->profile(0, Which), Source->Leaks.size() * Width, Count};

  double *Values = Call.Run.containers().Scratch.data();
  std::fill_n(Values, Count * Width, 0.0);
  for (int64_t Lane = 0; Lane < Width; ++Lane)
    weighLane(Call, Inflow, Lane, Values);
  return {Values, Width, Count};
}

/// Where the weights are all 0, as for an empty conveyor's own profile, it spreads evenly.
template <class V> XR_INLINE inline void Conveyor::addSpread(const Operands &Call, int64_t Inflow) {
  const double *Rates = Call.row(Inflow + RateOf);
  bool AnyFlows = false;
  for (int64_t Lane = 0; Lane < Width; Lane += LanesOf<V>)
    AnyFlows |= any(load<V>(Rates + Lane) != 0);
  if (!AnyFlows)
    return;

  Weights W = weigh(Call, Inflow);
  for (int64_t Lane = 0; Lane < Width; Lane += LanesOf<V>) {
    V Volume = load<V>(Rates + Lane) * Dt;
    V Count = Volume != 0 ? load<V>(field(Length) + Lane) : V{};
    V Sum = {};
    for (int64_t Distance = 0; W.Stride != 0 && Distance < W.Count; ++Distance)
      Sum += load<V>(W.Values + Distance * W.Stride + Lane);
    // A tiny sum would overflow the scale.
    auto IsEven = Sum < 1e-290 && Sum > -1e-290;
    V Scale = Volume / (IsEven ? Count : Sum);
    V Place = {};
    for (int64_t Distance = 0; Distance < W.Count; ++Distance, Place += 1) {
      V Part = IsEven ? Scale : Scale * load<V>(W.Values + Distance * W.Stride + Lane);
      addToSlat(Call, Distance, Lane, Place < Count ? Part : V{});
    }
    store(field(Filled) + Lane, load<V>(field(Filled) + Lane) + Count);
  }
}

/// With leaks the content has just been summed anyway; without, it is kept as a running total.
template <class V> XR_INLINE inline void Conveyor::updateTotal(const Operands &Call) {
  int64_t FirstInflow = FirstFractionOf + Leaks.size();
  for (int64_t Lane = 0; Lane < Width; Lane += LanesOf<V>) {
    auto Halts = load<V>(Call.row(ArrestOf) + Lane) != 0;
    V Arriving = {};
    for (int64_t Inflow = FirstInflow; Inflow < Call.Count; Inflow += InflowArgumentCount)
      Arriving += load<V>(Call.row(Inflow + RateOf) + Lane) * Dt;

    RunningTotal<V> Content = {load<V>(field(Total) + Lane), load<V>(field(TotalError) + Lane)};
    if (Leaks.empty()) {
      V Busy = load<V>(field(BusyFor) + Lane) - (Halts ? V{} : splat<V>(1));
      Content.add(-load<V>(field(Leaving) + Lane));
      Content = {Busy > 0 ? Content.Sum : V{}, Busy > 0 ? Content.Error : V{}};
      Content.add(Arriving);
      V Count = load<V>(field(Length) + Lane);
      store(field(BusyFor) + Lane, Arriving != 0 && Count > Busy ? Count : Busy);
    } else {
      Content.Sum = (Halts ? Content.Sum : load<V>(field(Staying) + Lane)) + Arriving;
    }
    store(field(Total) + Lane, Content.Sum);
    store(field(TotalError) + Lane, Content.Error);
    store(Call.Result + Lane, Content.value());
  }
}

template <class V> XR_INLINE inline void Conveyor::advanceAs(const Operands &Call) {
  bool TimeDiffers = false;
  for (int64_t Lane = 0; Lane < Width; Lane += LanesOf<V>)
    TimeDiffers |= any(load<V>(Call.row(TimeOf) + Lane) != load<V>(field(SampledTime) + Lane));
  bool LengthChanges = TimeDiffers && sampleLengths(Call);

  int64_t FirstInflow = FirstFractionOf + Leaks.size();
  Buffer<double> &Scratch = Call.Run.containers().Scratch;
  if (!Scratch.reserve(2 * Rows * Width))
    return Call.failAll(OutOfMemory);
  for (int64_t Inflow = FirstInflow; Inflow < Call.Count; Inflow += InflowArgumentCount)
    for (int64_t Lane = 0; spreadOf(Call, Inflow) == abi::Spread::Destination && Lane < Width;
         ++Lane)
      gatherSlats(Lane, Scratch.data() + Rows * Width + Lane, Width);

  moveBelt<V>(Call);
  if (LengthChanges) {
    for (int64_t Lane = 0; Lane < Width; ++Lane)
      if (field(NextLength)[Lane] != field(Length)[Lane])
        changeLength(Call, Lane);
    noteLengths();
  }
  for (int64_t Inflow = FirstInflow; Inflow < Call.Count; Inflow += InflowArgumentCount) {
    if (spreadOf(Call, Inflow) == abi::Spread::Entry)
      addAtEntry<V>(Call, Inflow);
    else
      addSpread<V>(Call, Inflow);
  }
  updateTotal<V>(Call);
}

void Conveyor::advance(const Operands &Call) {
  if (!isStarted())
    return Call.giveAll(NaN);
  withVectors(Call.level(), Width, [&]<class V>() XR_INLINE { advanceAs<V>(Call); });
}

} // namespace xmilec::runtime
