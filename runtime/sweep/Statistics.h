//===- Statistics.h - Streamed statistics that do not depend on order -*- C++ -*-===//
//
// Runs are the leaves of one binary tree, fixed by their numbers. A node sums up 2^level runs and
// is made only from its two children, so it has the same bits whichever thread, shard or rank made
// them, and when. A Statistics holds the highest nodes that the runs seen so far complete.
//
// For quantiles, a node keeps a sorted sample of each cell, whose items stand for equally many
// runs. When two children have more items than their parent's capacity, it keeps every other one,
// from the first or the second by a hash of its place. That shifts any rank by at most one old
// weight, as often up as down. The capacity halves every three levels below the root, which bounds
// both the memory and, by Hoeffding's inequality, the sum of the shifts, whatever the values are.
// This is the KLL sketch (Karnin, Lang and Liberty, 2016) on a fixed tree.
//
//===----------------------------------------------------------------------===//

#ifndef XMILEC_RUNTIME_SWEEP_STATISTICS_H
#define XMILEC_RUNTIME_SWEEP_STATISTICS_H

#include "runtime/sweep/Piece.h"
#include "runtime/sweep/Words.h"

#include <map>
#include <memory>
#include <span>
#include <vector>

namespace xmilec::sweep {

/// A sweep of at most this many runs keeps every value, and has exact quantiles.
constexpr uint64_t MaxExactRuns = 10'000;

struct TreeShape {
  size_t Cells = 0;
  /// Of the whole sweep, whatever part is at hand.
  uint64_t Runs = 0;
  bool HasQuantiles = false;

  size_t groups() const { return (Cells + GroupSize - 1) / GroupSize; }
  /// The most items that a node keeps for each cell.
  size_t capacity(unsigned Level) const;
  /// About the most memory that Count runs in a row take.
  double bytesFor(uint64_t Count) const;
  /// Sets aside the most that the samples of a whole sweep can take, which is the same for any
  /// number of runs. A sweep of hours then cannot run out of memory near its end.
  void reserve() const;
};

struct CellSummary {
  uint64_t Count = 0;
  double Mean = 0;
  /// Divides by Count - 1.
  double Deviation = 0;
  double Min = 0;
  double Max = 0;
  std::vector<double> Quantiles;
};

/// Copies are cheap, since nodes are shared and never change.
class Statistics {
public:
  explicit Statistics(TreeShape Shape, const VectorKernels &Kernels = hostKernels())
      : Shape(Shape), Kernels(&Kernels) {}

  /// Adds leaves First to First + Count - 1. Cell c of the i-th is Tile[c * Stride + i], and the
  /// tile has whole groups of cells. Returns true if all values are finite.
  bool addRuns(uint64_t First, size_t Count, const double *Tile, size_t Stride);
  /// The two must share no run.
  void add(Statistics Other);

  /// Calls Use for each cell in turn. Quantiles are in per cent.
  void summarize(std::span<const double> Quantiles,
                 const std::function<void(size_t, const CellSummary &)> &Use) const;

  size_t bytes() const;
  /// Leaves this empty, and frees each node once it is written.
  void drain(WordWriter &Out);
  /// Adds what `drain` wrote.
  void read(WordReader &In);

private:
  struct Node {
    unsigned Level = 0;
    /// Each group's Moments.
    Piece Sums;
    std::vector<Piece> Pieces;
  };

  Node makeNode(unsigned Level) const;
  void insert(uint64_t First, Node Added);
  Node join(uint64_t First, Node Left, Node Right) const;
  Node readNode(WordReader &In, unsigned Level) const;

  TreeShape Shape;
  const VectorKernels *Kernels;
  /// By first leaf.
  std::map<uint64_t, Node> Nodes;
};

} // namespace xmilec::sweep

#endif
