//===- Rules.cpp - The simplifier's local rules ---------------------------===//

#include "Simplifier.h"
#include "runtime/core/Lookup.h"
#include "runtime/maths/Maths.h"

#include <cmath>

namespace xmilec {

using namespace ir;

namespace {

/// Exactly what generated code computes, with a truth as 0 or 1.
std::optional<double> evaluate(Op Kind, double A, double B) {
  // clang-format off
  switch (Kind) {
  case Op::Add: return A + B;
  case Op::Sub: return A - B;
  case Op::Mul: return A * B;
  case Op::Div: return A / B;
  case Op::Rem: return std::fmod(A, B);
  case Op::Pow: return xr_pow_baseline(A, B);
  case Op::Min: return B < A ? B : A;
  case Op::Max: return B > A ? B : A;
  case Op::Neg: return -A;
  case Op::Abs: return std::fabs(A);
  case Op::Floor: return std::floor(A);
  case Op::Sqrt: return std::sqrt(A);
  case Op::Exp: return xr_exp_baseline(A);
  case Op::Log: return xr_log_baseline(A);
  case Op::Log10: return xr_log10_baseline(A);
  case Op::Sin: return std::sin(A);
  case Op::Cos: return std::cos(A);
  case Op::Tan: return std::tan(A);
  case Op::Asin: return std::asin(A);
  case Op::Acos: return std::acos(A);
  case Op::Atan: return std::atan(A);
  case Op::Less: return A < B;
  case Op::LessEqual: return A <= B;
  case Op::Equal: return A == B;
  case Op::NotEqual: return A != B;
  case Op::And: return A != 0 && B != 0;
  case Op::Or: return A != 0 || B != 0;
  case Op::Not: return A == 0;
  case Op::ToNumber: return A;
  case Op::ToIndex: return std::fabs(A) <= LargestIndex ? std::floor(A) : -1;
  default: return std::nullopt;
  }
  // clang-format on
}

bool is(const Expr *E, double Value) {
  return E->isConstant() && E->Value == Value && std::signbit(E->Value) == std::signbit(Value);
}

bool isSmallWhole(const Expr *E) {
  return E->isConstant() && std::fabs(E->Value) <= LargestIndex && std::floor(E->Value) == E->Value;
}

class Rules {
public:
  Rules(Module &M, const IndexRanges &Ranges) : M(M), Ranges(Ranges) {}

  const Expr *apply(const Expr *E) {
    const Expr *Simple = E->Operands.empty() ? nullptr : match(E);
    return Simple ? Simple : E;
  }

private:
  const Expr *make(Op Kind, std::initializer_list<const Expr *> Operands) {
    return apply(M.make(Kind, Operands));
  }

  /// Like each of the functions below, null if no rule fits.
  const Expr *match(const Expr *E) {
    const Expr *A = E->Operands.front();
    const Expr *B = E->Operands.back();
    if (A->isConstant() && B->isConstant())
      if (std::optional<double> Value = evaluate(E->Kind, A->Value, B->Value))
        return constant(E->Result, *Value);
    switch (E->Kind) {
    case Op::Add:
    case Op::Sub:
    case Op::Mul:
      return E->Result == Type::Index ? indexArithmetic(E->Kind, A, B) : arithmetic(E->Kind, A, B);
    case Op::Div:
      return division(A, B);
    case Op::Pow:
      return power(A, B);
    case Op::Min:
    case Op::Max:
      return A == B || is(B, E->Kind == Op::Min ? HUGE_VAL : -HUGE_VAL) ? A : nullptr;
    case Op::Less:
    case Op::LessEqual:
    case Op::Equal:
    case Op::NotEqual:
      return comparison(E->Kind, A, B);
    case Op::And:
    case Op::Or:
      return connective(E->Kind == Op::And, A, B);
    case Op::Neg:
    case Op::Not:
      return A->Kind == E->Kind ? A->operand(0) : nullptr;
    case Op::Floor:
      return A->Kind == Op::ToNumber || A->Kind == Op::Floor ? A : nullptr;
    case Op::ToIndex:
      return toIndex(A);
    case Op::Select:
      return select(A, E->operand(1), B);
    case Op::Lookup:
      return lookup(*E->Points, A, B);
    default:
      return nullptr;
    }
  }

  const Expr *constant(Type Result, double Value) {
    if (Result == Type::Index)
      return M.indexConstant(static_cast<int64_t>(Value));
    return Result == Type::Truth ? M.truth(Value != 0) : M.number(Value);
  }

  /// The index of which a number is the value, if it is sure to be one.
  const Expr *asIndex(const Expr *E) {
    if (E->Kind == Op::ToNumber)
      return E->operand(0);
    return isSmallWhole(E) ? M.indexConstant(E->integer()) : nullptr;
  }

  bool isBounded(const Expr *Index) const {
    return Range{-LargestIndex, LargestIndex}.contains(Ranges.of(Index));
  }

  const Expr *arithmetic(Op Kind, const Expr *A, const Expr *B) {
    if (is(B, Kind == Op::Mul ? 1.0 : Kind == Op::Add ? -0.0 : 0.0))
      return A;
    if (Kind != Op::Sub && is(A, Kind == Op::Mul ? 1.0 : -0.0))
      return B;
    // Positions are worked out as indices, whose ranges are known. A product could be -0.
    const Expr *Left = asIndex(A);
    const Expr *Right = asIndex(B);
    if (!Left || !Right || is(A, -0.0) || (Kind == Op::Mul && !(A->Value > 0 || B->Value > 0)))
      return nullptr;
    const Expr *Index = make(Kind, {Left, Right});
    return isBounded(Index) ? make(Op::ToNumber, {Index}) : nullptr;
  }

