//===- Indices.h - Which values an index expression can take ----*- C++ -*-===//

#ifndef XMILEC_IR_INDICES_H
#define XMILEC_IR_INDICES_H

#include "xmilec/IR/Module.h"

#include <array>

namespace xmilec::ir {

/// The range of every bound index at some place in an equation.
class IndexRanges {
public:
  explicit IndexRanges(const Box &Domain = {});

  Range &operator[](unsigned Binder) { return Ranges[Binder]; }
  /// A range that holds every value of an expression of index type.
  Range of(const Expr *Index) const;
  /// Whether every subscript of a load is sure to be in range.
  bool isInBounds(const Expr *Load) const;
  /// Whether some subscript is sure to be out of range.
  bool isOutOfBounds(const Expr *Load) const;

private:
  std::array<Range, MaxIndices> Ranges;
};

/// An expression of the form `index + constant`.
struct ShiftedIndex {
  unsigned Binder;
  int64_t Offset;
};

std::optional<ShiftedIndex> asShiftedIndex(const Expr *Index);

/// The row-major place of the element that a load names, if its subscripts are constants in range.
std::optional<int64_t> constantElement(const Expr *Load);

/// The row-major place of a box's first element.
int64_t firstElement(const Shape &Axes, const Box &Domain);

/// Calls Visit with the one-element box of each element, in row-major order.
template <class Action> void forEachPoint(const Box &Domain, Action Visit) {
  Box Point;
  for (Range Along : Domain)
    Point.push_back({Along.Begin, Along.Begin + 1});
  for (int64_t Left = elementCount(Domain); Left > 0; --Left) {
    Visit(Point);
    for (size_t Axis = Point.size(); Axis-- > 0;) {
      int64_t Next = Point[Axis].End < Domain[Axis].End ? Point[Axis].End : Domain[Axis].Begin;
      Point[Axis] = {Next, Next + 1};
      if (Next != Domain[Axis].Begin)
        break;
    }
  }
}

} // namespace xmilec::ir

#endif
