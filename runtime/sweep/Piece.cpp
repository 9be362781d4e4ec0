//===- Piece.cpp - A sample of every cell, stored in slabs ----------------===//

#include "runtime/sweep/Piece.h"

#include <cstdlib>
#include <mutex>
#include <sys/mman.h>
#include <utility>

namespace xmilec::sweep {
namespace {

/// Room for whole groups of any power of two of items up to 2,048, with their headers.
constexpr size_t SlabPacks = 2048 + 2048 / MaxTileRuns * FoldedHeader;
constexpr size_t HugePageBytes = size_t(2) << 20;

/// Like the heap, it serves the whole process and keeps what it has had.
class SlabPool {
public:
  Pack *take() {
    std::lock_guard Lock(Mutex);
    if (!Free)
      grow();
    return reinterpret_cast<Pack *>(std::exchange(Free, Free->Next));
  }

  void giveBack(Pack *Slab) {
    std::lock_guard Lock(Mutex);
    Free = new (Slab) Link{Free};
  }

  void reserve(size_t Bytes) {
    std::lock_guard Lock(Mutex);
    while (Blocks.size() * BlockBytes < Bytes)
      grow();
  }

private:
  struct Link {
    Link *Next;
  };

  void grow() {
    auto *Block = static_cast<Pack *>(std::aligned_alloc(HugePageBytes, BlockBytes));
    if (!Block)
      throw std::bad_alloc();
    madvise(Block, BlockBytes, MADV_HUGEPAGE);
    Blocks.emplace_back(Block, std::free);
    for (size_t I = BlockBytes / sizeof(Pack) / SlabPacks; I-- > 0;)
      Free = new (Block + I * SlabPacks) Link{Free};
  }

  static constexpr size_t BlockBytes = 2 * HugePageBytes;
  std::mutex Mutex;
  Link *Free = nullptr;
  std::vector<std::unique_ptr<void, void (*)(void *)>> Blocks;
};

SlabPool &pool() {
  static SlabPool Pool;
  return Pool;
}

} // namespace

void reserveSlabs(size_t Bytes) {
  pool().reserve(Bytes);
}

Piece::Piece(size_t Groups, size_t Size, bool IsRaw)
    : Groups(Groups), Size(Size), IsRaw(IsRaw),
      GroupsPerSlab(std::max<size_t>(1, SlabPacks / packsPerGroup())),
      Slabs((Groups + GroupsPerSlab - 1) / GroupsPerSlab) {}

void Piece::makeSlab(size_t Group) {
  if (Group % GroupsPerSlab != 0)
    return;
  size_t Packs = slabGroups(Group) * packsPerGroup();
  std::shared_ptr<Pack[]> &Slab = Slabs[Group / GroupsPerSlab];
  if (Packs > SlabPacks || Packs < SlabPacks * 3 / 4)
    Slab = allocateAligned<Pack>(Packs);
  else
    Slab.reset(pool().take(), [](Pack *Used) { pool().giveBack(Used); });
}

void Piece::dropSlab(size_t Group) {
  if ((Group + 1) % GroupsPerSlab == 0)
    Slabs[Group / GroupsPerSlab].reset();
}

} // namespace xmilec::sweep
