//===- PeelEdges.cpp - Takes the ends off loops that read past an array ---===//
//
// `y[i] = x[i-1]` must check its subscript for the first element alone. With that one apart, the
// rest is a loop of plain vector loads.
//
//===----------------------------------------------------------------------===//

#include "Cutting.h"
#include "EquationGraph.h"
#include "xmilec/Transforms/Passes.h"

#include <algorithm>

namespace xmilec {

using namespace ir;

static constexpr size_t MostPieces = 9;

static bool readsPastAnEdge(const Equation &Piece) {
  IndexRanges Ranges(Piece.Domain);
  return std::ranges::any_of(findReads(Piece), [&](const Read &Each) {
    for (size_t Axis = 0; Each.Load && Axis < Each.Elements.size(); ++Axis) {
      std::optional<ShiftedIndex> Shift = asShiftedIndex(Each.Load->operand(Axis));
      if (Shift && Shift->Binder < MaxRank &&
          Ranges.of(Each.Load->operand(Axis)) != Each.Elements[Axis])
        return true;
    }
    return false;
  });
}

void peelEdges(Module &M) {
  Simplifier Simplify(M);
  auto Peel = [&](const Equation &Piece) {
    bool IsWorthIt = elementCount(Piece.Domain) > 1 && readsPastAnEdge(Piece);
    return IsWorthIt ? cutByPosition(Piece, MostPieces, Simplify) : std::vector{Piece};
  };
  for (Variable *Var : M.Variables)
    for (std::vector<Equation> *Pieces : {&Var->Value, &Var->Next})
      if (!Var->Axes.empty())
        cutEach(*Pieces, Peel);
}

} // namespace xmilec
