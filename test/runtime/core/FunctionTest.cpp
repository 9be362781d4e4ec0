//===- FunctionTest.cpp - Draws, allocation and the other pure operations -===//

#include "runtime/core/Special.h"
#include "test/runtime/core/Harness.h"

#include <algorithm>
#include <functional>
#include <numeric>

namespace xmilec::runtime {
namespace {

using abi::Distribution;
using Cdf = std::function<double(double)>;

enum Key { RunNumber = 1, Site, Element, Step, OwnSeed, Min, Max };

constexpr int64_t SampleSize = 20000;

Arguments drawOf(Distribution Kind, double A, double B = 0, double C = 0) {
  return {Kind, 1, 7, 0, 0, NaN, NaN, NaN, A, B, C};
}

Arguments with(Arguments Given, Key Which, Lanes Value) {
  Given[Which] = Value;
  return Given;
}

/// Draws with one part of the key counting up.
Numbers sample(const Arguments &Given, Key Counting = Step, uint64_t Seed = 0) {
  static Harness H({}, SampleSize);
  Numbers Counts(SampleSize);
  std::iota(Counts.begin(), Counts.end(), 1);
  H.Run.setSeed(Seed);
  return H.call(xr_draw, 0, with(Given, Counting, Counts));
}

/// The Kolmogorov-Smirnov test, which a true sample fails once in 10,000 times.
testing::AssertionResult follows(Numbers Values, const Cdf &F, bool IsDiscrete = false) {
  if (std::any_of(Values.begin(), Values.end(), [](double X) { return std::isnan(X); }))
    return testing::AssertionFailure() << "a draw is NaN";
  std::sort(Values.begin(), Values.end());
  double Worst = 0;
  for (auto First = Values.begin(), End = First; First != Values.end(); First = End) {
    End = std::upper_bound(First, Values.end(), *First);
    double Below = double(First - Values.begin()) / SampleSize;
    double UpTo = double(End - Values.begin()) / SampleSize;
    Worst =
        std::max({Worst, std::fabs(UpTo - F(*First)), std::fabs(Below - F(*First - IsDiscrete))});
  }
  if (Worst * std::sqrt(SampleSize) < 2.23)
    return testing::AssertionSuccess();
  return testing::AssertionFailure() << "the distribution is off by " << Worst;
}

Cdf summing(std::function<double(double)> LogMass) {
  return [LogMass](double X) {
    double Sum = 0;
    for (double K = 0; K <= X; ++K)
      Sum += std::exp(LogMass(K));
    return Sum;
  };
}

double logChoose(double N, double K) {
  return std::lgamma(N + 1) - std::lgamma(K + 1) - std::lgamma(N - K + 1);
}

TEST(Draws, ContinuousOnesFollowTheirDistributionFunctions) {
  double Spread = std::sqrt(std::log(1.25));
  std::pair<Arguments, Cdf> Cases[] = {
      {drawOf(Distribution::Uniform, 2, 6), [](double X) { return (X - 2) / 4; }},
      {drawOf(Distribution::Normal, 5, 2),
       [](double X) { return std::erfc((5 - X) / 2 / std::sqrt(2)) / 2; }},
      {drawOf(Distribution::LogNormal, 4, 2),
       [&](double X) { return normalCdf(std::log(X / 4) / Spread + Spread / 2); }},
      {drawOf(Distribution::Exponential, 3, 1), [](double X) { return 1 - std::exp((1 - X) / 3); }},
      {drawOf(Distribution::Beta, 2, 3), [](double X) { return X * X * (6 - 8 * X + 3 * X * X); }},
      {drawOf(Distribution::Beta, 0.5, 0.5),
       [](double X) { return std::asin(std::sqrt(X)) / std::asin(1); }},
      {drawOf(Distribution::Gamma, 2, 3),
       [](double X) { return 1 - std::exp(-X / 3) * (1 + X / 3); }},
      {drawOf(Distribution::Gamma, 0.5, 1), [](double X) { return std::erf(std::sqrt(X)); }},
      {drawOf(Distribution::Logistic, 1, 2),
       [](double X) { return 1 / (1 + std::exp((1 - X) / 2)); }},
      {drawOf(Distribution::Pareto, 3, 2), [](double X) { return 1 - std::pow(2 / X, 3); }},
      {drawOf(Distribution::Weibull, 2, 3), [](double X) { return 1 - std::exp(-X * X / 9); }},
      {drawOf(Distribution::Triangular, 0, 1, 4),
       [](double X) { return X < 1 ? X * X / 4 : 1 - (4 - X) * (4 - X) / 12; }},
  };
  for (const auto &[Given, F] : Cases)
    EXPECT_TRUE(follows(sample(Given), F)) << "distribution " << Given[0][0];
}

TEST(Draws, CountsFollowTheirDistributionFunctions) {
  for (double Mean : {0.3, 12.0, 45.0, 900.0}) {
    Cdf F = summing([=](double K) { return K * std::log(Mean) - Mean - std::lgamma(K + 1); });
    EXPECT_TRUE(follows(sample(drawOf(Distribution::Poisson, Mean, 0, 1)), F, true)) << Mean;
  }
  for (std::pair<double, double> Law : {std::pair(10.0, 0.3), {30, 0.9}, {1000, 0.4}}) {
    double N = Law.first;
    double P = Law.second;
    Cdf F = summing(
        [=](double K) { return logChoose(N, K) + K * std::log(P) + (N - K) * std::log(1 - P); });
    EXPECT_TRUE(follows(sample(drawOf(Distribution::Binomial, N, P)), F, true)) << N;
  }
  Cdf Failures =
      summing([](double K) { return logChoose(K + 3, K) + 4 * std::log(0.3) + K * std::log(0.7); });
  EXPECT_TRUE(follows(sample(drawOf(Distribution::NegativeBinomial, 4, 0.3)), Failures, true));
  Cdf Trials = [](double K) { return 1 - std::pow(0.8, K); };
  EXPECT_TRUE(follows(sample(drawOf(Distribution::Geometric, 0.2)), Trials, true));
}

TEST(Draws, BoundsCutTheDistribution) {
  auto within = [](const Arguments &Given, double Low, double High, const Cdf &F) {
    return follows(sample(with(with(Given, Min, Low), Max, High)),
                   [&](double X) { return (F(X) - F(Low)) / (F(High) - F(Low)); });
  };
  Cdf UpperTail = [](double X) { return -normalCdf(-X); };
  EXPECT_TRUE(within(drawOf(Distribution::Normal, 0, 1), -0.2, 0.5, normalCdf));
  EXPECT_TRUE(within(drawOf(Distribution::Normal, 0, 1), 10, 11, UpperTail));
  EXPECT_TRUE(
      within(drawOf(Distribution::Exponential, 1), 50, 52, [](double X) { return -std::exp(-X); }));
  EXPECT_TRUE(
      within(drawOf(Distribution::Weibull, 1, 1), 1, 2, [](double X) { return -std::exp(-X); }));
}

TEST(Draws, RunsSitesElementsStepsAndSeedsAreIndependent) {
  // The difference of two independent uniform numbers, taken round the circle, is uniform.
  auto areIndependent = [](Numbers A, const Numbers &B) {
    double Covariance = 0;
    for (int64_t I = 0; I < SampleSize; ++I) {
      Covariance += (A[I] - 0.5) * (B[I] - 0.5) * 12 / SampleSize;
      A[I] = std::fmod(A[I] - B[I] + 1, 1);
    }
    return std::fabs(Covariance) < 4 / std::sqrt(SampleSize) &&
           follows(A, [](double X) { return X; });
  };
  Arguments Base = drawOf(Distribution::Uniform, 0, 1);
  for (Key Counting : {RunNumber, Site, Element, Step}) {
    Numbers Values = sample(Base, Counting);
    EXPECT_TRUE(follows(Values, [](double X) { return X; })) << Counting;
    EXPECT_TRUE(areIndependent(Values, sample(Base, Counting, 1))) << Counting;
    for (Key Other : {RunNumber, Site, Element, Step}) {
      Numbers Neighbours = Values;
      std::rotate(Neighbours.begin(), Neighbours.begin() + 1, Neighbours.end());
      if (Other != Counting)
        Neighbours = sample(with(Base, Other, Base[Other][0] + 1), Counting);
      EXPECT_TRUE(areIndependent(Values, Neighbours)) << Counting << " and " << Other;
    }
  }
}

TEST(Draws, AnOwnSeedIgnoresTheRunSiteAndSeed) {
  Arguments Base = with(drawOf(Distribution::Normal, 0, 1), OwnSeed, 42);
  EXPECT_EQ(sample(Base), sample(with(with(Base, RunNumber, 5), Site, 9), Step, 3));
  EXPECT_NE(sample(Base), sample(with(Base, OwnSeed, 43)));
}

TEST(Draws, DoNotDependOnTheWidthOrOnNeighbours) {
  Numbers Steps(64);
  std::iota(Steps.begin(), Steps.end(), 0);
  Numbers Kinds;
  for (double Step : Steps)
    Kinds.push_back(Step < 32 ? double(Distribution::Normal) : int(Step) / 3 % 14);
  Arguments Base = with(drawOf(Distribution::Normal, 0.7, 1, 2), Min, 0.2);
  std::vector<uint64_t> Expected;
  for (double Each : Steps) {
    Base[0] = Kinds[size_t(Each)];
    Expected.push_back(bitsOf(Harness().call(xr_draw, 0, with(Base, Step, Each))[0]));
  }
  Base[0] = Kinds;
  for (abi::CpuLevel Level : cpuLevels()) {
    Numbers Wide = Harness({}, 64, Level).call(xr_draw, 0, with(Base, Step, Steps));
    for (size_t Lane = 0; Lane < Wide.size(); ++Lane)
      EXPECT_EQ(bitsOf(Wide[Lane]), Expected[Lane]) << Lane;
  }
}

TEST(Draws, AbsurdArgumentsEndAndNeverFailTheRun) {
  Harness H;
  const double Values[] = {NaN, -Infinity, -1, 0, 1e-300, 0.5, 1, 1e18, 1e300, Infinity};
  for (int Kind = 0; Kind <= int(Distribution::Triangular); ++Kind)
    for (double A : Values)
      for (double B : Values)
        H.call(xr_draw, 0, drawOf(Distribution(Kind), A, B, 1));
  EXPECT_TRUE(std::isnan(H.call(xr_draw, 0, drawOf(Distribution::Poisson, -1, 0, 1))[0]));
  EXPECT_TRUE(std::isnan(H.call(xr_draw, 0, with(drawOf(Distribution::Uniform, 0, 1), Min, 2))[0]));
  EXPECT_EQ(H.call(xr_draw, 0, drawOf(Distribution::Geometric, 1))[0], 1);
  EXPECT_EQ(H.call(xr_draw, 0, drawOf(Distribution::Binomial, 5, 1))[0], 5);
  EXPECT_EQ(H.Run.runningLanes(), 1);
}

TEST(Draws, TheSeededUniformIsParkAndMillers) {
  // Their paper's check: from the seed 1, the 10,000th number is 1043618065.
  EXPECT_EQ(Harness({}, 2).call(xr_seeded_uniform, 0, {1, Numbers{-1, 9998}}),
            (Numbers{16807.0 / 2147483647, 1043618065.0 / 2147483647}));
}

TEST(Special, TheQuantileInvertsTheDistributionFunction) {
  for (double X = -37; X <= 2; X += 0.125)
    EXPECT_NEAR(normalQuantile(normalCdf(X)), X, 1e-13);
  EXPECT_NEAR(normalQuantile(0.975), 1.959963984540054, 1e-15);
  EXPECT_EQ(normalQuantile(0), -Infinity);
  EXPECT_TRUE(std::isnan(normalQuantile(1.5)));
  EXPECT_EQ(Harness().call(xr_gamma, 0, {6})[0], 120);
  EXPECT_DOUBLE_EQ(Harness().call(xr_log_gamma, 0, {6})[0], std::log(120));
}

TEST(Rank, IsStableAndBreaksTies) {
  Harness H({}, 6);
  Numbers Ranks = {1, 2, 3, 4, 5, 6};
  Numbers Found = H.call(xr_rank, 0, {Ranks, 3, NaN, 1, 3, 3, /*ties*/ 9, 0, 0, 2, 2});
  EXPECT_TRUE(std::isnan(Found.back()));
  Found.pop_back();
  EXPECT_EQ(Found, (Numbers{3, 4, 5, 1, 2}));
}

TEST(Allocation, SharesAddUpToTheSupplyWithTheSameBitsInEveryLane) {
  Numbers Supplies = {-1, 0, 1e-6, 3, 10, 34.999, 35, 100};
  Numbers Wants = {10, 20, 5};
  Numbers Priorities = {1, 1.5, 40};
  for (double Shape = 1; Shape <= 4; ++Shape) {
    for (double Width : {0.01, 1.0, 100.0}) {
      Arguments Given = {Supplies};
      for (const Numbers &Column : {Wants, Priorities, Numbers(3, Width), Numbers(3, Shape)})
        Given.insert(Given.end(), Column.begin(), Column.end());
      Numbers Levels = Harness({}, 8).call(xr_allocation_level, 0, Given);
      for (size_t Lane = 0; Lane < Supplies.size(); ++Lane) {
        Harness Single;
        Given[0] = Supplies[Lane];
        EXPECT_EQ(Single.call(xr_allocation_level, 0, Given)[0], Levels[Lane]);
        double Sum = 0;
        for (int I = 0; I < 3; ++I)
          Sum += Wants[I] * Single.call(xr_allocation_share, 0,
                                        {Levels[Lane], Priorities[I], Width, Shape})[0];
        EXPECT_NEAR(Sum, std::clamp(Supplies[Lane], 0.0, 35.0), 1e-10) << Shape << " " << Width;
      }
    }
  }
  EXPECT_EQ(Harness({}, 2).call(xr_allocation_share, 0, {0, 0.5, 2, Numbers{1, 2}}),
            (Numbers{0.75, 0.875}));
}

TEST(Tables, AreReadAsAWhole) {
  double X[] = {0, 2, 4};
  double Y[] = {0, 4, 1};
  double Slopes[3];
  abi::Table T = abi::makeTable(abi::TableKind::Continuous, X, Y, Slopes, 3);
  Harness H({}, 4);
  H.Frame.Tables = &T;
  EXPECT_EQ(H.call(xr_lookup_backward, 0, {Numbers{-1, 1, 2, 9}}), (Numbers{0, 0, 4, 1}));
  EXPECT_EQ(H.call(xr_lookup_forward, 0, {Numbers{-1, 1, 2, 9}}), (Numbers{0, 4, 4, 1}));
  EXPECT_EQ(H.call(xr_lookup_inverse, 0, {Numbers{-1, 1, 4, 9}}), (Numbers{0, 0.5, 2, 2}));
  EXPECT_EQ(H.call(xr_lookup_area, 0, {Numbers{NaN, 1, 9, 0}, Numbers{NaN, -5, 2, 2}}),
            (Numbers{9, 1, 5, -4}));
  EXPECT_DOUBLE_EQ(H.call(xr_lookup_mean, 0, {2, NaN})[0], 4.0 / 3);
  EXPECT_EQ(H.call(xr_table_query, 0, {abi::Query::Item, Numbers{0, 1, 2.5, 4}, -1}),
            (Numbers{-1, 0, 4, -1}));
  T = abi::makeTable(abi::TableKind::Extrapolate, X, Y, Slopes, 3);
  EXPECT_EQ(H.call(xr_lookup_area, 0, {0, -1})[0], -1);
}

} // namespace
} // namespace xmilec::runtime
