//===- Piece.h - Some numbers for every cell, in slabs ----------*- C++ -*-===//
//
// A large sweep makes and drops pieces all the time. If they came from the heap, it would either
// fragment or fault the same memory in again and again, which costs more than sorting does. So a
// piece is cut into slabs of one size, and a freed slab is the next to be used, while still in
// cache.
//
//===----------------------------------------------------------------------===//

#ifndef XMILEC_RUNTIME_SWEEP_PIECE_H
#define XMILEC_RUNTIME_SWEEP_PIECE_H

#include "runtime/sweep/vector/Kernels.h"

#include <memory>
#include <vector>

namespace xmilec::sweep {

/// Not filled with zeros.
std::shared_ptr<Pack[]> allocatePacks(size_t Count);

/// Takes memory for slabs from the system now, rather than as it is needed.
void reserveSlabs(size_t Bytes);

/// Copies share their slabs.
class Piece {
public:
  /// It has no storage until `makeSlab` is called.
  Piece(size_t Groups, size_t Size, bool IsRaw);

  /// Items for each cell.
  size_t size() const { return Size; }
  bool isRaw() const { return IsRaw; }
  size_t packsPerGroup() const { return Size + (IsRaw ? 0 : FoldedHeader); }
  /// The groups from this one to the end of its slab, which lie side by side.
  size_t slabGroups(size_t First) const {
    return std::min(GroupsPerSlab - First % GroupsPerSlab, Groups - First);
  }

  /// Gives storage to the slab that begins with this group, if one does.
  void makeSlab(size_t Group);
  /// Lets go of the slab that ends with this group, if one does.
  void dropSlab(size_t Group);

  Pack *at(size_t Group) const {
    return Slabs[Group / GroupsPerSlab].get() + Group % GroupsPerSlab * packsPerGroup();
  }
  PieceView view(size_t Group) const { return {at(Group), Size, IsRaw}; }

private:
  size_t Groups;
  size_t Size;
  bool IsRaw;
  size_t GroupsPerSlab;
  std::vector<std::shared_ptr<Pack[]>> Slabs;
};

} // namespace xmilec::sweep

#endif
