//===- Schedule.h - Equations, and the order they run in --------*- C++ -*-===//

#ifndef XMILEC_IR_SCHEDULE_H
#define XMILEC_IR_SCHEDULE_H

#include "xmilec/IR/Expr.h"
#include "xmilec/Support/SourceLoc.h"

#include <array>
#include <vector>

namespace xmilec::ir {

/// The indices from Begin up to, not including, End.
struct Range {
  int64_t Begin = 0;
  int64_t End = 0;

  int64_t size() const { return End - Begin; }
  bool overlaps(Range Other) const { return Begin < Other.End && Other.Begin < End; }
  bool contains(Range Other) const { return Begin <= Other.Begin && Other.End <= End; }
  auto operator<=>(const Range &) const = default;
};

/// A range for each axis of a variable; empty for a scalar.
using Box = std::vector<Range>;

int64_t elementCount(const Box &Domain);

/// Defines the elements in Domain. Index a of Body is the element's position along axis a.
struct Equation {
  Box Domain;
  const Expr *Body = nullptr;
  SourceLoc Loc;
};

/// When a value is computed. abi::Kernel has a function for each but Evaluate and Advance, which
/// make up Run.
enum class Phase : uint8_t { Prepare, Initialize, Derive, Evaluate, Report, Rates, Advance };
constexpr unsigned PhaseCount = 7;

std::string_view spelling(Phase When);

/// A loop, or an assignment if it has a Target.
struct Statement {
  Variable *Target = nullptr;
  Equation Assigned;
  /// For each axis, the depth of the loop that drives it, or -1 where its range has one index.
  /// The assignment is skipped while a loop is outside the axis's range.
  std::vector<int> AxisLoops;

  Range Trips;
  bool Backward = false;
  /// Whether a trip reads what an earlier one wrote.
  bool Carried = false;
  std::vector<Statement> Body;

  bool isLoop() const { return Target == nullptr; }
};

/// Statements that are compiled as one function, and so can pass values in registers.
using Block = std::vector<Statement>;

struct Schedule {
  std::array<std::vector<Block>, PhaseCount> Phases;

  std::vector<Block> &operator[](Phase When) { return Phases[static_cast<size_t>(When)]; }
  const std::vector<Block> &operator[](Phase When) const {
    return Phases[static_cast<size_t>(When)];
  }
};

} // namespace xmilec::ir

#endif
