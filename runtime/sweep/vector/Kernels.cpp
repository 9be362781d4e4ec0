//===- Kernels.cpp - The inner loops of a sweep's statistics --------------===//
//
// This file is compiled once for each level of CPU. It must use no inline function that another
// file could share, the standard library's included, or the linker might pick the wrong copy.
//
//===----------------------------------------------------------------------===//

#include "runtime/sweep/vector/Kernels.h"

#include "runtime/sweep/Mix.h"

#define ALWAYS_INLINE [[gnu::always_inline]] inline

namespace xmilec::sweep {
namespace {

typedef double Vector __attribute__((vector_size(64), may_alias));
typedef int64_t Mask __attribute__((vector_size(64)));

constexpr double Infinity = __builtin_inf();

ALWAYS_INLINE Vector splat(double X) {
  return Vector{X, X, X, X, X, X, X, X};
}

ALWAYS_INLINE Vector load(const double *From) {
  Vector V;
  __builtin_memcpy(&V, From, sizeof V);
  return V;
}

ALWAYS_INLINE Vector least(Vector A, Vector B) {
  return B < A ? B : A;
}

ALWAYS_INLINE Vector greatest(Vector A, Vector B) {
  return B > A ? B : A;
}

ALWAYS_INLINE Mask isFinite(Vector V) {
  return V - V == 0;
}

ALWAYS_INLINE bool any(Mask M) {
  return (M[0] | M[1] | M[2] | M[3] | M[4] | M[5] | M[6] | M[7]) != 0;
}

Vector *vectors(Pack *Packs) {
  return reinterpret_cast<Vector *>(Packs);
}

const Vector *vectors(const Pack *Packs) {
  return reinterpret_cast<const Vector *>(Packs);
}

template <size_t Width>
void copyLanes(const double *const *Sources, size_t Count, double *Out, size_t Stride) {
  for (size_t I = 0; I < Count; ++I)
    __builtin_memcpy(Out + I * Stride, Sources[I], Width * sizeof(double));
}

void copyRow(const double *const *Sources, size_t Count, size_t Width, double *Out, size_t Stride) {
  if (Width % 16 == 0)
    for (size_t I = 0; I < Count; ++I)
      for (size_t Lane = 0; Lane < Width; Lane += 16)
        __builtin_memcpy(Out + I * Stride + Lane, Sources[I] + Lane, 16 * sizeof(double));
  else if (Width == 8)
    copyLanes<8>(Sources, Count, Out, Stride);
  else if (Width == 1)
    copyLanes<1>(Sources, Count, Out, Stride);
  else
    for (size_t I = 0; I < Count; ++I)
      __builtin_memcpy(Out + I * Stride, Sources[I], Width * sizeof(double));
}

// Moments. Runs are joined in pairs, then pairs of pairs, and so on. The quick way, for values that
// are all finite, does the very arithmetic of the general one.

/// Turns eight cells of eight runs into eight runs of eight cells.
ALWAYS_INLINE void transpose(const double *Tile, size_t Stride, Vector *Runs) {
  Vector Pairs[8];
  Vector Quads[8];
#pragma GCC unroll 4
  for (size_t I = 0; I < 8; I += 2) {
    Vector A = load(Tile + I * Stride);
    Vector B = load(Tile + (I + 1) * Stride);
    Pairs[I] = __builtin_shufflevector(A, B, 0, 8, 2, 10, 4, 12, 6, 14);
    Pairs[I + 1] = __builtin_shufflevector(A, B, 1, 9, 3, 11, 5, 13, 7, 15);
  }
#pragma GCC unroll 4
  for (size_t J = 0; J < 4; ++J) {
    size_t I = J / 2 * 4 + J % 2;
    Quads[I] = __builtin_shufflevector(Pairs[I], Pairs[I + 2], 0, 1, 8, 9, 4, 5, 12, 13);
    Quads[I + 2] = __builtin_shufflevector(Pairs[I], Pairs[I + 2], 2, 3, 10, 11, 6, 7, 14, 15);
  }
#pragma GCC unroll 4
  for (size_t I = 0; I < 4; ++I) {
    Runs[I] = __builtin_shufflevector(Quads[I], Quads[I + 4], 0, 1, 2, 3, 8, 9, 10, 11);
    Runs[I + 4] = __builtin_shufflevector(Quads[I], Quads[I + 4], 4, 5, 6, 7, 12, 13, 14, 15);
  }
}

struct __attribute__((may_alias)) Partial {
  Vector Count, Origin, Sum, Squares, Min, Max;
};
static_assert(sizeof(Partial) == sizeof(Moments));

ALWAYS_INLINE Partial join(const Partial &A, const Partial &B, Vector Ratio, Vector Factor) {
  Vector Moved = B.Sum + B.Count * (B.Origin - A.Origin);
  Vector Gap = Moved * Ratio - A.Sum;
  return {A.Count + B.Count,   A.Origin,
          A.Sum + Moved,       A.Squares + B.Squares + Gap * Gap * Factor,
          least(A.Min, B.Min), greatest(A.Max, B.Max)};
}

ALWAYS_INLINE Partial joinAny(const Partial &A, const Partial &B) {
  Partial Both = join(A, B, A.Count / B.Count, B.Count / (A.Count * (A.Count + B.Count)));
  Mask NoA = A.Count == 0;
  Mask NoB = B.Count == 0;
  Both.Origin = NoA ? B.Origin : A.Origin;
  Both.Sum = NoA ? B.Sum : NoB ? A.Sum : Both.Sum;
  Both.Squares = NoA ? B.Squares : NoB ? A.Squares : Both.Squares;
  return Both;
}

template <size_t Runs> ALWAYS_INLINE Partial reduceFinite(const Vector *V) {
  if constexpr (Runs == 2) {
    Vector Gap = V[1] - V[0];
    return {splat(2), V[0], Gap, Gap * Gap * 0.5, least(V[0], V[1]), greatest(V[0], V[1])};
  } else {
    return join(reduceFinite<Runs / 2>(V), reduceFinite<Runs / 2>(V + Runs / 2), splat(1),
                splat(1.0 / Runs));
  }
}

template <size_t Runs> ALWAYS_INLINE Partial reduceTile(const double *Tile, size_t Stride) {
  if constexpr (Runs == 8) {
    Vector V[8];
    transpose(Tile, Stride, V);
    return reduceFinite<8>(V);
  } else {
    return join(reduceTile<Runs / 2>(Tile, Stride), reduceTile<Runs / 2>(Tile + Runs / 2, Stride),
                splat(1), splat(1.0 / Runs));
  }
}

Partial reduceAny(const Vector *V, size_t Runs) {
  if (Runs > 1)
    return joinAny(reduceAny(V, Runs / 2), reduceAny(V + Runs / 2, Runs / 2));
  Mask Finite = isFinite(*V);
  Vector Zero = splat(0);
  return {
      Finite ? splat(1) : Zero,      Finite ? *V : Zero, Zero, Zero, Finite ? *V : splat(Infinity),
      Finite ? *V : splat(-Infinity)};
}

void gatherRuns(const double *Tile, size_t Stride, size_t Runs, Vector *Out) {
  for (size_t Run = 0; Run + 8 <= Runs; Run += 8)
    transpose(Tile + Run, Stride, Out + Run);
  for (size_t Run = 0; Runs < 8 && Run < Runs; ++Run)
    for (size_t Cell = 0; Cell < GroupSize; ++Cell)
      Out[Run][Cell] = Tile[Cell * Stride + Run];
}

/// Returns false, with Out unfinished, if a value is not finite.
bool summarizeQuickly(const double *Tile, size_t Stride, size_t Runs, Partial &Out) {
  if (Runs == 64)
    Out = reduceTile<64>(Tile, Stride);
  else if (Runs == 32)
    Out = reduceTile<32>(Tile, Stride);
  else if (Runs == 16)
    Out = reduceTile<16>(Tile, Stride);
  else if (Runs == 8)
    Out = reduceTile<8>(Tile, Stride);
  else
    return false;
  return !any(~isFinite(Out.Sum));
}

bool summarize(const double *Tile, size_t Stride, size_t Runs, size_t Groups, Moments *Out,
               Pack *Raw) {
  bool AllFinite = true;
  for (size_t Group = 0; Group < Groups; ++Group, Tile += GroupSize * Stride) {
    auto &Result = reinterpret_cast<Partial &>(Out[Group]);
    bool IsDone = summarizeQuickly(Tile, Stride, Runs, Result);
    if (IsDone && !Raw)
      continue;
    Vector Values[MaxTileRuns];
    gatherRuns(Tile, Stride, Runs, Values);
    if (!IsDone) {
      Result = reduceAny(Values, Runs);
      AllFinite &= !any(Result.Count != static_cast<double>(Runs));
    }
    // Adding 0 makes -0 into 0, so that the order of equal values cannot show.
    for (size_t Run = 0; Raw && Run < Runs; ++Run)
      vectors(Raw)[Group * Runs + Run] = isFinite(Values[Run]) ? Values[Run] + 0 : splat(Infinity);
  }
  return AllFinite;
}

void mergeMoments(const Moments *Left, const Moments *Right, Moments *Out, size_t Groups) {
  for (size_t Group = 0; Group < Groups; ++Group)
    reinterpret_cast<Partial &>(Out[Group]) =
        joinAny(reinterpret_cast<const Partial &>(Left[Group]),
                reinterpret_cast<const Partial &>(Right[Group]));
}

// Sorting, by Batcher's bitonic network: it has no branches on the data, so it sorts all eight
// cells at once. Sizes are multiples of 8.

template <bool Up> ALWAYS_INLINE void order(Vector &A, Vector &B) {
  Vector Low = least(A, B);
  Vector High = greatest(A, B);
  A = Up ? Low : High;
  B = Up ? High : Low;
}

template <bool Up, size_t Size> ALWAYS_INLINE void mergeInRegisters(Vector *V) {
  if constexpr (Size > 1) {
#pragma GCC unroll 4
    for (size_t I = 0; I < Size / 2; ++I)
      order<Up>(V[I], V[I + Size / 2]);
    mergeInRegisters<Up, Size / 2>(V);
    mergeInRegisters<Up, Size / 2>(V + Size / 2);
  }
}

template <bool Up, size_t Size> ALWAYS_INLINE void sortInRegisters(Vector *V) {
  if constexpr (Size > 1) {
    sortInRegisters<!Up, Size / 2>(V);
    sortInRegisters<Up, Size / 2>(V + Size / 2);
    mergeInRegisters<Up, Size>(V);
  }
}

/// Does several stages of a merge in one pass, on Ways items that are Step apart.
template <bool Up, size_t Ways, bool Sorts = false> void pass(Vector *Items, size_t Step) {
  for (size_t Start = 0; Start < Step; ++Start) {
    Vector V[Ways];
#pragma GCC unroll 8
    for (size_t I = 0; I < Ways; ++I)
      V[I] = Items[Start + I * Step];
    if constexpr (Sorts)
      sortInRegisters<Up, Ways>(V);
    else
      mergeInRegisters<Up, Ways>(V);
#pragma GCC unroll 8
    for (size_t I = 0; I < Ways; ++I)
      Items[Start + I * Step] = V[I];
  }
}

/// Sorts items that first go against the order and then with it.
template <bool Up> void mergeBitonic(Vector *Items, size_t Size) {
  if (size_t Lower = size_t(1) << (63 - __builtin_clzl(Size)); Lower != Size) {
    for (size_t I = 0; I + Lower < Size; ++I)
      order<Up>(Items[I], Items[I + Lower]);
    mergeBitonic<Up>(Items, Lower);
    return mergeBitonic<Up>(Items + Lower, Size - Lower);
  }
  size_t Part = Size >= 64 || Size == 8 ? Size / 8 : 8;
  if (Size == 16)
    pass<Up, 2>(Items, Part);
  else if (Size == 32)
    pass<Up, 4>(Items, Part);
  else
    pass<Up, 8>(Items, Part);
  for (size_t Start = 0; Part > 1 && Start < Size; Start += Part)
    if (Part == 8)
      pass<Up, 8>(Items + Start, 1);
    else
      mergeBitonic<Up>(Items + Start, Part);
}

template <bool Up> void sort(Vector *Items, size_t Size) {
  if (Size == 8)
    return pass<Up, 8, true>(Items, 1);
  size_t Half = Size / 16 * 8;
  sort<!Up>(Items, Half);
  sort<Up>(Items + Half, Size - Half);
  mergeBitonic<Up>(Items, Size);
}

// Folding.

/// Ascending items in scratch space. Cells with fewer than Size have infinities after theirs.
struct Sample {
  Vector Weight;
  Vector Count;
  Vector *Items;
  size_t Size;

