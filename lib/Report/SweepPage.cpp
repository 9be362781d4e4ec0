//===- SweepPage.cpp - A sweep's page -------------------------------------===//

#include "SweepPage.h"

#include "Assets.h"
#include "SweepFolder.h"
#include "runtime/data/Error.h"
#include "runtime/data/Text.h"
#include "xmilec/Support/Names.h"

#include <algorithm>
#include <cmath>
#include <fnmatch.h>
#include <sstream>

namespace xmilec::report {
namespace {

constexpr size_t MaxOutputs = 200;
constexpr size_t MaxTimes = 500;
constexpr size_t MaxSummaryValues = 250'000;
constexpr size_t MaxIndicesShown = 12;
constexpr size_t MaxIndicesOverTime = 5;
constexpr size_t MaxFailuresShown = 200;
constexpr size_t MaxWordsShown = 3000;

bool matches(const std::string &Pattern, const std::string &Column) {
  auto Fold = [](std::string Name) {
    std::erase(Name, '"');
    std::string Result;
    for (char C : nameKey(Name))
      if (C != '_' || !Result.ends_with(','))
        Result += C == '[' ? '(' : C == ']' ? ')' : C;
    return Result;
  };
  std::string Wanted = Fold(Pattern);
  return fnmatch(Wanted.c_str(), Fold(Column).c_str(), FNM_NOESCAPE) == 0 ||
         fnmatch((Wanted + "(*)").c_str(), Fold(Column).c_str(), FNM_NOESCAPE) == 0;
}

std::vector<size_t> chooseOutputs(const sweep::Manifest &Sweep, std::vector<std::string> Patterns) {
  if (Patterns.empty())
    Patterns = {"*"};
  std::vector<size_t> Chosen;
  std::vector<bool> IsChosen(Sweep.Variables.size());
  for (const std::string &Pattern : Patterns) {
    NearestName Near(Pattern);
    bool IsFound = false;
    for (size_t I = 0; I < Sweep.Variables.size(); ++I) {
      if (!matches(Pattern, Sweep.Variables[I])) {
        Near.consider(Sweep.Variables[I]);
        continue;
      }
      IsFound = true;
      if (!IsChosen[I])
        Chosen.push_back(I);
      IsChosen[I] = true;
    }
    if (!IsFound)
      throw UsageError("the sweep has no output " + data::quote(Pattern) + Near.hint());
  }
  return Chosen;
}

std::string quoteForShell(const std::string &Word) {
  auto IsPlain = [](unsigned char C) {
    return std::isalnum(C) || std::string_view("_-+=.,/:").find(C) != std::string_view::npos;
  };
  if (!Word.empty() && std::all_of(Word.begin(), Word.end(), IsPlain))
    return Word;
  std::string Quoted = "'";
  for (char C : Word)
    Quoted += C == '\'' ? std::string("'\\''") : std::string{C};
  return Quoted + "'";
}

/// The command that gives the same runs, but for where they go. It is made from what the options
/// came to, since the experiment file that gave them may have changed.
std::string describeCommand(const sweep::Manifest &Sweep) {
  std::string Command = "xmilec sweep " + quoteForShell(Sweep.ModelFile);
  auto Add = [&](const char *Option, const std::string &Value) {
    Command +=
        std::string(" --") + Option + (Value.starts_with('-') ? '=' : ' ') + quoteForShell(Value);
  };
  for (const std::string &Varied : Sweep.Variations)
    Add("vary", Varied);
  if (!Sweep.Design.empty())
    Add("design", Sweep.Design);
  if (!Sweep.Variations.empty())
    Add("sampler", sweep::spell(Sweep.Sampling));
  if (Sweep.Design.empty() && Sweep.Sampling != sweep::Sampler::Grid)
    Add("runs", std::to_string(Sweep.Runs));
  Add("seed", std::to_string(Sweep.Seed));
  Command += Sweep.Sensitivity ? " --sensitivity" : "";
  for (const std::string &Set : Sweep.Settings)
    Add("set", Set);
  std::istringstream Build(Sweep.Build);
  for (std::string Word; Build >> Word;)
    Command += ' ' + quoteForShell(Word);
  for (auto [Option, Time] :
       {std::pair{"start", Sweep.Start}, {"stop", Sweep.Stop}, {"dt", Sweep.Dt}})
    for (const std::string &Argument : Sweep.Command)
      if (Argument.starts_with(std::string("--") + Option + '='))
        Add(Option, data::formatNumber(Time));
  return Command;
}

Json describeSetup(const sweep::Manifest &Sweep) {
  std::vector<std::string> Variations = Sweep.Variations;
  Variations.resize(std::min(Variations.size(), MaxWordsShown));
  return {{"model", Sweep.ModelFile.substr(Sweep.ModelFile.rfind('/') + 1)},
          {"hash", Sweep.ModelHash},
          {"runs", Sweep.Held.size()},
          {"baseRuns", Sweep.Sensitivity ? Sweep.Runs : 0},
          {"first", Sweep.Held.Begin + 1},
          {"total", Sweep.totalRuns()},
          {"sampler", sweep::spell(Sweep.Sampling)},
          {"seed", std::to_string(Sweep.Seed)},
          {"vary", Variations},
          {"design", Sweep.Design},
          {"set", Sweep.Settings},
          {"dataFiles", Sweep.DataHashes.size()},
          {"start", Sweep.Start},
          {"stop", Sweep.Stop},
          {"dt", Sweep.Dt},
          {"method", Sweep.Method},
          {"timeUnits", Sweep.TimeUnits},
          {"keep", sweep::spell(Sweep.Kept)},
          {"command", describeCommand(Sweep)}};
}

class SweepDescriber {
public:
  SweepDescriber(SweepFolder &Folder, const std::vector<size_t> &Variables, Json &Page)
      : Folder(Folder), Sweep(Folder.Sweep), Page(Page), Outputs(Page["outputs"]),
        OutputOf(Sweep.Variables.size(), NotShown) {
    for (size_t Variable : Variables) {
      OutputOf[Variable] = Outputs.size();
      Outputs.push_back({{"name", Sweep.Variables[Variable]}, {"units", Sweep.Units[Variable]}});
    }
    size_t PerTime = Variables.size() * (Sweep.Quantiles.size() + 5 + MaxIndicesOverTime);
    Stride =
        strideFor(Sweep.Times.size(), std::clamp<size_t>(MaxSummaryValues / PerTime, 10, MaxTimes));
    Page["times"] = packNumbers(everyNth(Sweep.Times, Stride), 12);
    if (Stride > 1)
      Page["notes"].push_back("Charts over time show one in " + std::to_string(Stride) +
                              " of the " + std::to_string(Sweep.Times.size()) +
                              " saved times, and the last.");
  }

