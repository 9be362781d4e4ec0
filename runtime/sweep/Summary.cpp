//===- Summary.cpp - Writes a sweep's statistics, as files and for a person -===//

#include "runtime/sweep/Summary.h"

#include "runtime/data/Files.h"
#include "runtime/data/Text.h"
#include "runtime/sweep/Console.h"

#include <algorithm>
#include <cmath>
#include <cstdio>

namespace xmilec::sweep {
namespace {

using data::formatNumber;
using Table = std::vector<std::vector<std::string>>;

constexpr size_t RowsShown = 10;

void appendNumber(std::string &Line, double Value) {
  char Text[data::MaxNumberLength];
  (Line += ',').append(Text, data::writeNumber(Text, Value));
}

void beginRow(std::string &Line, const Manifest &Sweep, size_t Cell) {
  Line = formatNumber(Sweep.Times[Cell / Sweep.Variables.size()]);
  data::appendCell(Line += ',', Sweep.Variables[Cell % Sweep.Variables.size()]);
}

std::string brief(double Value, const char *Format = "%.6g") {
  char Text[400];
  std::snprintf(Text, sizeof Text, Format, Value);
  return std::isnan(Value) ? "nan" : Text;
}

/// The lowest, the middle and the highest.
std::vector<size_t> quantilesShown(size_t Count) {
  std::vector<size_t> Shown;
  for (size_t I = 0; I < Count; ++I)
    if (I == 0 || I == Count / 2 || I + 1 == Count)
      Shown.push_back(I);
  return Shown;
}

std::vector<std::string> briefRow(const std::string &Name, const CellSummary &Cell) {
  std::vector<std::string> Row = {Name, brief(Cell.Mean), brief(Cell.Deviation), brief(Cell.Min)};
  for (size_t I : quantilesShown(Cell.Quantiles.size()))
    Row.push_back(brief(Cell.Quantiles[I]));
  Row.push_back(brief(Cell.Max));
  return Row;
}

std::string writeSummary(const Manifest &Sweep, const Statistics &Cells, data::OutputFile &File) {
  std::string Line = "time,variable,n,mean,sd,min";
  for (double Percent : Sweep.Quantiles)
    Line += ",p" + formatNumber(Percent);
  File.write(Line + ",max\n");
  Table Final = {{"at time " + formatNumber(Sweep.Times.back()), "mean", "sd", "min"}};
  for (size_t I : quantilesShown(Sweep.Quantiles.size()))
    Final[0].push_back("p" + formatNumber(Sweep.Quantiles[I]));
  Final[0].push_back("max");
  size_t FirstFinal = Sweep.cells() - Sweep.Variables.size();
  Cells.summarize(Sweep.Quantiles, [&](size_t Index, const CellSummary &Cell) {
    beginRow(Line, Sweep, Index);
    for (double Value : {static_cast<double>(Cell.Count), Cell.Mean, Cell.Deviation, Cell.Min})
      appendNumber(Line, Value);
    for (double Value : Cell.Quantiles)
      appendNumber(Line, Value);
    appendNumber(Line, Cell.Max);
    File.write(Line += '\n');
    if (Index >= FirstFinal && Final.size() <= RowsShown)
      Final.push_back(briefRow(Sweep.Variables[Index - FirstFinal], Cell));
  });
  if (Final.size() == 1)
    return "";
  size_t Hidden = Sweep.Variables.size() - (Final.size() - 1);
  return "\n" + formatTable(Final, 1) +
         (Hidden ? "  and " + formatCount(Hidden, "more variable") + "\n" : "");
}

/// The digits past these depend on the order in which sums were added, and mean nothing.
double roundIndex(double Value) {
  return std::round(Value * 1e10) / 1e10 + 0.0;
}

void writeIndices(const Manifest &Sweep, const SensitivitySums &Sums, data::OutputFile &File) {
  File.write("time,variable,parameter,first,first_ci,total,total_ci\n");
  std::string Line;
  for (size_t Cell = 0; Cell < Sweep.cells(); ++Cell)
    for (size_t Parameter = 0; Parameter < Sweep.Parameters.size(); ++Parameter) {
      beginRow(Line, Sweep, Cell);
      data::appendCell(Line += ',', Sweep.Parameters[Parameter]);
      SobolIndices Found = Sums.estimate(Cell, Parameter);
      for (double Value : {Found.First, Found.FirstInterval, Found.Total, Found.TotalInterval})
        appendNumber(Line, roundIndex(Value));
      File.write(Line += '\n');
    }
}

/// The parameters that matter most to the final values of the first few variables.
std::string briefIndices(const Manifest &Sweep, const SensitivitySums &Sums) {
  Table Rows = {{"Sobol indices of", "parameter", "first", "total"}};
  size_t Variables = Sweep.Variables.size();
  size_t PerVariable = std::max<size_t>(3, RowsShown / Variables);
  for (size_t Variable = 0; Variable < Variables && Rows.size() <= RowsShown; ++Variable) {
    size_t Cell = Sweep.cells() - Variables + Variable;
    std::vector<std::pair<double, size_t>> Ranked;
    for (size_t Parameter = 0; Parameter < Sweep.Parameters.size(); ++Parameter)
      if (double Total = Sums.estimate(Cell, Parameter).Total; !std::isnan(Total))
        Ranked.emplace_back(-Total, Parameter);
    std::ranges::sort(Ranked);
    for (size_t I = 0; I < std::min(PerVariable, Ranked.size()); ++I) {
      SobolIndices Found = Sums.estimate(Cell, Ranked[I].second);
      Rows.push_back({I == 0 ? Sweep.Variables[Variable] : "", Sweep.Parameters[Ranked[I].second],
                      brief(Found.First, "%.3f") + brief(Found.FirstInterval, " ± %.3f"),
                      brief(Found.Total, "%.3f") + brief(Found.TotalInterval, " ± %.3f")});
    }
  }
  return Rows.size() > 1 ? "\n" + formatTable(Rows, 2) : "";
}

} // namespace

std::string writeSummaries(const Layout &Where, const Results &Sums, bool Durable) {
  const Manifest &Sweep = Where.sweep();
  data::OutputFile Summary(Where.path("summary.csv"));
  std::string Tables = writeSummary(Sweep, Sums.Cells, Summary);
  if (Sweep.hasIndices()) {
    data::OutputFile Indices(Where.path("sensitivity.csv"));
    writeIndices(Sweep, Sums.Indices, Indices);
    Indices.commit(Durable);
    Tables += briefIndices(Sweep, Sums.Indices);
  }
  Summary.commit(Durable);
  return Tables;
}

std::string describeFolder(const Layout &Where, const FailureCounts &Failures) {
  const Manifest &Sweep = Where.sweep();
  std::string Kinds;
  for (auto [Count, What] : {std::pair{Failures.NonFinite, " went non-finite"},
                             {Failures.Stopped, " stopped early"},
                             {Failures.Errors, " ended in an error"}})
    if (Count > 0)
      Kinds += (Kinds.empty() ? "" : ", ") + formatCount(Count) + What;
  std::string Text = "\n";
  if (Failures.total() > 0)
    Text += formatCount(Failures.total()) + " of " + formatCount(Sweep.Held.size(), "run") +
            " failed: " + Kinds + ". See " + Where.path("failures.csv") +
            "; to replay run N, repeat the command with --only N and another -o.\n";
  Text += "Results are in " + Where.folder() + ": summary.csv";
  if (Sweep.hasIndices())
    Text += ", sensitivity.csv";
  for (RunFile Kind : {DesignCsv, RunsCsv, RunsNpy})
    if (isWanted(Kind, Sweep))
      Text += std::string(", ") + nameOf(Kind);
  return Text + ", manifest.json\n";
}

} // namespace xmilec::sweep
