//===- Conveyor.cpp - A conveyor's shape, and reading its loads -----------===//

#include "runtime/core/Containers.h"
#include "runtime/core/Limits.h"
#include "runtime/core/Query.h"

#include <cmath>

namespace xmilec::runtime {

/// 0 if the time is not a number, or too long.
int64_t Conveyor::slatsFor(double Time, double Dt) {
  double Count = Time / Dt + 0.5 + StepTolerance;
  if (!(Count < double(MaxConveyorSlats + 1)))
    return 0;
  return Count < 1 ? 1 : int64_t(Count);
}

const char *Conveyor::explainLength(double Time) {
  static_assert(MaxConveyorSlats == 1'000'000);
  return std::isnan(Time)
             ? "the conveyor's transit time is not a number"
             : "the conveyor's transit time is longer than the limit of 1,000,000 steps";
}

/// The distance on a belt of length To that is as far along as Distance is on one of length From.
int64_t Conveyor::sameShare(int64_t Distance, int64_t From, int64_t To) {
  int64_t Age = From - 1 - Distance;
  return From == To ? Distance : To - 1 - (2 * Age + 1) * To / (2 * From);
}

Conveyor::Zone Conveyor::zoneOf(int64_t Which, int64_t Count) const {
  auto ageAt = [&](double Share) { return int64_t(Share * double(Count) + 0.5 + 1e-9); };
  int64_t First = std::min(ageAt(Leaks[Which].ZoneStart), Count - 1);
  int64_t End = std::max(ageAt(Leaks[Which].ZoneEnd), First + 1);
  return {Count - End, Count - 1 - First};
}

void Conveyor::setLength(int64_t Lane, int64_t Count) {
  field(Length)[Lane] = double(Count);
  field(NextLength)[Lane] = double(Count);
  for (int64_t Which = 0; Which < Leaks.size(); ++Which) {
    Zone Z = zoneOf(Which, Count);
    field(Which, Nearest)[Lane] = double(Z.Nearest);
    field(Which, Furthest)[Lane] = double(Z.Furthest);
  }
}

void Conveyor::noteLengths() {
  CommonLength = lengthOf(0);
  for (int64_t Lane = 1; Lane < Width; ++Lane)
    CommonLength = lengthOf(Lane) == CommonLength ? CommonLength : 0;
}

/// Lengthens the ring with empty slats. Nothing changes if memory runs out.
bool Conveyor::makeRoom(int64_t NewRows) {
  struct Ring {
    Buffer<double> &Values;
    int64_t RowSize;
  };
  Ring Rings[] = {
      {Slats, Width}, {Left, Leaks.empty() ? 0 : Width}, {Portions, LinearLeaks * Width}};
  for (Ring &R : Rings)
    if (!R.Values.reserve(NewRows * R.RowSize))
      return false;
  if (HasProfile && !Profile.resize(profileSize(NewRows)))
    return false;
  for (Ring &R : Rings) {
    std::rotate(R.Values.begin(), R.Values.begin() + Head * R.RowSize, R.Values.end());
    (void)R.Values.resize(NewRows * R.RowSize);
  }
  Head = 0;
  Rows = NewRows;
  return true;
}

/// Writes one lane's content at each of Rows distances. Returns how many of those are in use.
int64_t Conveyor::gatherSlats(int64_t Lane, double *Items, int64_t Stride) {
  for (int64_t Distance = 0; Distance < Rows; ++Distance)
    Items[Distance * Stride] = slat(Distance)[Lane];
  int64_t Count = lengthOf(Lane);
  for (const Straggler &Load : Behind[Lane].Loads) {
    int64_t Distance = Load.Exit - Behind[Lane].Moves;
    Items[Distance * Stride] += Load.Content;
    Count = std::max(Count, Distance + 1);
  }
  return Count;
}

void Conveyor::query(const Operands &Call) {
  Buffer<double> &Items = Call.Run.containers().Scratch;
  if (!isStarted() || !Items.reserve(Rows))
    return Call.failAll(OutOfMemory);
  for (int64_t Lane = 0; Lane < Width; ++Lane)
    Call.Result[Lane] =
        answerQuery(Call, 1, Lane, Items.data(), gatherSlats(Lane, Items.data(), 1));
}

/// Call.Result has what the stragglers add.
template <class V> XR_INLINE inline V Conveyor::countAges(const Operands &Call, int64_t Lane) {
  V From = load<V>(Call.row(1) + Lane) / Dt - StepTolerance;
  V To = load<V>(Call.row(2) + Lane) / Dt - StepTolerance;
  V Oldest = load<V>(field(Length) + Lane) - 1;

  // Only the distances that some lane may want are visited.
  double Lanes[2][LanesOf<V>];
  store(Lanes[0], Oldest - To);
  store(Lanes[1], Oldest - From + 2);
  double Near = double(Rows);
  double Far = 0;
  for (int64_t I = 0; I < LanesOf<V>; ++I) {
    Near = std::min(Near, Lanes[0][I]);
    Far = std::max(Far, Lanes[1][I]);
  }
  int64_t First = int64_t(std::max(Near, 0.0));
  int64_t End = int64_t(std::min(Far, double(Rows)));

  V Sum = load<V>(Call.Result + Lane);
  V Age = Oldest - double(First);
  for (int64_t Distance = First; Distance < End; ++Distance, Age -= 1)
    Sum += Age >= From && Age < To ? load<V>(slat(Distance) + Lane) : V{};
  return isNaN(From) || isNaN(To) ? splat<V>(NaN) : Sum;
}

void Conveyor::ageCount(const Operands &Call) {
  if (!isStarted())
    return Call.giveAll(NaN);
  withVectors(Call.level(), Width, [&]<class V>() XR_INLINE {
    for (int64_t Lane = 0; Lane < Width; Lane += LanesOf<V>)
      store(Call.Result + Lane, V{});
    for (int64_t Lane = 0; StragglerCount != 0 && Lane < Width; ++Lane) {
      double From = Call.at(1, Lane) / Dt - StepTolerance;
      double To = Call.at(2, Lane) / Dt - StepTolerance;
      for (const Straggler &Load : Behind[Lane].Loads) {
        double Age = double(Load.Length - 1 - (Load.Exit - Behind[Lane].Moves));
        Call.Result[Lane] += Age >= From && Age < To ? Load.Content : 0;
      }
    }
    for (int64_t Lane = 0; Lane < Width; Lane += LanesOf<V>)
      store(Call.Result + Lane, countAges<V>(Call, Lane));
  });
}

void Conveyor::save(ByteWriter &Out) const {
  Out.integer(Leaks.size());
  Out.integer(LinearLeaks);
  Out.integer(lengthOf(0));
  for (Field F : {Total, TotalError, BusyFor})
    Out.number(Fields[F]);
  for (int64_t Which = 0; Which < Leaks.size(); ++Which)
    Out.number(Fields[FieldCount + Which * LeakFieldCount + Owed]);
  for (int64_t Distance = 0; Distance < lengthOf(0); ++Distance) {
    Out.number(Slats[rowOf(Distance)]);
    for (int64_t Which = 0; Which < LinearLeaks; ++Which)
      Out.number(Portions[rowOf(Distance) * LinearLeaks + Which]);
  }
  const Stragglers &Old = Behind[0];
  Out.integer(Old.Loads.size());
  for (int64_t I = 0; I < Old.Loads.size(); ++I) {
    Out.integer(Old.Loads[I].Length);
    Out.integer(Old.Loads[I].Exit - Old.Moves);
    Out.number(Old.Loads[I].Content);
    for (int64_t Which = 0; Which < LinearLeaks; ++Which)
      Out.number(Old.Portions[I * LinearLeaks + Which]);
  }
}

bool Conveyor::restore(ByteReader &In) {
  In.require(In.integer() == Leaks.size());
  In.require(In.integer() == LinearLeaks);
  int64_t Count = In.count();
  if (!In.require(Count >= 1 && Count <= MaxConveyorSlats))
    return true;
  if (Count > Rows && !makeRoom(Count))
    return false;
  std::fill(Slats.begin(), Slats.end(), 0.0);
  std::fill(Portions.begin(), Portions.end(), 0.0);
  setLength(0, Count);
  noteLengths();
  *field(SampledTime) = double(Count) * Dt;
  *field(Filled) = double(Count);
  for (Field F : {Total, TotalError, BusyFor})
    *field(F) = In.number();
  for (int64_t Which = 0; Which < Leaks.size(); ++Which)
    *field(Which, Owed) = In.number();
  for (int64_t Distance = 0; Distance < Count; ++Distance) {
    *slat(Distance) = In.number();
    for (int64_t Which = 0; Which < LinearLeaks; ++Which)
      *portion(Distance, Which) = In.number();
  }

  Stragglers &Old = Behind[0];
  Old = {};
  int64_t Loads = In.count((3 + LinearLeaks) * sizeof(double));
  if (!Old.Loads.resize(Loads) || !Old.Portions.resize(Loads * LinearLeaks))
    return false;
  StragglerCount = Loads;
  for (int64_t I = 0; I < Loads; ++I) {
    Straggler &Load = Old.Loads[I];
    Load.Length = In.integerIn(1, MaxConveyorSlats);
    Load.Exit = In.integerIn(0, Load.Length - 1);
    Load.Content = In.number();
    for (int64_t Which = 0; Which < LinearLeaks; ++Which)
      Old.Portions[I * LinearLeaks + Which] = In.number();
    Count = std::max(Count, Load.Length);
  }
  In.require(!Leaks.empty() || std::is_heap(Old.Loads.begin(), Old.Loads.end(), leavesLater));
  return Count <= Rows || makeRoom(Count);
}

} // namespace xmilec::runtime
