//===- BuiltinsDelays.cpp - Delays and smooths ----------------------------===//

#include "Estimate.h"
#include "Limits.h"
#include "Translator.h"

#include <algorithm>

namespace xmilec::lowering {
namespace {

/// Up to this order each level is a variable; beyond it they are an array.
constexpr int64_t MostSeparateLevels = 4;
/// The least room that is left for an order that may be set when the model runs.
constexpr double LeastCapacity = 32;

Term pipeline(Call &C) {
  Term Input;
  {
    Temporarily Inside(C.T.InDelayInput, true);
    Input = C.T.number(C.syntax(0));
  }
  Term Initial = C.has(2) ? C[2] : Input;
  Hidden State(C.T, "delay", {Input, C[1], Initial});
  ir::Variable *Line = State.add(ir::VariableKind::Memory);
  Line->Container = abi::ContainerKind::DelayLine;
  Builder &B = C.Ctx.B;
  setInitial(Line, State.own(B.runtime(Operation::DelayStart, Line, State.element(),
                                       {C.T.clock().steps(C[1]), Initial})));
  setNext(Line, State.own(B.runtime(Operation::DelayPush, Line, State.element(), {Input})));
  return State.read(Line);
}

/// A row of levels, each of which follows the one before.
class Cascade {
public:
  Cascade(Call &C, bool IsMaterial, Term Initial)
      : C(C), IsMaterial(IsMaterial), Initial(Initial) {}

  Term build(Term Order) {
    Hidden State(C.T, IsMaterial ? "material" : "smooth", {C[0], C[1], Initial, Order});
    std::optional<double> Known = floor(Order).constant();
    if (Known && !(*Known >= 1 && *Known <= MaxDelayOrder))
      return C.fail(2, "takes an order from 1 to " + std::to_string(MaxDelayOrder));
    auto Capacity = static_cast<int64_t>(Known ? *Known : capacityFor(State, Order));
    Order = Known ? floor(Order) : readOnce(State, Order, Capacity);
    StageTime = Known == 1 ? C[1] : C[1] / Order;
    if (IsMaterial)
      limitStageTime(State);
    return Capacity <= MostSeparateLevels ? separate(State, Capacity)
                                          : array(State, Order, Capacity);
  }

private:
  double capacityFor(const Hidden &State, Term Order) const {
    double Capacity = LeastCapacity;
    for (double Present : estimate(C.Ctx, State.own(Order), State.axes()))
      Capacity = std::max(Capacity, 2 * Present);
    return std::min<double>(Capacity, MaxDelayOrder);
  }

  Term readOnce(Hidden &State, Term Given, int64_t Capacity) const {
    Term Order = State.initial(floor(Given), "order");
    Term IsValid = Order >= 1 && Order <= static_cast<double>(Capacity);
    C.Ctx.addCheck(C.T.zone(), State.aux(!IsValid, "invalid").E->Var,
                   "the order of this " + C.name() + " must be from 1 to " +
                       std::to_string(Capacity) +
                       ", the room that was made for it when the "
                       "model was compiled");
    return Order;
  }

  void limitStageTime(const Hidden &State) {
    C.Ctx.DelayStages.push_back({State.own(StageTime), C.T.clock().Dt, State.axes(), C.T.Loc});
    if (C.Ctx.isStella())
      StageTime = max(StageTime, C.T.clock().Dt);
  }

  Term start() const { return IsMaterial ? Initial * StageTime : Initial; }
  Term output(Term Level) const { return IsMaterial ? Level / StageTime : Level; }
  Term rate(Term Input, Term Level) const {
    return IsMaterial ? Input - output(Level) : (Input - Level) / StageTime;
  }

  Term separate(Hidden &State, int64_t Order) const {
    Term Input = C[0];
    for (int64_t I = 1; I <= Order; ++I) {
      auto Rate = [&](Term Level) { return rate(Input, Level); };
      Input = output(State.stock(start(), Rate, "level" + std::to_string(I)));
    }
    return Input;
  }

  Term array(const Hidden &State, Term Order, int64_t Capacity) const {
    Builder &B = C.Ctx.B;
    Term Index = C.T.bind(C.Ctx.Dimensions.unnamed(Capacity)).Index;
    uint64_t Indices = Index.freeIndices();
    for (Term Outer : State.indices())
      Indices |= Outer.freeIndices();
    auto LevelAt = [&](Term Level, Term At) {
      return B.substitute(Level, {{Index.E->Binder, At}});
    };
    Term Level = Hidden(C.T, "levels", Indices).stock(start(), [&](Term Own) {
      return rate(select(equal(Index, 0), C[0], output(LevelAt(Own, B.shift(Index, -1)))), Own);
    });
    return output(LevelAt(Level, (Order - 1).asIndex()));
  }

  Call &C;
  bool IsMaterial;
  Term Initial;
  Term StageTime;
};

template <bool IsMaterial, int Order> Term ofOrder(Call &C) {
  return Cascade(C, IsMaterial, C[2]).build(C.Ctx.B.number(Order));
}

template <bool IsMaterial> Term ofAnyOrder(Call &C) {
  return Cascade(C, IsMaterial, C[3]).build(C[2]);
}

} // namespace

BuiltinGroup delayBuiltins() {
  using enum Vendor;
  return {
      "Delays and smooths",
      "Each starts in balance at `x0`, and with an `x0` of its own it does not need its input at "
      "the start, so it may close a loop. An order is read once, and rounded down.",
      {
          {Standard, "DELAY(&x, T, x0?)",
           "`x` as it was `T` ago, or until then `x0`, or else the first `x`. `T` is read once, "
           "at the start, and rounded to a whole number of steps, at least 1",
           pipeline},
          {Standard, "DELAY1(x, T, x0 = x)",
           "The outflow of a stock that `x` fills and that drains in `T`, which may vary",
           ofOrder<true, 1>},
          {Standard, "DELAY3(x, T, x0 = x)", "The same through 3 stocks in a row",
           ofOrder<true, 3>},
          {Standard, "DELAYN(x, T, n, x0 = x)", "The same through `n`", ofAnyOrder<true>},
          {Standard, "SMTH1(x, T, x0 = x)",
           "A level that closes its gap to `x` over `T`, which may vary", ofOrder<false, 1>},
          {Standard, "SMTH3(x, T, x0 = x)", "The same through 3 levels in a row",
           ofOrder<false, 3>},
          {Standard, "SMTHN(x, T, n, x0 = x)", "The same through `n`", ofAnyOrder<false>},
          {Standard, "TREND(x, T, g = 0)",
           "The fractional growth of `x` in a unit of time, judged over `T` and starting at `g`",
           "average = SMTH1(x, T, x/(1 + g*T)); SAFEDIV(x - average, average*T)"},
          {Standard, "FORCST(x, T, horizon, g = 0)", "`x*(1 + TREND(x, T, g)*horizon)`",
           "x*(1 + TREND(x, T, g)*horizon)"},
      }};
}

} // namespace xmilec::lowering
