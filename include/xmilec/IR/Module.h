//===- Module.h - A whole-model in the SD IR --------------------*- C++ -*-===//
//
// Lowering gives a flat, unordered set of variables with their equations. Passes rewrite those,
// and sorting then moves the equations into a schedule of loop nests for each phase.
//
//===----------------------------------------------------------------------===//

#ifndef XMILEC_IR_MODULE_H
#define XMILEC_IR_MODULE_H

#include "runtime/core/Abi.h"
#include "xmilec/IR/Expr.h"
#include "xmilec/IR/Schedule.h"
#include "xmilec/Support/SourceLoc.h"

#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace xmilec::ir {

struct Dimension {
  std::string Name;
  int64_t Size = 0;
  /// As a column's header spells them; empty if the elements are numbered.
  std::vector<std::string> Elements;
};

using Shape = std::vector<const Dimension *>;

int64_t elementCount(const Shape &Axes);
Box wholeBox(const Shape &Axes);

enum class VariableKind : uint8_t {
  /// Computed afresh by Value. In the initial pass, Initial stands in for it if there is one.
  Aux,
  /// State that starts at Initial and that the solver moves at the net rate Value. If there is a
  /// Next, it corrects the result, which it reads as Integrated.
  Stock,
  /// State that starts at Initial and takes Next after each step; without one it never changes.
  Memory,
  /// Holds Data.
  Constant,
  /// Holds Data until the runtime writes it.
  Input,
  /// An array that has been replaced by its Parts.
  Split,
};

struct Variable {
  /// Unique. What the user did not write is named `owner#role`. State is saved in snapshots under
  /// this name, so it must follow from the model's text alone.
  std::string Name;
  VariableKind Kind = VariableKind::Aux;
  Shape Axes;
  std::string Units;
  SourceLoc Loc;

  /// The boxes of each list cover every element once. Initial and Next are read with the values
  /// of the initial pass, and of the step's start.
  std::vector<Equation> Value;
  std::vector<Equation> Initial;
  std::vector<Equation> Next;
  /// Row-major, or one value for all elements.
  std::vector<double> Data;

  /// An Aux that keeps the value of the step's start through a solver's stages.
  bool Held = false;
  /// A Stock that starts each step from 0, and so totals its rate over that step.
  bool StepTotal = false;
  /// For a Memory whose equations start and update one container for each element.
  abi::ContainerKind Container = abi::ContainerKind::None;

  // The rest is filled in by passes.

  /// A Split's elements; null for one that nothing needs.
  std::vector<Variable *> Parts;
  /// The Aux that holds a Stock's net rate for the solver.
  Variable *Rate = nullptr;
  /// Whether it can differ between the runs of a sweep.
  bool Varies = false;
  /// The phase that computes an Aux.
  Phase When = Phase::Evaluate;
  /// The first of its slots; NoSlot if it lives in registers only.
  int64_t Slot = abi::NoSlot;
  /// Never reused, and below Module::variableIdLimit(), for side tables.
  uint32_t Id = 0;

  int64_t size() const { return elementCount(Axes); }
  bool isState() const { return Kind == VariableKind::Stock || Kind == VariableKind::Memory; }
  double dataAt(int64_t Element) const { return Data[Data.size() == 1 ? 0 : Element]; }
};

/// One graphical function, or an array of them.
struct Table {
  struct Curve {
    abi::TableKind Kind = abi::TableKind::Continuous;
    /// At least one point; X does not descend.
    std::vector<double> X;
    std::vector<double> Y;
  };

  std::string Name;
  /// One for each element, row-major, or one for all.
  std::vector<Curve> Curves;
  /// Whether the runtime may replace the points.
  bool Settable = false;

  /// The curve that an element's index names, or null if that is not known until run time.
  const Curve *curveAt(const Expr *Element) const;
};

/// A macro that cannot be expanded in place. Its body may load variables, but has no free index.
struct Function {
  /// Unique. Errors quote the part before any `#`.
  std::string Name;
  unsigned ArgumentCount = 0;
  const Expr *Body = nullptr;
  /// The body is `select(done, result, call of itself)`, which runs as a loop.
  bool IsLoop = false;
  SourceLoc Loc;
};

/// Whether a built model lets a symbol be set: not at all, where its equation is a constant (and
/// its table), or whatever its equation.
enum class Setting : uint8_t { Never, IfConstant, Always };

/// A variable as the user knows it.
struct Symbol {
  /// Both as a column's header spells them: with the shortest qualifier, and with every module.
  std::string Name;
  std::string Path;
  abi::SymbolKind Kind = abi::SymbolKind::Aux;
  Shape Axes;
  /// What is reported; null for a graphical function that stands alone.
  Variable *Value = nullptr;
  /// The Aux whose equation setting the symbol replaces: a flow before its limits, a stock's
  /// initial value, or just Value. Null if there is none, as for a conveyor's outflow.
  Variable *Source = nullptr;
  Table *Points = nullptr;

