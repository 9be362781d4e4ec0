//===- Kernels.h - The inner loops of a sweep's statistics ------*- C++ -*-===//
//
// A cell is one variable at one time. Statistics work on groups of eight cells, one in each lane of
// a vector, whatever the lane width of the model. All variants give the same bits.
//
//===----------------------------------------------------------------------===//

#ifndef XMILEC_RUNTIME_SWEEP_VECTOR_KERNELS_H
#define XMILEC_RUNTIME_SWEEP_VECTOR_KERNELS_H

#include <cstddef>
#include <cstdint>

namespace xmilec::sweep {

constexpr size_t GroupSize = 8;
/// The most runs that `summarize` takes at once.
constexpr size_t MaxTileRuns = 64;

/// One number for each cell of a group.
struct alignas(64) Pack {
  double Lane[GroupSize];
};

/// Of the finite values alone. Sums are taken from the first value, so that an output such as
/// 288 ± 0.003 keeps its digits.
struct Moments {
  Pack Count;
  Pack Origin;
  /// Of each value less Origin.
  Pack Sum;
  /// Of each value less the mean, squared.
  Pack Squares;
  Pack Min;
  Pack Max;
};

/// The packs before a folded piece's items: the runs that an item stands for, and how many it has.
constexpr size_t WeightPack = 0;
constexpr size_t CountPack = 1;
constexpr size_t FoldedHeader = 2;

/// One group's part of a sample. A raw one has a value from each run, in any order; a folded one
/// has a header, and ascends. Infinity fills the places of values that are absent.
struct PieceView {
  const Pack *Data;
  size_t Size;
  bool IsRaw;
};

/// The packs of scratch space with which to fold pieces whose sizes add up to Items.
constexpr size_t foldScratch(size_t Items) {
  return Items + 4 * GroupSize;
}

struct VectorKernels {
  /// Copies Width lanes of each source to Out, Stride apart.
  void (*CopyRow)(const double *const *Sources, size_t Count, size_t Width, double *Out,
                  size_t Stride);
  /// Reads cell c of run r from Tile[c * Stride + r], for a power of two of runs. Writes each
  /// group's moments and, unless Raw is null, its raw piece. Returns true if all values are finite.
  bool (*Summarize)(const double *Tile, size_t Stride, size_t Runs, size_t Groups, Moments *Out,
                    Pack *Raw);
  void (*MergeMoments)(const Moments *Left, const Moments *Right, Moments *Out, size_t Groups);
  /// Makes one folded piece of Capacity items. While a cell has too many, it keeps every other one,
  /// starting from the first or the second as Coins decides.
  void (*Fold)(const PieceView *Pieces, size_t Count, size_t Capacity, uint64_t Coins,
               Pack *Scratch, Pack *Out);
};

extern const VectorKernels BaselineKernels;
extern const VectorKernels Avx2Kernels;
extern const VectorKernels Avx512Kernels;

/// The best that this CPU can run.
const VectorKernels &hostKernels();

} // namespace xmilec::sweep

#endif