  /// Gives each output its "summary": a series for each column after the variable's name.
  void addSummary() {
    CsvCursor Row = Folder.open("summary.csv");
    size_t Width = Sweep.Quantiles.size() + 5;
    std::vector<std::vector<double>> Series(Outputs.size() * Width);
    visitCells(Row, 1, [&](size_t Output, size_t, bool) {
      for (size_t I = 0; I < Width; ++I)
        Series[Output * Width + I].push_back(Row.number(2 + I));
    });
    for (size_t I = 0; I < Series.size(); ++I)
      Outputs[I / Width]["summary"].push_back(packNumbers(Series[I], I % Width == 0 ? 15 : 9));
  }

  /// The final indices choose the parameters whose indices are shown over time.
  void addIndices() {
    std::vector<std::vector<Index>> Final(Outputs.size());
    CsvCursor Row = Folder.open("sensitivity.csv");
    visitCells(Row, Sweep.Parameters.size(), [&](size_t Output, size_t Parameter, bool IsLast) {
      if (IsLast && !std::isnan(Row.number(5)))
        Final[Output].push_back(
            {Parameter, Row.number(3), Row.number(4), Row.number(5), Row.number(6)});
    });
    for (std::vector<Index> &List : Final) {
      std::sort(List.begin(), List.end(), [](const Index &A, const Index &B) {
        return std::pair(-A.Total, A.Parameter) < std::pair(-B.Total, B.Parameter);
      });
      List.resize(std::min(List.size(), MaxIndicesShown));
    }
    Row = Folder.open("sensitivity.csv");
    visitCells(Row, Sweep.Parameters.size(), [&](size_t Output, size_t Parameter, bool) {
      for (size_t I = 0; I < std::min(Final[Output].size(), MaxIndicesOverTime); ++I)
        if (Final[Output][I].Parameter == Parameter)
          Final[Output][I].OverTime.push_back(Row.number(5));
    });
    for (size_t I = 0; I < Final.size(); ++I)
      for (const Index &Each : Final[I])
        Outputs[I]["indices"].push_back(
            {{"parameter", Each.Parameter},
             {"values", packNumbers(std::array{Each.First, Each.FirstInterval, Each.Total,
                                               Each.TotalInterval})},
             {"overTime", packNumbers(Each.OverTime, 4)}});
    if (Sweep.Parameters.size() > MaxIndicesShown)
      Page["notes"].push_back("Each output shows the Sobol indices of the " +
                              std::to_string(MaxIndicesShown) + " parameters that matter most.");
  }

