//===- Statistics.cpp - Streamed statistics that do not depend on order ---===//

#include "runtime/sweep/Statistics.h"

#include "runtime/core/Kernels.h"
#include "runtime/sweep/Mix.h"

#include <algorithm>
#include <bit>
#include <cmath>

namespace xmilec::sweep {
namespace {

/// The capacity just below the root. A rank's error has a standard deviation of under 1 in this.
constexpr size_t TopCapacity = 2048;
constexpr unsigned LevelsPerHalving = 3;
/// For each cell: one node of each level, and some to spare for the chunks in hand.
constexpr size_t MostItems = (2 + LevelsPerHalving) * TopCapacity + TopCapacity / 2;

/// Folds the same pieces for one group after another.
class Compactor {
public:
  Compactor(const VectorKernels &Kernels, const std::vector<Piece> &Pieces)
      : Kernels(Kernels), Pieces(Pieces) {
    for (const Piece &Each : Pieces)
      Items += Each.size();
  }

  size_t items() const { return Items; }

  void fold(size_t Group, size_t Capacity, uint64_t Coins, Pack *Out) {
    if (!Scratch)
      Scratch = allocatePacks(foldScratch(Items));
    Views.clear();
    for (const Piece &Each : Pieces)
      Views.push_back(Each.view(Group));
    Kernels.Fold(Views.data(), Views.size(), Capacity, Coins, Scratch.get(), Out);
  }

private:
  const VectorKernels &Kernels;
  const std::vector<Piece> &Pieces;
  std::vector<PieceView> Views;
  std::shared_ptr<Pack[]> Scratch;
  size_t Items = 0;
};

Moments *momentsAt(const Piece &Sums, size_t Group) {
  return reinterpret_cast<Moments *>(Sums.at(Group));
}

void drainPiece(Piece &Part, size_t Groups, WordWriter &Out) {
  for (size_t Group = 0; Group < Groups; Group += Part.slabGroups(Group)) {
    Out.write(Part.at(Group), Part.slabGroups(Group) * Part.packsPerGroup() * sizeof(Pack));
    Part.dropSlab(Group + Part.slabGroups(Group) - 1);
  }
}

void readPiece(Piece &Part, size_t Groups, WordReader &In) {
  for (size_t Group = 0; Group < Groups; Group += Part.slabGroups(Group)) {
    Part.makeSlab(Group);
    In.read(Part.at(Group), Part.slabGroups(Group) * Part.packsPerGroup() * sizeof(Pack));
  }
}

/// Sample is a folded piece.
double findQuantile(const Pack *Sample, size_t Lane, double Share) {
  double Count = Sample[CountPack].Lane[Lane];
  auto Item = [&](double Index) {
    return Sample[FoldedHeader + static_cast<size_t>(std::min(Index, Count - 1))].Lane[Lane];
  };
  if (Sample[WeightPack].Lane[Lane] > 1)
    return Item(Share * Count);
  // With every value at hand, interpolate as NumPy and R do.
  double Position = Share * (Count - 1);
  double Fraction = Position - std::floor(Position);
  double Low = Item(Position);
  double High = Item(Position + 1);
  if (std::isinf(High - Low))
    return std::lerp(Low, High, Fraction);
  return Fraction < 0.5 ? Low + (High - Low) * Fraction : High - (High - Low) * (1 - Fraction);
}

void describeCell(const Moments &Sums, const Pack *Sample, size_t Lane,
                  std::span<const double> Quantiles, CellSummary &Out) {
  double Count = Sums.Count.Lane[Lane];
  bool IsEmpty = !(Count > 0);
  Out.Count = IsEmpty ? 0 : static_cast<uint64_t>(Count);
  Out.Min = IsEmpty ? NAN : Sums.Min.Lane[Lane];
  Out.Max = IsEmpty ? NAN : Sums.Max.Lane[Lane];
  Out.Mean = Sums.Origin.Lane[Lane] + Sums.Sum.Lane[Lane] / Count;
  Out.Deviation = Count > 1 ? std::sqrt(Sums.Squares.Lane[Lane] / (Count - 1)) : NAN;
  Out.Quantiles.clear();
  for (double Percent : Quantiles)
    Out.Quantiles.push_back(IsEmpty || Percent == 0 ? Out.Min
                            : Percent == 100        ? Out.Max
                                                    : findQuantile(Sample, Lane, Percent / 100));
}

} // namespace

const VectorKernels &hostKernels() {
  abi::CpuLevel Level = runtime::hostCpuLevel();
  return Level == abi::CpuLevel::Avx512 ? Avx512Kernels
         : Level == abi::CpuLevel::Avx2 ? Avx2Kernels
                                        : BaselineKernels;
}

size_t TreeShape::capacity(unsigned Level) const {
  auto Height = static_cast<unsigned>(std::bit_width(Runs - 1));
  size_t All = size_t(1) << Level;
  if (!HasQuantiles || Runs <= MaxExactRuns)
    return HasQuantiles ? All : 0;
  if (Level >= Height)
    return 2 * TopCapacity;
  return std::min(All, std::max(MaxTileRuns, TopCapacity >> (Height - Level) / LevelsPerHalving));
}

double TreeShape::bytesFor(uint64_t Count) const {
  auto Levels = static_cast<unsigned>(std::bit_width(Count));
  size_t Items = 0;
  for (unsigned Level = 0; Level < Levels; ++Level)
    Items += capacity(Level);
  if (HasQuantiles && Count == Runs)
    Items = MostItems;
  size_t Nodes = Levels > 6 ? Levels - 4 : 3;
  size_t Bytes = std::min<size_t>(Items, Count) * sizeof(Pack) + Nodes * sizeof(Moments);
  return static_cast<double>(groups()) * static_cast<double>(Bytes);
}

void TreeShape::reserve() const {
  if (HasQuantiles && Runs > 8 * MaxExactRuns)
    reserveSlabs(groups() * MostItems * sizeof(Pack));
}

Statistics::Node Statistics::makeNode(unsigned Level) const {
  return {Level, Piece(Shape.groups(), sizeof(Moments) / sizeof(Pack), /*IsRaw=*/true)};
}

bool Statistics::addRuns(uint64_t First, size_t Count, const double *Tile, size_t Stride) {
  bool AllFinite = true;
  while (Count > 0) {
    unsigned Level = std::countr_zero(First | std::bit_floor(Count) | MaxTileRuns);
    size_t Runs = size_t(1) << Level;
    Node Leaves = makeNode(Level);
    Piece *Raw =
        Shape.HasQuantiles ? &Leaves.Pieces.emplace_back(Shape.groups(), Runs, true) : nullptr;
    for (size_t Group = 0, Groups = 0; Group < Shape.groups(); Group += Groups) {
      Groups = std::min(Leaves.Sums.slabGroups(Group), Raw ? Raw->slabGroups(Group) : SIZE_MAX);
      Leaves.Sums.makeSlab(Group);
      if (Raw)
        Raw->makeSlab(Group);
      AllFinite &=
          Kernels->Summarize(Tile + Group * GroupSize * Stride, Stride, Runs, Groups,
                             momentsAt(Leaves.Sums, Group), Raw ? Raw->at(Group) : nullptr);
    }
    insert(First, std::move(Leaves));
    First += Runs;
    Tile += Runs;
    Count -= Runs;
  }
  return AllFinite;
}

void Statistics::add(Statistics Other) {
  for (auto &[First, Each] : Other.Nodes)
    insert(First, std::move(Each));
}

void Statistics::insert(uint64_t First, Node Added) {
  while (true) {
    uint64_t Runs = uint64_t(1) << Added.Level;
    auto Sibling = Nodes.find(First ^ Runs);
    if (Sibling == Nodes.end() || Sibling->second.Level != Added.Level)
      break;
    Node Other = std::move(Nodes.extract(Sibling).mapped());
    if (First & Runs)
      std::swap(Added, Other);
    First &= ~Runs;
    Added = join(First, std::move(Added), std::move(Other));
  }
  Nodes.emplace(First, std::move(Added));
}

Statistics::Node Statistics::join(uint64_t First, Node Left, Node Right) const {
  Node Parent = makeNode(Left.Level + 1);
  for (size_t Group = 0, Groups = 0; Group < Shape.groups(); Group += Groups) {
    Groups = Parent.Sums.slabGroups(Group);
    Parent.Sums.makeSlab(Group);
    Kernels->MergeMoments(momentsAt(Left.Sums, Group), momentsAt(Right.Sums, Group),
                          momentsAt(Parent.Sums, Group), Groups);
    Left.Sums.dropSlab(Group + Groups - 1);
    Right.Sums.dropSlab(Group + Groups - 1);
  }
  Parent.Pieces = std::move(Left.Pieces);
  std::ranges::move(Right.Pieces, std::back_inserter(Parent.Pieces));
  Compactor Both(*Kernels, Parent.Pieces);
  size_t Capacity = Shape.capacity(Parent.Level);
  if (Both.items() <= Capacity)
    return Parent;
  Piece Folded(Shape.groups(), Capacity, /*IsRaw=*/false);
  uint64_t Coins = mix(First << 6 | Parent.Level);
  for (size_t Group = 0; Group < Shape.groups(); ++Group) {
    Folded.makeSlab(Group);
    Both.fold(Group, Capacity, Coins, Folded.at(Group));
    for (Piece &Used : Parent.Pieces)
      Used.dropSlab(Group);
  }
  Parent.Pieces.clear();
  Parent.Pieces.push_back(std::move(Folded));
  return Parent;
}

void Statistics::summarize(std::span<const double> Quantiles,
                           const std::function<void(size_t, const CellSummary &)> &Use) const {
  std::vector<Piece> Pieces;
  for (const auto &[First, Each] : Nodes)
    Pieces.insert(Pieces.end(), Each.Pieces.begin(), Each.Pieces.end());
  Compactor All(*Kernels, Pieces);
  std::vector<Pack> Sample(FoldedHeader + All.items());
  CellSummary Summary;
  for (size_t Group = 0; Group < Shape.groups() && !Nodes.empty(); ++Group) {
    Moments Sums = *momentsAt(Nodes.begin()->second.Sums, Group);
    for (auto Each = std::next(Nodes.begin()); Each != Nodes.end(); ++Each)
      Kernels->MergeMoments(&Sums, momentsAt(Each->second.Sums, Group), &Sums, 1);
    if (Shape.HasQuantiles)
      All.fold(Group, All.items(), 0, Sample.data());
    for (size_t Lane = 0; Lane < GroupSize && Group * GroupSize + Lane < Shape.Cells; ++Lane) {
      describeCell(Sums, Sample.data(), Lane, Quantiles, Summary);
      Use(Group * GroupSize + Lane, Summary);
    }
  }
}

size_t Statistics::bytes() const {
  size_t PerGroup = Nodes.size() * sizeof(Moments);
  for (const auto &[First, Each] : Nodes)
    for (const Piece &Part : Each.Pieces)
      PerGroup += Part.packsPerGroup() * sizeof(Pack);
  return PerGroup * Shape.groups();
}

void Statistics::drain(WordWriter &Out) {
  Out.word(Shape.Cells);
  Out.word(Nodes.size());
  for (; !Nodes.empty(); Nodes.erase(Nodes.begin())) {
    auto &[First, Each] = *Nodes.begin();
    Out.word(First);
    Out.word(Each.Level);
    drainPiece(Each.Sums, Shape.groups(), Out);
    Out.word(Each.Pieces.size());
    for (Piece &Part : Each.Pieces) {
      Out.word(Part.size());
      Out.word(Part.isRaw());
      drainPiece(Part, Shape.groups(), Out);
    }
  }
}

Statistics::Node Statistics::readNode(WordReader &In, unsigned Level) const {
  Node Read = makeNode(Level);
  readPiece(Read.Sums, Shape.groups(), In);
  size_t Room = Shape.capacity(Level);
  for (uint64_t Left = In.word(); Left > 0; --Left) {
    uint64_t Size = In.word();
    In.expect(Size > 0 && Size <= Room);
    Room -= Size;
    Piece &Part = Read.Pieces.emplace_back(Shape.groups(), Size, In.word() != 0);
    readPiece(Part, Shape.groups(), In);
    // Counts become indices, so they cannot wait for the checksum.
    for (size_t Group = 0; !Part.isRaw() && Group < Shape.groups(); ++Group)
      for (double Count : Part.at(Group)[CountPack].Lane)
        In.expect(Count >= 0 && Count <= static_cast<double>(Size));
  }
  In.expect(Room == 0);
  return Read;
}

void Statistics::read(WordReader &In) {
  In.expect(In.word() == Shape.Cells);
  for (uint64_t Left = In.word(); Left > 0; --Left) {
    uint64_t First = In.word();
    uint64_t Level = In.word();
    In.expect(First < Shape.Runs &&
              Level < static_cast<uint64_t>(std::bit_width(Shape.Runs - First)) &&
              First % (uint64_t(1) << Level) == 0);
    insert(First, readNode(In, static_cast<unsigned>(Level)));
  }
}

} // namespace xmilec::sweep