  /// Brings a sum to the form `rest + constant`.
  const Expr *indexArithmetic(Op Kind, const Expr *A, const Expr *B) {
    auto IsShifted = [](const Expr *E) {
      return E->Kind == Op::Add && E->operand(1)->isConstant();
    };
    if (A->isConstant() && Kind != Op::Sub)
      return make(Kind, {B, A});
    if (Kind == Op::Mul)
      return is(B, 1) ? A : nullptr;
    if (is(B, 0))
      return A;
    if (Kind == Op::Sub && B->isConstant())
      return make(Op::Add, {A, M.indexConstant(-B->integer())});
    if (IsShifted(A) && B->isConstant())
      return make(Op::Add, {A->operand(0), make(Op::Add, {A->operand(1), B})});
    if (IsShifted(A))
      return make(Op::Add, {make(Kind, {A->operand(0), B}), A->operand(1)});
    if (IsShifted(B))
      return make(Kind, {make(Kind, {A, B->operand(0)}), B->operand(1)});
    return nullptr;
  }

  const Expr *toIndex(const Expr *A) {
    return A->Kind == Op::ToNumber && isBounded(A->operand(0)) ? A->operand(0) : nullptr;
  }

  /// Only a power of two has an exact reciprocal.
  const Expr *division(const Expr *A, const Expr *B) {
    int Exponent = 0;
    if (!B->isConstant() || std::fabs(std::frexp(B->Value, &Exponent)) != 0.5 ||
        !std::isnormal(1 / B->Value))
      return nullptr;
    return make(Op::Mul, {A, M.number(1 / B->Value)});
  }

  const Expr *power(const Expr *A, const Expr *B) {
    if (is(B, 0) || is(A, 1))
      return M.number(1);
    if (is(B, 1))
      return A;
    if (is(B, 2))
      return make(Op::Mul, {A, A});
    if (!is(B, 0.5))
      return nullptr;
    return make(Op::Select, {make(Op::Equal, {A, M.number(-HUGE_VAL)}), M.number(HUGE_VAL),
                             make(Op::Abs, {make(Op::Sqrt, {A})})});
  }

  const Expr *comparison(Op Kind, const Expr *A, const Expr *B) {
    auto IsChoice = [](const Expr *E) {
      return E->Kind == Op::Select && E->operand(1)->isConstant() && E->operand(2)->isConstant();
    };
    if (IsChoice(A) && B->isConstant())
      return make(Op::Select,
                  {A->operand(0), make(Kind, {A->operand(1), B}), make(Kind, {A->operand(2), B})});
    if (IsChoice(B) && A->isConstant())
      return make(Op::Select,
                  {B->operand(0), make(Kind, {A, B->operand(1)}), make(Kind, {A, B->operand(2)})});
    return comparePositions(Kind, A, B);
  }

  std::optional<std::pair<double, double>> extremes(const Expr *E) const {
    if (E->isConstant())
      return std::pair(E->Value, E->Value);
    if (E->Kind != Op::ToNumber || !isBounded(E->operand(0)))
      return std::nullopt;
    Range Values = Ranges.of(E->operand(0));
    return std::pair<double, double>(Values.Begin, Values.End - 1);
  }

  const Expr *comparePositions(Op Kind, const Expr *A, const Expr *B) {
    auto Left = extremes(A);
    auto Right = extremes(B);
    if (!Left || !Right)
      return nullptr;
    auto [LeastA, MostA] = *Left;
    auto [LeastB, MostB] = *Right;
    if (Kind == Op::Equal || Kind == Op::NotEqual)
      return MostA < LeastB || MostB < LeastA ? M.truth(Kind == Op::NotEqual) : nullptr;
    std::optional<double> AtWorst = evaluate(Kind, MostA, LeastB);
    return AtWorst == evaluate(Kind, LeastA, MostB) ? M.truth(AtWorst == 1) : nullptr;
  }

  static const Expr *connective(bool IsAnd, const Expr *A, const Expr *B) {
    if (B->isConstant())
      std::swap(A, B);
    if (A->isConstant())
      return (A->Value != 0) == IsAnd ? B : A;
    return A == B ? A : nullptr;
  }

  const Expr *select(const Expr *Condition, const Expr *Then, const Expr *Else) {
    if (Condition->isConstant())
      return Condition->Value != 0 ? Then : Else;
    if (Then == Else)
      return Then;
    if (Then->Result == Type::Truth && Then->isConstant() && Else->isConstant())
      return Then->Value != 0 ? Condition : make(Op::Not, {Condition});
    return nullptr;
  }

  const Expr *lookup(const Table &Points, const Expr *Element, const Expr *X) {
    if (Points.Settable || !X->isConstant())
      return nullptr;
    const Table::Curve *Curve = Points.curveAt(Element);
    if (!Curve)
      return nullptr;
    std::vector<double> Slopes(Curve->X.size());
    return M.number(abi::lookup(abi::makeTable(Curve->Kind, Curve->X.data(), Curve->Y.data(),
                                               Slopes.data(), std::ssize(Slopes)),
                                X->Value));
  }

  Module &M;
  const IndexRanges &Ranges;
};

} // namespace

const Expr *applyRules(Module &M, const Expr *E, const IndexRanges &Ranges) {
  return Rules(M, Ranges).apply(E);
}

} // namespace xmilec
