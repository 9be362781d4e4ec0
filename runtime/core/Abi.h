//===- Abi.h - What generated code and the runtime agree on -----*- C++ -*-===//
//
// The compiler emits one constant Model, and the runtime drives its kernels. Both are linked from
// one release, so this contract is internal. Every field is 8 bytes wide, which lets the compiler
// emit these structures as plain lists of words.
//
// A run of the single-step protocol, for Euler:
//
//   apply Fills; write inputs; Step = 0; Prepare; Initialize; Derive; Run(0)
//   repeat: Report, and read values; Run(n)
//
// and for the other methods, in place of Run(n), for each step:
//
//   InStage = 0; Rates; zero the flow totals
//   each later stage: write stocks; set Fraction; InStage = 1; Run(0); Rates
//   write the new stocks; Fraction = 0; InStage = 0; Run(1)
//
// After an input or a table changes mid-run, or state is restored: Prepare; Derive; Run(0).
//
//===----------------------------------------------------------------------===//

#ifndef XMILEC_RUNTIME_CORE_ABI_H
#define XMILEC_RUNTIME_CORE_ABI_H

#include <cstdint>

namespace xmilec::abi {

template <class T> struct List {
  const T *Data;
  int64_t Size;

  const T *begin() const { return Data; }
  const T *end() const { return Data + Size; }
  const T &operator[](int64_t I) const { return Data[I]; }
};

/// A graphical function, ready to read. Lookup.h builds and evaluates it.
struct Table {
  int64_t Count;
  const double *X;
  const double *Y;
  const double *Slope;
  /// The argument is clamped to these; they are infinite if the table extrapolates.
  double Low;
  double High;
};

enum class TableKind : int64_t { Continuous, Extrapolate, Discrete };

/// The argument of every kernel function.
struct Frame {
  /// Aligned to 64 bytes, with Model::valueCount(Width) doubles.
  double *Values;
  /// One for each of Model::Tables.
  const Table *Tables;
  int64_t Step;
  /// How far through the step a solver's stage is, from 0 to 1.
  double Fraction;
  /// Not 0 in a solver's stage: held equations keep the value of the step's start.
  int64_t InStage;
  /// The runtime's own; generated code only passes it on.
  void *Owner;
};

/// What a kernel needs of the CPU: the psABI's x86-64, x86-64-v3 or x86-64-v4.
enum class CpuLevel : int64_t { Baseline, Avx2, Avx512 };

/// The model's code at one lane width. All kernels of a model give the same bits.
struct Kernel {
  int64_t Width;
  CpuLevel Needs;
  /// Computes what depends on inputs alone, the clock included.
  void (*Prepare)(Frame *);
  /// The initial pass: writes all state, and starts every container.
  void (*Initialize)(Frame *);
  /// Computes what depends on inputs and initial values alone.
  void (*Derive)(Frame *);
  /// Count times: advances the state, adds 1 to Step, and evaluates the new step. With a Count
  /// of 0 it only evaluates. Returns early after a step at which an event fires in any lane.
  void (*Run)(Frame *, int64_t Count);
  /// Computes what only results need. Call it before reading a symbol's value.
  void (*Report)(Frame *);
  /// Writes the stocks' net rates. Does nothing under Euler.
  void (*Rates)(Frame *);
};

constexpr int64_t NoSlot = -1;

/// Where the elements of an array are: at Each[element] if there is such a list, else at
/// First + element. NoSlot stands for one that is absent.
struct Slots {
  int64_t First;
  const int64_t *Each;

