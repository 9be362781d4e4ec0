//===- SweepRuns.cpp - Histograms and scatter plots of stored runs --------===//
//
// A histogram counts every run. A scatter plot shows a random sample, because runs taken at even
// spacing from a grid or a Sobol sequence fall into patterns.
//
//===----------------------------------------------------------------------===//

#include "SweepFolder.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <random>
#include <set>

namespace xmilec::report {
namespace {

constexpr size_t MaxSample = 2000;
constexpr size_t MinSample = 200;
constexpr size_t MaxSampledValues = 150'000;
constexpr size_t MaxBins = 40;
constexpr size_t ScattersPerOutput = 4;

using Columns = std::vector<std::vector<double>>;

/// In ascending order, and the same each time.
std::vector<uint64_t> chooseRuns(uint64_t Count, size_t Wanted) {
  std::set<uint64_t> Chosen;
  std::mt19937_64 Random;
  for (uint64_t Last = Count - std::min<uint64_t>(Count, Wanted); Last < Count; ++Last)
    if (!Chosen.insert(Random() % (Last + 1)).second)
      Chosen.insert(Last);
  return {Chosen.begin(), Chosen.end()};
}

/// For each value, the share of the values that are less than it. Ties stay together.
std::vector<double> ranksOf(const std::vector<double> &Values) {
  std::vector<double> Sorted = Values;
  std::erase_if(Sorted, [](double Value) { return !std::isfinite(Value); });
  std::sort(Sorted.begin(), Sorted.end());
  std::vector<double> Ranks;
  for (double Value : Values) {
    auto Less = std::lower_bound(Sorted.begin(), Sorted.end(), Value) - Sorted.begin();
    Ranks.push_back(std::isfinite(Value)
                        ? static_cast<double>(Less) / static_cast<double>(Sorted.size())
                        : NAN);
  }
  return Ranks;
}

/// The correlation ratio, in proportion, over tenths of the parameter. Unlike a correlation
/// coefficient it also sees an effect that rises and then falls.
double influenceOf(const std::vector<double> &Parameter, const std::vector<double> &Output) {
  constexpr size_t Slices = 10;
  double Sums[Slices] = {};
  double Counts[Slices] = {};
  for (size_t I = 0; I < Output.size(); ++I)
    if (!std::isnan(Parameter[I] + Output[I])) {
      Sums[static_cast<size_t>(Parameter[I] * Slices)] += Output[I];
      ++Counts[static_cast<size_t>(Parameter[I] * Slices)];
    }
  double Between = 0;
  for (size_t I = 0; I < Slices; ++I)
    Between += Counts[I] > 0 ? Sums[I] * Sums[I] / Counts[I] : 0;
  return Between;
}

std::vector<size_t> rankParameters(const Columns &ParameterRanks,
                                   const std::vector<double> &Output) {
  std::vector<double> OutputRanks = ranksOf(Output);
  std::vector<std::pair<double, size_t>> Scores;
  for (size_t I = 0; I < ParameterRanks.size(); ++I)
    Scores.emplace_back(-influenceOf(ParameterRanks[I], OutputRanks), I);
  std::sort(Scores.begin(), Scores.end());
  std::vector<size_t> Order;
  for (auto [Score, Index] : Scores)
    Order.push_back(Index);
  return Order;
}

class Histogram {
public:
  /// The bins span the extremes, unless a long tail would leave nearly all runs in one bin.
  Histogram(double Min, double Max, std::vector<double> Sample, uint64_t Runs)
      : Low(Min), High(Max) {
    std::erase_if(Sample, [](double Value) { return !std::isfinite(Value); });
    std::sort(Sample.begin(), Sample.end());
    if (size_t Tail = Sample.size() / 100; Tail > 0) {
      double Inner = Sample[Sample.size() - 1 - Tail] - Sample[Tail];
      if (Inner > 0 && High - Low > 4 * Inner) {
        Low = std::max(Low, Sample[Tail] - Inner / 4);
        High = std::min(High, Sample[Sample.size() - 1 - Tail] + Inner / 4);
      }
    }
    auto Bins = static_cast<size_t>(2 * std::cbrt(static_cast<double>(Runs))) + 4;
    if (High > Low && std::isfinite(High - Low))
      Counts.resize(std::min(Bins, MaxBins));
  }

