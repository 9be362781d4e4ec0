//===- DormandPrince.cpp - The method rk45, on Boost.Odeint ---------------===//

#include "runtime/core/Solver.h"

// Odeint includes <iostream>, whose static constructor would set up streams in the host.
#include <istream>
#define _GLIBCXX_IOSTREAM 1
#include <boost/numeric/odeint/stepper/runge_kutta_dopri5.hpp>

#include <algorithm>
#include <cmath>
#include <vector>

namespace xmilec::runtime {
namespace {

using Vector = std::vector<double>;

struct Workspace {
  explicit Workspace(size_t Count)
      : State(Count), Rates(Count), NextState(Count), NextRates(Count), Error(Count) {
    // A trial step makes the stepper allocate now, and never again.
    Stepper.do_step([](const Vector &, Vector &, double) {}, State, Rates, 0.0, NextState,
                    NextRates, 1.0, Error);
  }

  /// The largest error as a share of what is allowed; infinite if a stock is not finite.
  double errorRatio(const OdeProblem &Problem) const {
    double Worst = 0;
    for (size_t I = 0; I < State.size(); ++I) {
      double Size = std::max(std::fabs(State[I]), std::fabs(NextState[I]));
      double Allowed = Problem.AbsoluteTolerance[I] + Problem.RelativeTolerance * Size;
      double Ratio = std::fabs(Error[I]) / Allowed;
      if (!std::isfinite(Ratio) || !std::isfinite(NextState[I]))
        return HUGE_VAL;
      Worst = std::max(Worst, Ratio);
    }
    return Worst;
  }

  SolverResult solve(OdeProblem &Problem) {
    auto System = [&](const Vector &At, Vector &Slopes, double Time) {
      Problem.Evaluate(Problem.Context, std::min(Time, 1.0), At.data(), Slopes.data());
    };
    for (double Step = 1; Problem.Time < 1;) {
      if (--Problem.StepsLeft < 0)
        return SolverResult::OutOfSteps;
      if (Step < Problem.SmallestStep)
        return SolverResult::Stuck;
      bool IsLast = Step >= 1 - Problem.Time;
      double Length = IsLast ? 1 - Problem.Time : Step;
      Stepper.do_step(System, State, Rates, Problem.Time, NextState, NextRates, Length, Error);
      double Ratio = errorRatio(Problem);
      if (Ratio <= 1) {
        State.swap(NextState);
        Rates.swap(NextRates);
        Problem.Time = IsLast ? 1 : Problem.Time + Length;
      }
      // Odeint's own controller has one absolute tolerance for all stocks, and accepts NaN. The
      // fourth root, unlike pow, has the same bits on every machine.
      Step = Length * std::clamp(0.8 / std::sqrt(std::sqrt(Ratio + 1e-30)), 0.2, 5.0);
    }
    return SolverResult::Done;
  }

  boost::numeric::odeint::runge_kutta_dopri5<Vector> Stepper;
  Vector State;
  Vector Rates;
  Vector NextState;
  Vector NextRates;
  Vector Error;
};

void *create(int64_t Count) {
  try {
    return new Workspace(Count);
  } catch (const std::bad_alloc &) {
    return nullptr;
  }
}

void destroy(void *Opaque) {
  delete static_cast<Workspace *>(Opaque);
}

SolverResult solve(void *Opaque, OdeProblem &Problem) {
  Workspace &Work = *static_cast<Workspace *>(Opaque);
  std::copy_n(Problem.State, Problem.Count, Work.State.begin());
  std::copy_n(Problem.Rates, Problem.Count, Work.Rates.begin());
  SolverResult Result = Work.solve(Problem);
  std::copy_n(Work.State.begin(), Problem.Count, Problem.State);
  return Result;
}

} // namespace
} // namespace xmilec::runtime

const xmilec::abi::Solver xr_solver_rk45 = {xmilec::runtime::create, xmilec::runtime::destroy,
                                            xmilec::runtime::solve};
