//===- Expr.h - Expressions of the SD IR ------------------------*- C++ -*-===//
//
// An expression is an immutable node that gives one number, truth or index. Arrays appear only as
// loads at explicit indices, which an equation's axes or a reduction bind. A Module makes the
// nodes and shares equal ones, so equality is a comparison of pointers.
//
//===----------------------------------------------------------------------===//

#ifndef XMILEC_IR_EXPR_H
#define XMILEC_IR_EXPR_H

#include <cstdint>
#include <span>
#include <string_view>

namespace xmilec::ir {

struct Variable;
struct Table;
struct Function;

enum class Type : uint8_t { Number, Truth, Index };

enum class Op : uint8_t {
#define IR_OP(Name, Spelling, Signature) Name,
#include "xmilec/IR/Ops.def"
};

/// A call into the runtime; runtime/core/Operations.def gives each one's arguments.
enum class Operation : uint8_t {
#define XR_OPERATION(Name, Symbol, Subject) Name,
#include "runtime/core/Operations.def"
};

enum class OperationSubject : uint8_t { Pure, Table, Start, Read, Update };

/// Indices below this number are the axes of an equation's variable; reductions bind the rest.
constexpr unsigned MaxRank = 16;
constexpr unsigned MaxIndices = 64;
/// No array has more elements.
constexpr int64_t LargestIndex = int64_t{1} << 30;

struct Expr {
  Op Kind = Op::Constant;
  Type Result = Type::Number;
  /// For Runtime.
  Operation Which{};
  /// For Index, the reductions and Pack: the index's number. For Argument: its position.
  uint32_t Binder = 0;
  /// For Constant, of any type. For the reductions and Pack: how many values the index takes.
  double Value = 0;
  Variable *Var = nullptr;
  Table *Points = nullptr;
  Function *Callee = nullptr;
  std::span<const Expr *const> Operands;
  /// Bit i is set if index i is read here and bound outside.
  uint64_t FreeIndices = 0;
  /// Counts from 0 in order of creation, for side tables.
  uint32_t Id = 0;

  const Expr *operand(size_t I) const { return Operands[I]; }
  bool isConstant() const { return Kind == Op::Constant; }
  bool isReduction() const { return Kind >= Op::Sum && Kind <= Op::Greatest; }
  bool bindsIndex() const { return isReduction() || Kind == Op::Pack; }
  int64_t integer() const { return static_cast<int64_t>(Value); }
};

std::string_view spelling(Op Kind);
std::string_view spelling(Operation Which);
/// The types of the result and the operands, as Ops.def writes them.
std::string_view signature(Op Kind);
OperationSubject subject(Operation Which);
/// The value from which a reduction starts, and the operation that takes in each term.
double identityOf(Op Reduction);
Op combinerOf(Op Reduction);
/// Whether a node must be computed for one element of an array at a time.
bool isSerial(const Expr *E);

} // namespace xmilec::ir

#endif
