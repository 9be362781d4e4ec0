//===- Conveyor.h - Loads that travel for a time, and may leak --*- C++ -*-===//
//
// The belt is a ring of slats, each a row of lanes. A slat is known by its distance: the number of
// steps before it leaves. So all lanes leave from one row whatever their transit times, and a step
// with no leaks touches two rows however long the belt is.
//
// Every load on a lane's belt has that lane's present length, so its distance also gives its age.
// When the length changes, the loads on the belt become stragglers: a list for that lane, in which
// each keeps the length that it entered with.
//
//   length 4:    distance   3    2    1    0
//                entry ->  [ ]  [ ]  [ ]  [ ]  -> outflow
//                age        0    1    2    3
//
// outflow() works out what leaks and leaves without changing the loads, so it can be repeated;
// advance() then makes it so.
//
//===----------------------------------------------------------------------===//

#ifndef XMILEC_RUNTIME_CORE_CONVEYOR_H
#define XMILEC_RUNTIME_CORE_CONVEYOR_H

#include "runtime/core/Bytes.h"
#include "runtime/core/Operands.h"
#include "runtime/core/Vectors.h"

namespace xmilec::runtime {

class Conveyor {
public:
  bool isStarted() const { return Rows != 0; }
  void start(const Operands &Call);
  static void listTotal(const Operands &Call);
  void outflow(const Operands &Call);
  void leak(const Operands &Call);
  void leakProfile(const Operands &Call);
  void advance(const Operands &Call);
  void ageCount(const Operands &Call);
  void query(const Operands &Call);
  void save(ByteWriter &Out) const;
  bool restore(ByteReader &In);

private:
  /// Rows of lanes. Counts are held as doubles, to share vectors with volumes.
  enum Field {
    Length,
    /// The transit time that gave the length.
    SampledTime,
    NextLength,
    Total,
    TotalError,
    /// The steps until all that is on it has left.
    BusyFor,
    /// At most this many slats, from the entry on, hold anything.
    Filled,
    // From the last outflow().
    Arrested,
    Leaving,
    Staying,
    ProfileLength,
    FieldCount
  };
  enum LeakField {
    /// The zone is the distances from Nearest to Furthest.
    Nearest,
    Furthest,
    /// The fraction of a unit that a leak of whole units still owes.
    Owed,
    // From the last outflow().
    Fraction,
    Leaked,
    NextOwed,
    LeakFieldCount
  };

  struct Leak {
    double ZoneStart = 0;
    double ZoneEnd = 1;
    bool WholeUnits = false;
    /// Recording where it arises costs time, so that starts with the first request.
    bool KeepsProfile = false;
  };
  struct Zone {
    int64_t Nearest;
    int64_t Furthest;

    bool holds(int64_t Distance) const { return Distance >= Nearest && Distance <= Furthest; }
    double slats() const { return double(Furthest - Nearest + 1); }
  };
  struct Straggler {
    /// It leaves when its lane has made this many moves.
    int64_t Exit;
    int64_t Length;
    double Content;
    /// After the present step's leaks.
    double Left;
  };
  struct Stragglers {
    /// Oldest first if there are leaks; else a heap, with the next to leave on top.
    Buffer<Straggler> Loads;
    /// Each load's linear leaks, for each step in their zones.
    Buffer<double> Portions;
    int64_t Moves = 0;
  };

  /// How an inflow is shared among the first Count distances: rows of lanes, Stride apart. With a
  /// Stride of 0 it is shared evenly.
  struct Weights {
    const double *Values;
    int64_t Stride;
    int64_t Count;
  };

  /// A profile's handle is its conveyor's index times this, plus its leak's.
  static constexpr int64_t HandlesEach = int64_t(1) << 24;

  static bool leavesLater(const Straggler &A, const Straggler &B) { return A.Exit > B.Exit; }

