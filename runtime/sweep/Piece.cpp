//===- Piece.cpp - Some numbers for every cell, in slabs ------------------===//

#include "runtime/sweep/Piece.h"

#include <mutex>
#include <sys/mman.h>
#include <utility>

namespace xmilec::sweep {
namespace {

/// Room for whole groups of any power of two of items up to 2,048, with their headers.
constexpr size_t SlabPacks = 2048 + 2048 / MaxTileRuns * FoldedHeader;
constexpr size_t HugePageBytes = size_t(2) << 20;

/// Unlike `aligned_alloc`, it gives back the slack, which would count against `ulimit -v`.
std::shared_ptr<Pack[]> allocateHugePages(size_t Bytes) {
  Bytes = (Bytes + HugePageBytes - 1) / HugePageBytes * HugePageBytes;
  void *Mapped = mmap(nullptr, Bytes + HugePageBytes, PROT_READ | PROT_WRITE,
                      MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (Mapped == MAP_FAILED)
    throw std::bad_alloc();
  size_t Before = -reinterpret_cast<uintptr_t>(Mapped) % HugePageBytes;
  char *Block = static_cast<char *>(Mapped) + Before;
  if (Before > 0)
    munmap(Mapped, Before);
  munmap(Block + Bytes, HugePageBytes - Before);
  madvise(Block, Bytes, MADV_HUGEPAGE);
  return {reinterpret_cast<Pack *>(Block), [Bytes](Pack *Used) { munmap(Used, Bytes); }};
}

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
    Pack *Block = Blocks.emplace_back(allocateHugePages(BlockBytes)).get();
    for (size_t I = BlockBytes / sizeof(Pack) / SlabPacks; I-- > 0;)
      Free = new (Block + I * SlabPacks) Link{Free};
  }

  static constexpr size_t BlockBytes = 2 * HugePageBytes;
  std::mutex Mutex;
  Link *Free = nullptr;
  std::vector<std::shared_ptr<Pack[]>> Blocks;
};

SlabPool &pool() {
  static SlabPool Pool;
  return Pool;
}

} // namespace

std::shared_ptr<Pack[]> allocatePacks(size_t Count) {
  if (Count * sizeof(Pack) >= HugePageBytes)
    return allocateHugePages(Count * sizeof(Pack));
  // The aligned forms of `new` leave gaps that the heap cannot use again.
  size_t Bytes = (Count + 1) * sizeof(Pack);
  std::shared_ptr<char[]> Block(new char[Bytes]);
  void *Start = Block.get();
  std::align(alignof(Pack), Count * sizeof(Pack), Start, Bytes);
  return {std::move(Block), static_cast<Pack *>(Start)};
}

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
    Slab = allocatePacks(Packs);
  else
    Slab.reset(pool().take(), [](Pack *Used) { pool().giveBack(Used); });
}

void Piece::dropSlab(size_t Group) {
  if ((Group + 1) % GroupsPerSlab == 0)
    Slabs[Group / GroupsPerSlab].reset();
}

} // namespace xmilec::sweep
