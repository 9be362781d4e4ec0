//===- Cutting.cpp - Cuts an equation's box into smaller ones -------------===//

#include "Cutting.h"
#include "xmilec/IR/Walk.h"

#include <cmath>
#include <set>

namespace xmilec {

using namespace ir;

namespace {

/// For each axis, the indices at which a piece begins or ends.
class Cuts {
public:
  explicit Cuts(const Box &Domain) : Domain(Domain) {
    for (Range Along : Domain)
      Places.push_back({Along.Begin, Along.End});
  }

  void add(size_t Axis, int64_t Place) {
    if (Axis < Domain.size() && Domain[Axis].contains({Place, Place}))
      Places[Axis].insert(Place);
  }

  /// Cuts before the index at which a subscript has a value.
  void addWhere(const Expr *Subscript, double Value) {
    std::optional<ShiftedIndex> Shift = asShiftedIndex(Subscript);
    if (Shift && std::fabs(Value) <= LargestIndex)
      add(Shift->Binder, static_cast<int64_t>(Value) - Shift->Offset);
  }

  void addFor(const Expr *E) {
    for (size_t Axis = 0; E->Kind == Op::Load && Axis < E->Operands.size(); ++Axis) {
      addWhere(E->operand(Axis), 0);
      addWhere(E->operand(Axis), static_cast<double>(E->Var->Axes[Axis]->Size));
    }
    if (E->Kind < Op::Less || E->Kind > Op::NotEqual)
      return;
    for (size_t Side : {0, 1}) {
      if (E->operand(Side)->Kind != Op::ToNumber || !E->operand(1 - Side)->isConstant())
        continue;
      const Expr *Position = E->operand(Side)->operand(0);
      double Bound = E->operand(1 - Side)->Value;
      bool Equality = E->Kind == Op::Equal || E->Kind == Op::NotEqual;
      bool BoundGoesAbove = (E->Kind == Op::Less) == (Side == 0);
      if (Equality || BoundGoesAbove)
        addWhere(Position, std::ceil(Bound));
      if (Equality || !BoundGoesAbove)
        addWhere(Position, std::floor(Bound) + 1);
    }
  }

  /// One index for each piece along each axis.
  Box grid() const {
    Box Grid;
    for (const std::set<int64_t> &Along : Places)
      Grid.push_back({0, std::ssize(Along) - 1});
    return Grid;
  }

  std::vector<Equation> apply(const Equation &Piece, Simplifier &Simplify) const {
    std::vector<std::vector<int64_t>> Ends;
    for (const std::set<int64_t> &Along : Places)
      Ends.emplace_back(Along.begin(), Along.end());
    std::vector<Equation> Pieces;
    forEachPoint(grid(), [&](const Box &Cell) {
      Equation &Part = Pieces.emplace_back(Piece);
      for (size_t Axis = 0; Axis < Cell.size(); ++Axis)
        Part.Domain[Axis] = {Ends[Axis][Cell[Axis].Begin], Ends[Axis][Cell[Axis].End]};
      Simplify(Part);
    });
    return Pieces;
  }

private:
  const Box &Domain;
  std::vector<std::set<int64_t>> Places;
};

} // namespace

std::vector<Equation> cutByPosition(const Equation &Piece, size_t MostPieces,
                                    Simplifier &Simplify) {
  Equation Simple = Piece;
  Simplify(Simple);
  Cuts Places(Piece.Domain);
  std::set<const Expr *> Seen;
  for (std::vector Pending{Simple.Body}; !Pending.empty();) {
    const Expr *E = Pending.back();
    Pending.pop_back();
    if (!E->FreeIndices || !Seen.insert(E).second)
      continue;
    Places.addFor(E);
    Pending.insert(Pending.end(), E->Operands.begin(), E->Operands.end());
  }
  auto Count = static_cast<size_t>(elementCount(Places.grid()));
  return Count == 1 || Count > MostPieces ? std::vector{Simple} : Places.apply(Simple, Simplify);
}

std::vector<Equation> cutAlong(const Equation &Piece, uint32_t Axes, Simplifier &Simplify) {
  Cuts Places(Piece.Domain);
  for (size_t Axis = 0; Axis < Piece.Domain.size(); ++Axis)
    for (int64_t I = Piece.Domain[Axis].Begin; Axes >> Axis & 1 && I < Piece.Domain[Axis].End; ++I)
      Places.add(Axis, I);
  return Places.apply(Piece, Simplify);
}

} // namespace xmilec
