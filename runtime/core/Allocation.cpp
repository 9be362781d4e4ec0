//===- Allocation.cpp - Sharing out a supply by priority ------------------===//
//
// A claimant gets want * F((priority - level) / width), which falls as the level rises. The level
// at which the shares add up to the supply is found by Newton's method, kept inside a bracket. All
// lanes iterate together, and each stops changing when it has converged.
//
//===----------------------------------------------------------------------===//

#include "runtime/core/Operands.h"
#include "runtime/core/Special.h"
#include "runtime/core/Vectors.h"

#include <cmath>
#include <numbers>

namespace xmilec::runtime {
namespace {

constexpr double Uniform = 1;
constexpr double Triangular = 2;
constexpr double Normal = 3;
constexpr double Laplace = 4;
constexpr int MaxIterations = 200;
/// As a share of the supply.
constexpr double Tolerance = 1e-13;

template <class V> struct Share {
  V Value;
  /// Its slope with respect to the priority.
  V Slope;
};

/// The shapes that need the maths library, and unknown ones.
void smoothShare(double Z, double Shape, double &Value, double &Density) {
  if (Shape == Normal) {
    Value = normalCdf(Z);
    Density = std::exp(-Z * Z / 2) * (std::numbers::inv_sqrtpi / std::numbers::sqrt2);
  } else if (Shape == Laplace) {
    Density = std::exp(-std::fabs(Z)) / 2;
    Value = Z < 0 ? Density : 1 - Density;
  } else if (Shape != Uniform && Shape != Triangular) {
    Value = NaN;
  }
}

template <class V> XR_INLINE inline Share<V> shareAt(V Level, V Priority, V Width, V Shape) {
  V Step = Priority >= Level ? splat<V>(Infinity) : splat<V>(-Infinity);
  V Z = Width <= 0 ? Step : (Priority - Level) / Width;
  V Inside = Z < -0.5 ? splat<V>(-0.5) : Z > 0.5 ? splat<V>(0.5) : Z;
  V ToEdge = 0.5 - (Inside < 0 ? -Inside : Inside);
  V Corner = 2 * ToEdge * ToEdge;
  V Value = Shape == Uniform ? Inside + 0.5 : Inside < 0 ? Corner : 1 - Corner;
  V Density = Shape == Uniform ? (Inside == Z ? splat<V>(1) : V{}) : 4 * ToEdge;
  if (any(Shape != Uniform && Shape != Triangular)) {
    double Lanes[4][LanesOf<V>];
    store(Lanes[0], Z);
    store(Lanes[1], Shape);
    store(Lanes[2], Value);
    store(Lanes[3], Density);
    for (int64_t I = 0; I < LanesOf<V>; ++I)
      smoothShare(Lanes[0][I], Lanes[1][I], Lanes[2][I], Lanes[3][I]);
    Value = load<V>(Lanes[2]);
    Density = load<V>(Lanes[3]);
  }
  return {Value, Width <= 0 ? V{} : Density / Width};
}

template <class V> XR_INLINE inline V solveLevel(const Operands &Call, int64_t Lane) {
  int64_t Claimants = (Call.Count - 1) / 4;
  enum { Want, Priority, Width, Shape };
  auto field = [&](int64_t Field, int64_t Claimant)
                   XR_INLINE { return load<V>(Call.row(1 + Field * Claimants + Claimant) + Lane); };

  V Supply = load<V>(Call.row(0) + Lane);
  V Total = {};
  V Weighted = {};
  V Low = splat<V>(Infinity);
  V High = splat<V>(-Infinity);
  for (int64_t I = 0; I < Claimants; ++I) {
    // Beyond this the share is 0 or 1, as far as a double can tell.
    V Reach = field(Width, I) * (field(Shape, I) < Normal ? splat<V>(0.5) : splat<V>(40));
    Reach = Reach > 0 ? Reach : V{};
    Low = field(Priority, I) - Reach < Low ? field(Priority, I) - Reach : Low;
    High = field(Priority, I) + Reach > High ? field(Priority, I) + Reach : High;
    Total += field(Want, I);
    Weighted += field(Want, I) * field(Priority, I);
  }

  V Level = Supply <= 0 ? splat<V>(Infinity) : splat<V>(-Infinity);
  Level = Supply > 0 && Supply < Total ? Weighted / Total : Level;
  Level = isNaN(Supply) || isNaN(Total) ? splat<V>(NaN) : Level;
  auto Open = Supply > 0 && Supply < Total;
  V LastMove = splat<V>(Infinity);
  for (int Iteration = 0; Iteration < MaxIterations && any(Open); ++Iteration) {
    V Excess = -Supply;
    V Slope = {};
    for (int64_t I = 0; I < Claimants; ++I) {
      Share<V> S = shareAt(Level, field(Priority, I), field(Width, I), field(Shape, I));
      Excess += field(Want, I) * S.Value;
      Slope += field(Want, I) * S.Slope;
    }
    Low = Excess > 0 ? Level : Low;
    High = Excess < 0 ? Level : High;
    V Move = Excess / Slope;
    V Size = Move < 0 ? -Move : Move;
    V Newton = Level + Move;
    V Next = Newton > Low && Newton < High && Size < LastMove ? Newton : Low + (High - Low) / 2;
    LastMove = 0.9 * (Next < Level ? Level - Next : Next - Level);
    Open = Open && (Excess > Tolerance * Supply || Excess < -Tolerance * Supply) && Next != Level &&
           Newton != Level;
    Level = Open ? Next : Level;
  }
  return Level;
}

} // namespace
} // namespace xmilec::runtime

using namespace xmilec;
using namespace xmilec::runtime;

void xr_allocation_level(abi::Frame *F, const abi::Call *C) {
  Operands Call(F, C);
  withVectors(Call.level(), Call.Width, [&]<class V>() XR_INLINE {
    for (int64_t Lane = 0; Lane < Call.Width; Lane += LanesOf<V>)
      store(Call.Result + Lane, solveLevel<V>(Call, Lane));
  });
}

void xr_allocation_share(abi::Frame *F, const abi::Call *C) {
  Operands Call(F, C);
  withVectors(Call.level(), Call.Width, [&]<class V>() XR_INLINE {
    for (int64_t Lane = 0; Lane < Call.Width; Lane += LanesOf<V>) {
      auto argument = [&](int64_t I) XR_INLINE { return load<V>(Call.row(I) + Lane); };
      store(Call.Result + Lane, shareAt(argument(0), argument(1), argument(2), argument(3)).Value);
    }
  });
}