  template <class V> XR_INLINE V rateOf(V Volume) const {
    return PerDt != 0 ? Volume * PerDt : Volume / Dt;
  }
  double *field(Field F) { return &Fields[F * Width]; }
  double *field(int64_t Which, LeakField F) {
    return &Fields[(FieldCount + Which * LeakFieldCount + F) * Width];
  }
  int64_t lengthOf(int64_t Lane) const { return int64_t(Fields[Length * Width + Lane]); }
  int64_t rowOf(int64_t Distance) const {
    return Head + Distance < Rows ? Head + Distance : Head + Distance - Rows;
  }
  double *slat(int64_t Distance) { return &Slats[rowOf(Distance) * Width]; }
  double *left(int64_t Distance) { return &Left[rowOf(Distance) * Width]; }
  double *portion(int64_t Distance, int64_t Which) {
    return &Portions[(rowOf(Distance) * LinearLeaks + Which) * Width];
  }
  double *profile(int64_t Distance, int64_t Which) {
    return &Profile[((Distance + 1) * Leaks.size() + Which) * Width];
  }
  int64_t profileSize(int64_t RowCount) const { return (RowCount + 1) * Leaks.size() * Width; }

  // Conveyor.cpp
  static int64_t slatsFor(double Time, double Dt);
  static const char *explainLength(double Time);
  static int64_t sameShare(int64_t Distance, int64_t From, int64_t To);
  Zone zoneOf(int64_t Which, int64_t Slats) const;
  void setLength(int64_t Lane, int64_t Slats);
  void noteLengths();
  bool makeRoom(int64_t NewRows);
  int64_t gatherSlats(int64_t Lane, double *Items, int64_t Stride);
  template <class V> V countAges(const Operands &Call, int64_t Lane);

  // ConveyorStart.cpp
  bool configure(const Operands &Call);
  double layOut(const Operands &Call, int64_t Lane);

  // ConveyorOutflow.cpp
  template <class V> void planStep();
  template <class V> void leakFromBelt(int64_t Which, int64_t Lane);
  template <class V, class Work> void takeFromSlats(int64_t Which, int64_t Lane, Work TakeFrom);
  void noteLeak(int64_t Which, int64_t Lane, int64_t Distance, double Volume);
  template <class Work> void forEachInZone(int64_t Which, int64_t Lane, Work Body);
  void leakFromStragglers(int64_t Which, int64_t Lane);
  void leakWholeUnits(int64_t Which, int64_t Lane);
  void finishLanes();
  bool keepProfile(int64_t Which);

  // ConveyorAdvance.cpp
  template <class V> void advanceAs(const Operands &Call);
  template <class V> void moveBelt(const Operands &Call);
  template <class V> void addToSlat(const Operands &Call, int64_t Distance, int64_t Lane, V Volume);
  template <class V> void addAtEntry(const Operands &Call, int64_t Inflow);
  template <class V> void addSpread(const Operands &Call, int64_t Inflow);
  template <class V> void updateTotal(const Operands &Call);
  bool sampleLengths(const Operands &Call);
  void holdStill(int64_t Lane);
  void moveStragglers(int64_t Lane);
  void changeLength(const Operands &Call, int64_t Lane);
  static Conveyor *findSource(const Operands &Call, int64_t Inflow, int64_t &Which);
  Weights weigh(const Operands &Call, int64_t Inflow);
  void weighLane(const Operands &Call, int64_t Inflow, int64_t Lane, double *Values);

  int64_t Width = 1;
  int64_t Rows = 0;
  int64_t Head = 0;
  double Dt = 1;
  /// 1 / DT if that is exact, else 0.
  double PerDt = 1;
  /// Of Leaks, all or none.
  int64_t LinearLeaks = 0;
  /// The length of every lane, or 0 if they differ.
  int64_t CommonLength = 0;
  int64_t StragglerCount = 0;
  bool HasWholeUnits = false;
  bool HasProfile = false;

  Buffer<double> Fields;
  Buffer<Leak> Leaks;
  /// The ring; the same after the present step's leaks; and the slats' linear leaks.
  Buffer<double> Slats;
  Buffer<double> Left;
  Buffer<double> Portions;
  /// What each leak takes, by the distance that it would have had after this step's move. What
  /// would have left counts as 0, since it must spend a step on the conveyor that it leaks to.
  Buffer<double> Profile;
  Buffer<Stragglers> Behind;
};

/// What a leak takes of a load: what it wants, up to what is left.
template <class V> XR_INLINE inline V limitLeak(V Wanted, V Left) {
  V Most = Left < 0 ? V{} : Left;
  return Most < Wanted ? Most : Wanted;
}

} // namespace xmilec::runtime

#endif
