//===- Query.cpp - Array builtins on the items of a container -------------===//

#include "runtime/core/Query.h"

#include "runtime/core/Containers.h"
#include "runtime/core/OperationCodes.h"

#include <cmath>
#include <numeric>

namespace xmilec::runtime {

/// NaN comes last, so that the order is total.
static bool comesBefore(double A, double B) {
  return A < B || (std::isnan(B) && !std::isnan(A));
}

/// The position from 1 of the item with this rank, in a stable ascending order. Ties may be null.
static double findRank(Instance &Run, double Rank, const double *Items, const double *Ties,
                       int64_t Count, int64_t Stride, double Fallback) {
  if (!(Rank >= 1 && Rank < double(Count + 1)))
    return Fallback;
  Buffer<int64_t> &Order = Run.containers().Positions;
  if (!Order.resize(Count)) {
    Run.fail(-1, OutOfMemory);
    return NaN;
  }
  std::iota(Order.begin(), Order.end(), 0);
  int64_t *Wanted = Order.begin() + int64_t(Rank) - 1;
  std::nth_element(Order.begin(), Wanted, Order.end(), [&](int64_t A, int64_t B) {
    for (const double *Keys : {Items, Ties}) {
      if (Keys && comesBefore(Keys[A * Stride], Keys[B * Stride]))
        return true;
      if (Keys && comesBefore(Keys[B * Stride], Keys[A * Stride]))
        return false;
    }
    return A < B;
  });
  return double(*Wanted + 1);
}

static double deviation(const double *Items, int64_t Count) {
  double Mean = std::accumulate(Items, Items + Count, 0.0) / double(Count);
  double Squares = 0;
  for (int64_t I = 0; I < Count; ++I)
    Squares += (Items[I] - Mean) * (Items[I] - Mean);
  return std::sqrt(Squares / double(Count));
}

double answerQuery(const Operands &Call, int64_t First, int64_t Lane, const double *Items,
                   int64_t Count) {
  double Position = Call.at(First + 1, Lane);
  double Fallback = Call.at(First + 2, Lane);
  const double *End = Items + Count;
  switch (abi::Query(int(Call.at(First, Lane)))) {
  case abi::Query::Item:
    return Position >= 1 && Position < double(Count + 1) ? Items[int64_t(Position) - 1] : Fallback;
  case abi::Query::Size:
    return double(Count);
  case abi::Query::Sum:
    return std::accumulate(Items, End, 0.0);
  case abi::Query::Product:
    return std::accumulate(Items, End, 1.0, [](double A, double B) { return A * B; });
  case abi::Query::Min:
    return Count ? *std::min_element(Items, End) : Fallback;
  case abi::Query::Max:
    return Count ? *std::max_element(Items, End) : Fallback;
  case abi::Query::Mean:
    return Count ? std::accumulate(Items, End, 0.0) / double(Count) : Fallback;
  case abi::Query::StdDev:
    return Count ? deviation(Items, Count) : Fallback;
  case abi::Query::Rank:
    return findRank(Call.Run, Position, Items, nullptr, Count, 1, Fallback);
  }
  return NaN;
}

} // namespace xmilec::runtime

using namespace xmilec;
using namespace xmilec::runtime;

void xr_rank(abi::Frame *F, const abi::Call *C) {
  Operands Call(F, C);
  int64_t Count = (Call.Count - 1) / 2;
  // Take the room now, so that a rank that only comes into range later allocates nothing.
  (void)Call.Run.containers().Positions.reserve(Count);
  for (int64_t Lane = 0; Lane < Call.Width; ++Lane)
    Call.Result[Lane] = findRank(Call.Run, Call.at(0, Lane), Call.row(1) + Lane,
                                 Call.row(1 + Count) + Lane, Count, Call.Width, NaN);
}