  void add(double Value) {
    if (Counts.empty() || !std::isfinite(Value))
      return;
    if (Value < Low || Value > High) {
      ++Outside;
      return;
    }
    auto Bin =
        static_cast<size_t>((Value - Low) / (High - Low) * static_cast<double>(Counts.size()));
    ++Counts[std::min(Bin, Counts.size() - 1)];
  }

  Json describe() const {
    return Counts.empty()
               ? Json()
               : Json{{"low", Low}, {"high", High}, {"counts", Counts}, {"outside", Outside}};
  }

private:
  double Low;
  double High;
  std::vector<uint64_t> Counts;
  uint64_t Outside = 0;
};

Columns sampleDesign(SweepFolder &Folder, const std::vector<uint64_t> &Chosen) {
  if (!Folder.has("design.csv"))
    return {};
  Columns Parameters(Folder.Sweep.Parameters.size());
  CsvCursor Row = Folder.open("design.csv");
  uint64_t Next = 0;
  for (uint64_t Run : Chosen) {
    for (; Next < Run; ++Next)
      Row.skip();
    Row.next();
    ++Next;
    for (size_t I = 0; I < Parameters.size(); ++I)
      Parameters[I].push_back(Row.number(1 + I));
  }
  return Parameters;
}

/// Gives the sample of each variable.
Columns addHistograms(SweepFolder &Folder, const std::vector<size_t> &Variables,
                      const std::vector<uint64_t> &Chosen, Json &Outputs) {
  Columns Finals(Variables.size());
  std::vector<std::pair<double, double>> Extremes(Variables.size(), {INFINITY, -INFINITY});
  Folder.forEachFinal(Variables, [&](uint64_t Run, std::span<const double> Values) {
    bool IsChosen = Finals[0].size() < Chosen.size() && Chosen[Finals[0].size()] == Run;
    for (size_t I = 0; I < Values.size(); ++I) {
      if (IsChosen)
        Finals[I].push_back(Values[I]);
      if (std::isfinite(Values[I]))
        Extremes[I] = {std::min(Extremes[I].first, Values[I]),
                       std::max(Extremes[I].second, Values[I])};
    }
  });
  std::vector<Histogram> Histograms;
  for (size_t I = 0; I < Variables.size(); ++I)
    Histograms.emplace_back(Extremes[I].first, Extremes[I].second, Finals[I],
                            Folder.Sweep.Held.size());
  Folder.forEachFinal(Variables, [&](uint64_t, std::span<const double> Values) {
    for (size_t I = 0; I < Values.size(); ++I)
      Histograms[I].add(Values[I]);
  });
  for (size_t I = 0; I < Variables.size(); ++I)
    Outputs[I]["histogram"] = Histograms[I].describe();
  return Finals;
}

} // namespace

void addRuns(SweepFolder &Folder, const std::vector<size_t> &Variables, Json &Page) {
  const sweep::Manifest &Sweep = Folder.Sweep;
  size_t Width =
      Variables.size() + std::min(Sweep.Parameters.size(), Variables.size() * ScattersPerOutput);
  std::vector<uint64_t> Chosen =
      chooseRuns(Sweep.Held.size(), std::clamp(MaxSampledValues / Width, MinSample, MaxSample));
  Columns Finals = addHistograms(Folder, Variables, Chosen, Page["outputs"]);
  Columns Parameters = sampleDesign(Folder, Chosen);
  if (Parameters.empty())
    return;
  Columns Ranks;
  std::transform(Parameters.begin(), Parameters.end(), std::back_inserter(Ranks), ranksOf);
  for (size_t I = 0; I < Variables.size(); ++I) {
    Json &Output = Page["outputs"][I];
    if (Output["histogram"].is_null())
      continue;
    std::vector<size_t> Order;
    for (const Json &Index : Output["indices"])
      Order.push_back(Index["parameter"]);
    if (Order.empty())
      Order = rankParameters(Ranks, Finals[I]);
    Order.resize(std::min(Order.size(), ScattersPerOutput));
    Output.update({{"scatter", Order}, {"sample", packNumbers(Finals[I], 9)}});
    for (size_t Index : Order)
      Page["design"][std::to_string(Index)] = packNumbers(Parameters[Index], 7);
  }
  for (uint64_t Run : Chosen)
    Page["sampled"].push_back(Sweep.Held.Begin + Run + 1);
  if (Chosen.size() < Sweep.Held.size())
    Page["notes"].push_back("Scatter plots show " + std::to_string(Chosen.size()) +
                            " runs, chosen at random. The other charts use every run.");
}

} // namespace xmilec::report