  void addFailures() {
    const sweep::FailureCounts &Counts = Sweep.Failures;
    Json &Failures = Page["failures"] = {{"nonFinite", Counts.NonFinite},
                                         {"stopped", Counts.Stopped},
                                         {"errors", Counts.Errors},
                                         {"rows", Json::array()}};
    if (!Folder.has("failures.csv"))
      return;
    CsvCursor Row = Folder.open("failures.csv");
    while (!Row.atEnd() && Failures["rows"].size() < MaxFailuresShown) {
      Row.next();
      // The run goes into a command for the reader to copy, so it must be a number.
      Failures["rows"].push_back(
          {Row.number(0), Row.text(1), Row.text(2), Row.text(3), Row.text(4).substr(0, 500)});
    }
  }

private:
  static constexpr size_t NotShown = -1;

  struct Index {
    size_t Parameter;
    double First;
    double FirstInterval;
    double Total;
    double TotalInterval;
    std::vector<double> OverTime;
  };

  /// Reads those of a file's rows that are shown. Each variable at each time has RowsPerCell.
  template <class Function> void visitCells(CsvCursor &Row, size_t RowsPerCell, Function Visit) {
    for (size_t Time = 0; Time < Sweep.Times.size(); ++Time) {
      bool IsLast = Time + 1 == Sweep.Times.size();
      for (size_t Output : OutputOf)
        for (size_t I = 0; I < RowsPerCell; ++I) {
          if (Output == NotShown || (Time % Stride != 0 && !IsLast)) {
            Row.skip();
            continue;
          }
          Row.next();
          Visit(Output, I, IsLast);
        }
    }
  }

  SweepFolder &Folder;
  const sweep::Manifest &Sweep;
  Json &Page;
  Json &Outputs;
  /// For each of the sweep's variables, its place on the page.
  std::vector<size_t> OutputOf;
  size_t Stride = 1;
};

} // namespace

std::string makeSweepPage(const std::string &Path, const std::vector<std::string> &Patterns,
                          std::vector<std::string> &Inputs) {
  SweepFolder Folder(Path);
  const sweep::Manifest &Sweep = Folder.Sweep;
  for (const char *File : {"manifest.json", "summary.csv", "design.csv", "runs.npy", "runs.csv",
                           "failures.csv", "sensitivity.csv"})
    Inputs.push_back(Folder.pathOf(File));
  Json Setup = describeSetup(Sweep);
  Json Page = {{"title", "Sweep of " + (Sweep.ModelName.empty() ? Setup["model"].get<std::string>()
                                                                : Sweep.ModelName)},
               {"setup", Setup},
               {"quantiles", Sweep.Quantiles},
               {"parameters", Sweep.Parameters},
               {"notes", Json::array()}};
  std::vector<size_t> Variables = chooseOutputs(Sweep, Patterns);
  if (Variables.size() > MaxOutputs) {
    Page["notes"].push_back("The first " + std::to_string(MaxOutputs) + " of " +
                            std::to_string(Variables.size()) +
                            " outputs are shown; --var picks others.");
    Variables.resize(MaxOutputs);
  }
  SweepDescriber Describer(Folder, Variables, Page);
  Describer.addSummary();
  Describer.addFailures();
  if (Sweep.hasIndices() && Folder.has("sensitivity.csv"))
    Describer.addIndices();
  if (Folder.hasRuns())
    addRuns(Folder, Variables, Page);
  else
    Page["notes"].push_back(
        "The folder holds no single runs, so there are no histograms or scatter plots.");
  return renderPage(Page, {XmilecSweepScript});
}

} // namespace xmilec::report
