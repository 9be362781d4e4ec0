//===- Cutting.h - Cuts an equation's box into smaller ones -----*- C++ -*-===//
//
// The pieces are simplified, each for its own box.
//
//===----------------------------------------------------------------------===//

#ifndef XMILEC_LIB_TRANSFORMS_CUTTING_H
#define XMILEC_LIB_TRANSFORMS_CUTTING_H

#include "Simplifier.h"

namespace xmilec {

/// Cuts where a test of position changes its answer, or a shifted subscript leaves its range.
/// An equation that would fall into more than MostPieces stays whole.
std::vector<ir::Equation> cutByPosition(const ir::Equation &Piece, size_t MostPieces,
                                        Simplifier &Simplify);

/// Cuts at every index of the axes whose bits are set.
std::vector<ir::Equation> cutAlong(const ir::Equation &Piece, uint32_t Axes, Simplifier &Simplify);

/// Replaces each equation by what Cut gives for it.
template <class Cutter> void cutEach(std::vector<ir::Equation> &Pieces, Cutter Cut) {
  std::vector<ir::Equation> Smaller;
  for (const ir::Equation &Piece : Pieces)
    for (ir::Equation &Part : Cut(Piece))
      Smaller.push_back(std::move(Part));
  Pieces = std::move(Smaller);
}

} // namespace xmilec

#endif