  void padToEights() {
    while (Size % 8 != 0)
      Items[Size++] = splat(Infinity);
  }

  /// In the chosen cells, keeps every other item at twice the weight.
  void halve(Mask Chosen, size_t First) {
    size_t Kept = 0;
    size_t Longest = 0;
    for (size_t Cell = 0; Cell < GroupSize; ++Cell) {
      auto Had = static_cast<size_t>(Count[Cell]);
      size_t Has = Chosen[Cell] ? (Had + 1 - First) / 2 : Had;
      Count[Cell] = static_cast<double>(Has);
      Longest = Has > Longest ? Has : Longest;
    }
    for (; 2 * Kept + First < Size; ++Kept)
      Items[Kept] = Chosen ? Items[2 * Kept + First] : Items[Kept];
    for (; Kept < Longest; ++Kept)
      Items[Kept] = Chosen ? splat(Infinity) : Items[Kept];
    Size = Longest;
    Weight = Chosen ? Weight * 2 : Weight;
  }

  void raiseTo(Vector Target, uint64_t Coins) {
    Weight = Count == 0 ? Target : Weight;
    for (int Round = 0; Round < 64 && any(Weight < Target); ++Round, Coins >>= 1)
      halve(Weight < Target, Coins & 1);
  }
};

Sample sortRaw(const PieceView *Pieces, size_t Count, Vector *Scratch) {
  Sample All{splat(1), splat(0), Scratch, 0};
  for (const PieceView *Piece = Pieces; Piece != Pieces + Count; ++Piece)
    for (size_t I = 0; Piece->IsRaw && I < Piece->Size; ++I) {
      Vector Item = vectors(Piece->Data)[I];
      All.Items[All.Size++] = Item;
      All.Count += Item < Infinity ? splat(1) : splat(0);
    }
  size_t Size = All.Size;
  All.padToEights();
  if (Size > 0)
    sort<true>(All.Items, All.Size);
  All.Size = Size;
  return All;
}

void absorb(Sample &All, const PieceView &Piece, uint64_t Coins) {
  const Vector *From = vectors(Piece.Data);
  Vector Target = greatest(All.Weight, From[WeightPack]);
  All.raiseTo(Target, Coins);
  Sample Next{From[WeightPack], From[CountPack], All.Items + All.Size, Piece.Size};
  for (size_t I = 0; I < Piece.Size; ++I)
    Next.Items[I] = From[FoldedHeader + I];
  Next.raiseTo(Target, mix(Coins));
  All.Count += Next.Count;
  for (size_t I = 0; I < All.Size / 2; ++I) {
    Vector Item = All.Items[I];
    All.Items[I] = All.Items[All.Size - 1 - I];
    All.Items[All.Size - 1 - I] = Item;
  }
  size_t Size = All.Size += Next.Size;
  All.padToEights();
  if (Size != Next.Size)
    mergeBitonic<true>(All.Items, All.Size);
  All.Size = Size;
}

void fold(const PieceView *Pieces, size_t Count, size_t Capacity, uint64_t Coins, Pack *Scratch,
          Pack *Out) {
  Sample All = sortRaw(Pieces, Count, vectors(Scratch));
  // Later pieces are no heavier than earlier ones, so from the back the least is thrown away.
  for (size_t I = Count; I-- > 0;)
    if (!Pieces[I].IsRaw) {
      Coins = mix(mix(Coins));
      absorb(All, Pieces[I], Coins);
    }
  auto Limit = static_cast<double>(Capacity);
  for (Coins = mix(~Coins); any(All.Count > Limit); Coins >>= 1)
    All.halve(All.Count > Limit, Coins & 1);
  vectors(Out)[WeightPack] = All.Weight;
  vectors(Out)[CountPack] = All.Count;
  for (size_t I = 0; I < Capacity; ++I)
    vectors(Out)[FoldedHeader + I] = I < All.Size ? All.Items[I] : splat(Infinity);
}

} // namespace

const VectorKernels XMILEC_KERNELS = {copyRow, summarize, mergeMoments, fold};

} // namespace xmilec::sweep