  // For people; no pass reads these, and the text form leaves them out.
  std::string Units;
  std::string Documentation;
  std::string EquationText;
  SourceLoc Loc;
  std::optional<double> Minimum;
  std::optional<double> Maximum;

  // What the build asks for.
  bool Reported = true;
  Setting Settable = Setting::Never;
  /// Whether the lanes of a sweep may set it differently.
  bool Swept = false;

  // Filled in by the specialise pass; abi::Symbol explains them.
  Variable *Input = nullptr;
  Variable *Replaced = nullptr;
  /// Which elements of Input count; empty if all do.
  std::vector<bool> SettableElements;
  std::vector<int64_t> Uses;
  bool IsRandom = false;
};

struct Event {
  abi::EventAction Action = abi::EventAction::Message;
  std::string Message;
  /// An Aux that is not 0, in an element, at the step at which the event fires there.
  Variable *Fired = nullptr;
  /// The index of the symbol that it watches, or -1.
  int64_t Symbol = -1;
  SourceLoc Loc;
};

/// The start, the stop or DT.
struct ClockSpec {
  /// A scalar Aux that depends on no state.
  Variable *Value = nullptr;
  /// Whether the build lets the runtime override it.
  bool Settable = false;
  /// Made by the specialise pass.
  Variable *Override = nullptr;
};

/// The slots that the layout pass gave out; abi::Model explains them.
struct Layout {
  bool Done = false;
  int64_t UniformCount = 0;
  int64_t VaryingCount = 0;
  int64_t FirstStock = 0;
  int64_t FirstRate = 0;
  int64_t StockCount = 0;
  int64_t TotalCount = 0;
};

class Module {
public:
  Module();
  ~Module();

  std::string Name;
  std::string TimeUnits;
  abi::Method Method = abi::Method::Euler;
  ClockSpec Start;
  ClockSpec Stop;
  ClockSpec Dt;
  /// 0 for every DT.
  double SaveInterval = 0;
  double InvalidIndexValue = 0;
  /// The scalar Input that holds the run's number, for Draw; null if nothing draws.
  Variable *RunNumber = nullptr;

  std::vector<std::unique_ptr<Dimension>> Dimensions;
  std::vector<Variable *> Variables;
  std::vector<std::unique_ptr<Table>> Tables;
  std::vector<std::unique_ptr<Function>> Functions;
  std::vector<Symbol> Symbols;
  std::vector<Event> Events;

  /// Not 0 when any event fires; made by the specialise pass if there are events.
  Variable *Alarm = nullptr;
  std::optional<Schedule> Order;
  Layout Slots;

  // A name that is taken gets a suffix.
  Dimension *addDimension(std::string NewName, int64_t Size,
                          std::vector<std::string> Elements = {});
  Variable *addVariable(std::string NewName, VariableKind Kind, Shape Axes = {},
                        SourceLoc Loc = {});
  Table *addTable(std::string NewName);
  Function *addFunction(std::string NewName, unsigned ArgumentCount);

  // None of these simplifies.
  const Expr *number(double Value);
  const Expr *truth(bool Value);
  const Expr *indexConstant(int64_t Value);
  const Expr *index(unsigned Binder);
  const Expr *argument(unsigned Position);
  const Expr *load(Variable *Var, std::span<const Expr *const> Indices);
  /// The element at the equation's own axes 0, 1, ...; the value, for a scalar.
  const Expr *load(Variable *Var);
  /// Any kind that has a signature in Ops.def.
  const Expr *make(Op Kind, std::initializer_list<const Expr *> Operands = {});
  const Expr *make(Op Kind, std::span<const Expr *const> Operands);
  /// A reduction or Pack. Binder is at least MaxRank, and not bound by an enclosing expression.
  const Expr *reduce(Op Kind, unsigned Binder, int64_t Count, const Expr *Body);
  const Expr *lookup(Table *Points, const Expr *Element, const Expr *X);
  const Expr *call(Function *Callee, std::span<const Expr *const> Arguments);
  const Expr *runtime(Operation Which, std::span<const Expr *const> Arguments);
  /// Element must be in range.
  const Expr *runtime(Operation Which, Variable *Container, const Expr *Element,
                      std::span<const Expr *const> Arguments);
  const Expr *runtime(Operation Which, Table *Points, const Expr *Element,
                      std::span<const Expr *const> Arguments);
  /// The shared node equal to Pattern, whose FreeIndices and Id are ignored.
  const Expr *intern(const Expr &Pattern);
  const Expr *withOperands(const Expr *E, std::span<const Expr *const> Operands);

  uint32_t variableIdLimit() const;
  uint32_t exprIdLimit() const;

private:
  struct Storage;
  std::unique_ptr<Storage> Store;
};

} // namespace xmilec::ir

#endif
