//===- Indices.cpp - Which values an index expression can take ------------===//

#include "xmilec/IR/Indices.h"

#include <algorithm>

namespace xmilec::ir {

/// Wider than any dimension, yet products of its ends do not overflow.
static constexpr Range Unknown{-(int64_t{1} << 31), int64_t{1} << 31};

/// The least range that holds the values.
static Range spanning(std::initializer_list<int64_t> Values) {
  Range Span{std::min(Values), std::max(Values) + 1};
  return Unknown.contains(Span) ? Span : Unknown;
}

IndexRanges::IndexRanges(const Box &Domain) {
  Ranges.fill(Unknown);
  std::ranges::copy(Domain, Ranges.begin());
}

Range IndexRanges::of(const Expr *Index) const {
  if (Index->isConstant())
    return spanning({Index->integer()});
  if (Index->Kind == Op::Index)
    return Ranges[Index->Binder];
  if (Index->Kind == Op::ToIndex)
    return Unknown;
  size_t Last = Index->Operands.size() - 1;
  Range A = of(Index->operand(Last - 1));
  Range B = of(Index->operand(Last));
  if (A == Unknown || B == Unknown)
    return Unknown;
  int64_t LastA = A.End - 1;
  int64_t LastB = B.End - 1;
  switch (Index->Kind) {
  case Op::Add:
    return spanning({A.Begin + B.Begin, LastA + LastB});
  case Op::Sub:
    return spanning({A.Begin - LastB, LastA - B.Begin});
  case Op::Mul:
    return spanning({A.Begin * B.Begin, A.Begin * LastB, LastA * B.Begin, LastA * LastB});
  default:
    return spanning({A.Begin, LastA, B.Begin, LastB});
  }
}

bool IndexRanges::isInBounds(const Expr *Load) const {
  for (size_t Axis = 0; Axis < Load->Operands.size(); ++Axis)
    if (!Range{0, Load->Var->Axes[Axis]->Size}.contains(of(Load->operand(Axis))))
      return false;
  return true;
}

bool IndexRanges::isOutOfBounds(const Expr *Load) const {
  for (size_t Axis = 0; Axis < Load->Operands.size(); ++Axis)
    if (!Range{0, Load->Var->Axes[Axis]->Size}.overlaps(of(Load->operand(Axis))))
      return true;
  return false;
}

std::optional<ShiftedIndex> asShiftedIndex(const Expr *Index) {
  if (Index->Kind == Op::Index)
    return ShiftedIndex{Index->Binder, 0};
  if (Index->Kind == Op::Add && Index->operand(0)->Kind == Op::Index &&
      Index->operand(1)->isConstant())
    return ShiftedIndex{Index->operand(0)->Binder, Index->operand(1)->integer()};
  return std::nullopt;
}

std::optional<int64_t> constantElement(const Expr *Load) {
  int64_t Element = 0;
  for (size_t Axis = 0; Axis < Load->Operands.size(); ++Axis) {
    const Expr *Subscript = Load->operand(Axis);
    int64_t Size = Load->Var->Axes[Axis]->Size;
    if (!Subscript->isConstant() || Subscript->integer() < 0 || Subscript->integer() >= Size)
      return std::nullopt;
    Element = Element * Size + Subscript->integer();
  }
  return Element;
}

int64_t firstElement(const Shape &Axes, const Box &Domain) {
  int64_t Element = 0;
  for (size_t Axis = 0; Axis < Axes.size(); ++Axis)
    Element = Element * Axes[Axis]->Size + Domain[Axis].Begin;
  return Element;
}

} // namespace xmilec::ir
