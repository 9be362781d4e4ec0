//===- ConveyorOutflow.cpp - What leaks and leaves in a step --------------===//

#include "runtime/core/Containers.h"

#include <cmath>

namespace xmilec::runtime {

/// One leak over every slat, exit first: TakeFrom(row, what is left there) gives what it takes. The
/// first leak reads Slats, and each leaves the rest in Left.
template <class V, class Work>
XR_INLINE inline void Conveyor::takeFromSlats(int64_t Which, int64_t Lane, Work TakeFrom) {
  const int64_t Stride = Width;
  const int64_t End = Rows * Stride;
  const int64_t RecordStride = Leaks.size() * Stride;
  const double *Before = (Which == 0 ? Slats.data() : Left.data()) + Lane;
  double *After = Left.data() + Lane;
  double *Record = Leaks[Which].KeepsProfile ? profile(-1, Which) + Lane : nullptr;

  int64_t Row = Head * Stride;
  V Taken = {};
  auto leakFromRow = [&]() XR_INLINE {
    V Have = load<V>(Before + Row);
    V Take = TakeFrom(Row, Have);
    store(After + Row, Have - Take);
    if (Record) {
      store(Record, Take);
      Record += RecordStride;
    }
    Taken += Take;
    Row = Row + Stride == End ? 0 : Row + Stride;
    return Have - Take;
  };
  V Leaves = leakFromRow();
  V Stays = {};
  for (int64_t ToDo = Rows - 1; ToDo > 0; --ToDo)
    Stays += leakFromRow();

  if (Record) {
    store(Record, V{});
    double *Last = profile(0, Which) + Lane;
    store(Last, load<V>(Last) + load<V>(Last - RecordStride));
  }
  store(field(Which, Leaked) + Lane, Taken);
  store(field(Leaving) + Lane, Leaves);
  store(field(Staying) + Lane, Stays);
}

/// For a leak of whole units this takes nothing.
template <class V> XR_INLINE inline void Conveyor::leakFromBelt(int64_t Which, int64_t Lane) {
  V Low = load<V>(field(Which, Nearest) + Lane);
  V High = load<V>(field(Which, Furthest) + Lane);
  High = load<V>(field(Arrested) + Lane) != 0 ? splat<V>(-1) : High;
  High = Leaks[Which].WholeUnits ? splat<V>(-1) : High;
  V PerStep = load<V>(field(Which, Fraction) + Lane) * Dt;
  const int64_t LeakCount = LinearLeaks;
  const double *Contents = Slats.data() + Lane;
  const double *Amounts = LeakCount ? Portions.data() + Which * Width + Lane : nullptr;
  auto exponential = [&](int64_t Row, V Have)
                         XR_INLINE { return limitLeak(PerStep * load<V>(Contents + Row), Have); };
  auto linear = [&](int64_t Row, V Have)
                    XR_INLINE { return limitLeak(load<V>(Amounts + Row * LeakCount), Have); };

  // Slats beyond a lane's length are empty, so a finite leak from the whole belt needs no mask.
  if (!any(Low != 0 || High != load<V>(field(Length) + Lane) - 1 || PerStep * 0 != 0))
    return LeakCount ? takeFromSlats<V>(Which, Lane, linear)
                     : takeFromSlats<V>(Which, Lane, exponential);
  V Distance = splat<V>(-1);
  takeFromSlats<V>(Which, Lane, [&](int64_t Row, V Have) XR_INLINE {
    V Take = LeakCount ? linear(Row, Have) : exponential(Row, Have);
    Distance += 1;
    return Distance >= Low && Distance <= High ? Take : V{};
  });
}

void Conveyor::noteLeak(int64_t Which, int64_t Lane, int64_t Distance, double Volume) {
  if (Leaks[Which].KeepsProfile)
    profile(std::max<int64_t>(Distance - 1, 0), Which)[Lane] += Volume;
}

/// Calls Body(wanted, left, distance on the belt that is as far along) for each straggler in a
/// leak's zone, oldest first.
template <class Work> void Conveyor::forEachInZone(int64_t Which, int64_t Lane, Work Body) {
  Stragglers &Old = Behind[Lane];
  double PerStep = field(Which, Fraction)[Lane] * Dt;
  for (int64_t I = 0; I < Old.Loads.size(); ++I) {
    Straggler &Load = Old.Loads[I];
    int64_t Distance = Load.Exit - Old.Moves;
    if (zoneOf(Which, Load.Length).holds(Distance))
      Body(LinearLeaks ? Old.Portions[I * LinearLeaks + Which] : PerStep * Load.Content, Load.Left,
           HasProfile ? sameShare(Distance, Load.Length, lengthOf(Lane)) : 0);
  }
}

void Conveyor::leakFromStragglers(int64_t Which, int64_t Lane) {
  forEachInZone(Which, Lane, [&](double Wanted, double &Have, int64_t Distance) {
    double Take = limitLeak(Wanted, Have);
    Have -= Take;
    field(Which, Leaked)[Lane] += Take;
    noteLeak(Which, Lane, Distance, Take);
  });
}

/// Adds up what all loads would leak, and takes the whole units of that from the oldest.
void Conveyor::leakWholeUnits(int64_t Which, int64_t Lane) {
  double PerStep = field(Which, Fraction)[Lane] * Dt;
  auto forEachLoad = [&](auto Body) {
    forEachInZone(Which, Lane, Body);
    Zone Z = zoneOf(Which, lengthOf(Lane));
    for (int64_t Distance = Z.Nearest; Distance <= Z.Furthest; ++Distance)
      Body(LinearLeaks ? portion(Distance, Which)[Lane] : PerStep * slat(Distance)[Lane],
           left(Distance)[Lane], Distance);
  };

  double Due = field(Which, Owed)[Lane];
  double Available = 0;
  forEachLoad([&](double Wanted, double &Have, int64_t) {
    Due += Wanted;
    Available += std::max(Have, 0.0);
  });
  // Ten tenths make a unit, whatever their rounding.
  constexpr double Slack = 1e-9;
  double Whole = std::floor(std::max(Due, 0.0) + Slack);
  double Units = std::min(Whole, std::floor(Available + Slack));
  field(Which, NextOwed)[Lane] = std::max(Due - Whole, 0.0);
  field(Which, Leaked)[Lane] = Units;
  forEachLoad([&](double, double &Have, int64_t Distance) {
    double Take = limitLeak(Units, Have);
    Have -= Take;
    Units -= Take;
    noteLeak(Which, Lane, Distance, Take);
  });
}

/// The content of the stragglers that leave now, which are the top of their heap.
template <class Loads> static double sumDue(const Loads &Heap, int64_t Top, int64_t Now) {
  if (Top >= Heap.size() || Heap[Top].Exit != Now)
    return 0;
  return Heap[Top].Content + sumDue(Heap, 2 * Top + 1, Now) + sumDue(Heap, 2 * Top + 2, Now);
}

/// Brings Leaving and Staying up to date with what was done lane by lane.
void Conveyor::finishLanes() {
  for (int64_t Lane = 0; Lane < Width; ++Lane) {
    double &Leaves = field(Leaving)[Lane];
    double &Stays = field(Staying)[Lane];
    const Stragglers &Old = Behind[Lane];
    if (HasWholeUnits) {
      Leaves = left(0)[Lane];
      Stays = 0;
      for (int64_t Distance = 1; Distance < lengthOf(Lane); ++Distance)
        Stays += left(Distance)[Lane];
    }
    if (!Leaks.empty())
      for (const Straggler &Load : Old.Loads)
        (Load.Exit == Old.Moves ? Leaves : Stays) += Load.Left;
    else if (!Old.Loads.empty())
      Leaves += sumDue(Old.Loads, 0, Old.Moves);
  }
}

template <class V> XR_INLINE inline void Conveyor::planStep() {
  bool NeedsLanes = StragglerCount != 0 || HasWholeUnits;
  for (int64_t Lane = 0; Leaks.empty() && Lane < Width; Lane += LanesOf<V>)
    store(field(Leaving) + Lane, load<V>(slat(0) + Lane));
  for (int64_t Lane = 0; NeedsLanes && !Leaks.empty() && Lane < Width; ++Lane)
    for (Straggler &Load : Behind[Lane].Loads)
      Load.Left = Load.Content;

  for (int64_t Which = 0; Which < Leaks.size(); ++Which) {
    for (int64_t Lane = 0; Lane < Width; Lane += LanesOf<V>)
      leakFromBelt<V>(Which, Lane);
    for (int64_t Lane = 0; NeedsLanes && Lane < Width; ++Lane) {
      if (field(Arrested)[Lane] != 0)
        field(Which, NextOwed)[Lane] = field(Which, Owed)[Lane];
      else if (Leaks[Which].WholeUnits)
        leakWholeUnits(Which, Lane);
      else
        leakFromStragglers(Which, Lane);
    }
  }
  if (NeedsLanes)
    finishLanes();

  for (int64_t Lane = 0; Lane < Width; Lane += LanesOf<V>) {
    V Leaves = load<V>(field(Leaving) + Lane);
    store(field(Leaving) + Lane, load<V>(field(Arrested) + Lane) != 0 ? V{} : Leaves);
    if (HasProfile)
      store(field(ProfileLength) + Lane, load<V>(field(Length) + Lane));
  }
}

void Conveyor::outflow(const Operands &Call) {
  if (!isStarted())
    return Call.giveAll(NaN);
  withVectors(Call.level(), Width, [&]<class V>() XR_INLINE {
    int64_t Fractions = LinearLeaks ? 0 : std::min(Leaks.size(), Call.Count - 2);
    for (int64_t Lane = 0; Lane < Width; Lane += LanesOf<V>) {
      store(field(Arrested) + Lane, load<V>(Call.row(1) + Lane));
      for (int64_t Which = 0; Which < Fractions; ++Which)
        store(field(Which, Fraction) + Lane, load<V>(Call.row(2 + Which) + Lane));
    }
    planStep<V>();
    for (int64_t Lane = 0; Lane < Width; Lane += LanesOf<V>)
      store(Call.Result + Lane, rateOf(load<V>(field(Leaving) + Lane)));
  });
}

void Conveyor::leak(const Operands &Call) {
  if (!isStarted())
    return Call.giveAll(NaN);
  const double *Volumes = field(int64_t(Call.at(1, 0)), Leaked);
  withVectors(Call.level(), Width, [&]<class V>() XR_INLINE {
    for (int64_t Lane = 0; Lane < Width; Lane += LanesOf<V>)
      store(Call.Result + Lane, rateOf(load<V>(Volumes + Lane)));
  });
}

/// Starts to record a leak's profile, from the present step on.
bool Conveyor::keepProfile(int64_t Which) {
  if (!Profile.resize(profileSize(Rows)))
    return false;
  HasProfile = true;
  Leaks[Which].KeepsProfile = true;
  planStep<double>();
  return true;
}

void Conveyor::leakProfile(const Operands &Call) {
  if (!isStarted())
    return Call.giveAll(NaN);
  int64_t Which = int64_t(Call.at(1, 0));
  if (!Leaks[Which].KeepsProfile && !keepProfile(Which))
    return Call.failAll(OutOfMemory);
  const Containers &All = Call.Run.containers();
  double Handle = double(All.indexOf(Call) * HandlesEach + Which);
  withVectors(Call.level(), Width, [&]<class V>() XR_INLINE {
    for (int64_t Lane = 0; Lane < Width; Lane += LanesOf<V>)
      store(Call.Result + Lane, splat<V>(Handle));
  });
}

} // namespace xmilec::runtime