  int64_t operator[](int64_t Element) const {
    if (Each)
      return Each[Element];
    return First == NoSlot ? NoSlot : First + Element;
  }
};

struct Dimension {
  const char *Name;
  int64_t Size;
  /// As a column's header spells them; null if the elements are numbered.
  const char *const *Elements;
};

enum class SymbolKind : int64_t { Aux, Flow, Stock, Conveyor, Queue, Table };

/// A variable of the user's model. All are listed, in the model's order, whatever was kept.
struct Symbol {
  /// As a column's header spells it, less subscripts: `hares.birth_rate`, `"a/b"`.
  const char *Name;
  /// The same, qualified by every module from the root.
  const char *Path;
  SymbolKind Kind;
  List<const Dimension *> Shape;
  /// The elements are scalars FirstScalar to FirstScalar + Count - 1 of the model, row-major.
  int64_t FirstScalar;
  int64_t Count;
  /// Absent if not reportable.
  Slots Value;
  /// What setting it writes (a stock's initial value); absent if not settable.
  Slots Input;
  /// Present for a computed variable that was built as a parameter: write 1 here as well.
  Slots Replaced;
  /// Not 0 if Value is the state itself, so that a stock can be set in mid-run.
  int64_t ValueIsState;
  /// The first of Count entries of Model::Tables, or -1 if it has none that can be replaced.
  int64_t FirstTable;
  /// The symbols that its equations, initial value and flows read directly.
  List<int64_t> Uses;
  /// Not 0 if it makes a random draw that differs between runs.
  int64_t IsRandom;
};

/// Slots' values in a new instance. Those that no fill covers are 0.
struct Fill {
  int64_t First;
  int64_t Count;
  /// Count values, or one for all.
  List<double> Values;
};

struct TablePoints {
  TableKind Kind;
  Table Points;
};

/// State by a name that comes from the model's text alone, for snapshots. Elements that the
/// optimiser proved constant or unused are absent.
struct State {
  const char *Name;
  int64_t Count;
  Slots Value;
};

enum class ContainerKind : int64_t { None, DelayLine, History, Conveyor, Queue };

/// An array of containers, which the runtime owns and the operations of Operations.def change.
struct Container {
  /// The name of the State that goes with it.
  const char *Name;
  ContainerKind Kind;
  int64_t Count;
  /// If 0, one container serves all lanes, and operations on it have width 1.
  int64_t Varies;
};

/// An Error is a check that the compiler added: the run fails with the message.
enum class EventAction : int64_t { Message, Pause, Stop, Error };

struct Event {
  EventAction Action;
  const char *Message;
  /// `file:line:column`, or empty.
  const char *Where;
  /// The symbol that it watches, or -1.
  int64_t Symbol;
  int64_t Count;
  /// Not 0 at the step at which it fires; current after every Run.
  Slots Fired;
};

enum class Method : int64_t { Euler, RK2, RK4, RK45, Gear };

/// An adaptive solver, linked only into models that use it: `xr_solver_rk45`, `xr_solver_gear`.
struct Solver;

/// A piece of a name outside ASCII, and what it folds to, so that the runtime needs no ICU.
struct Folding {
  const char *From;
  const char *To;
};

/// A simulation spec. Both slots are the same in all lanes.
struct ClockSlots {
  /// Valid after Prepare.
  int64_t Value;
  /// Replaces the model's own unless it holds NaN, as it does at first; NoSlot if compiled in.
  int64_t Override;
};

struct Model {
  /// The JSON of `info --json`.
  const char *Description;
  /// JSON for the command line: an experiment, sensitivity settings, export links, equations.
  const char *Attachments;
  /// A hash of the model's text, the same whatever the build options.
  const char *Identity;
  /// Width 1 is always there. Of one width, the most demanding kernel comes first; of the rest,
  /// the first that the CPU can run is best for sweeps.
  List<Kernel> Kernels;
  /// Slots below UniformCount are the same in all lanes and take one double each.
  int64_t UniformCount;
  int64_t VaryingCount;
  List<Fill> Fills;
  List<Symbol> Symbols;
  List<State> States;
  List<Container> Containers;
  List<TablePoints> Tables;
  List<Event> Events;
  List<Folding> Foldings;
  ClockSlots Start;
  ClockSlots Stop;
  ClockSlots Dt;
  /// The file's spacing of result rows; 0 for every DT.
  double SaveInterval;
  /// Takes each lane's run number, from 1, which keys its random draws; NoSlot if there are none.
  int64_t RunSlot;
  Method Integration;
  const Solver *AdaptiveSolver;
  /// Unless the method is Euler: StockCount varying slots, and as many for their rates. The last
  /// TotalCount stocks total a flow over one step, and start each step from 0.
  int64_t FirstStock;
  int64_t FirstRate;
  int64_t StockCount;
  int64_t TotalCount;

  bool varies(int64_t Slot) const { return Slot >= UniformCount; }
  int64_t valueCount(int64_t Width) const { return UniformCount + VaryingCount * Width; }
  /// The place in Frame::Values of a slot's first lane; a varying slot's others follow it.
  int64_t offset(int64_t Slot, int64_t Width) const {
    return varies(Slot) ? UniformCount + (Slot - UniformCount) * Width : Slot;
  }
};

/// One call of an operation of Operations.def.
struct Call {
  /// An index into Model::Containers or Model::Tables, as the operation says.
  int64_t Object;
  /// Which container of the array; already added to Object for a table.
  int64_t Element;
  /// Argument a of lane l is Arguments[a * Width + l]. Aligned to 8 bytes only.
  const double *Arguments;
  int64_t Count;
  /// A container's operations have its width. The others are pure, and may have any.
  int64_t Width;
  double *Result;
};

} // namespace xmilec::abi

extern "C" {
#define XR_OPERATION(Name, Symbol, Subject)                                                        \
  void xr_##Symbol(xmilec::abi::Frame *, const xmilec::abi::Call *);
#include "runtime/core/Operations.def"

/// Fails the run in one lane, or in all if Lane is -1, as an Error event does. Message is static.
void xr_fail(xmilec::abi::Frame *, int64_t Lane, const char *Message);
}

#endif
