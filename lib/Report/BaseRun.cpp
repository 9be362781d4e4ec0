//===- BaseRun.cpp - As much of one run as a page can hold ----------------===//

#include "BaseRun.h"

#include "CsvCursor.h"
#include "runtime/data/Text.h"
#include "xmilec/Driver/Run.h"

#include <algorithm>
#include <cmath>

namespace xmilec::report {
namespace {

/// What the run may hand over.
constexpr double MaxCellsRun = 4e6;
/// What the page may hold: in one series, in all that graphs show, and in all the others.
constexpr size_t MaxPoints = 2000;
constexpr size_t MaxGraphedValues = 120'000;
constexpr size_t MaxOtherValues = 380'000;
constexpr size_t MinPoints = 10;
/// A page with more values than this gives them fewer digits.
constexpr size_t ManyValues = 150'000;

struct Column {
  std::string Name;
  std::vector<double> Values;

  bool isConstant() const {
    return std::all_of(Values.begin(), Values.end(), [&](double Value) {
      return Value == Values[0] || (std::isnan(Value) && std::isnan(Values[0]));
    });
  }
};

std::vector<Column> readColumns(std::string_view Csv) {
  CsvCursor Row(Csv, "the base run");
  Row.next();
  std::vector<Column> Columns;
  for (size_t I = 0; I < Row.size(); ++I)
    Columns.push_back({Row.text(I)});
  while (!Row.atEnd()) {
    Row.next();
    for (size_t I = 0; I < Row.size(); ++I)
      Columns[I].Values.push_back(Row.number(I));
  }
  return Columns;
}

/// Spaces the rows more widely if the run would be too large to read back.
void limitRows(const Json &Specs, size_t ColumnCount, sweep::Scenario &Base, Json &Notes) {
  if (!Specs.contains("start") || !Specs.contains("stop") || !Specs.contains("dt"))
    return;
  double Dt = Specs["dt"];
  double Spacing = std::max(Dt, Base.SaveEvery.value_or(Specs.value("save_interval", 0.0)));
  double Rows = (Specs["stop"].get<double>() - Specs["start"].get<double>()) / Spacing;
  double Factor =
      std::ceil(Rows / std::max(100.0, MaxCellsRun / static_cast<double>(ColumnCount + 1)));
  if (Factor <= 1)
    return;
  Base.SaveEvery = Spacing * Factor;
  Notes.push_back("The run was saved at intervals of " + data::formatNumber(*Base.SaveEvery) + ".");
}

std::string describeStride(const char *Subject, size_t Stride, size_t Rows) {
  return std::string(Subject) + " show one in " + std::to_string(Stride) + " of the run's " +
         std::to_string(Rows) + " rows, and the last, so a brief spike may be missing.";
}

} // namespace

void addBaseRun(driver::Compilation &Model, cli::RunOptions Run, size_t ColumnCount,
                const std::set<std::string> &Graphed, Json &Page) {
  limitRows(Page["specs"], ColumnCount, Run.Base, Page["notes"]);
  std::vector<Column> Columns = readColumns(driver::captureRun(Model, std::move(Run)));
  size_t Rows = Columns.at(0).Values.size();
  size_t Varying[2] = {};
  for (Column &Each : std::span(Columns).subspan(1)) {
    if (Each.isConstant())
      Each.Values.resize(1);
    else
      ++Varying[Graphed.contains(Each.Name)];
  }
  auto StrideFor = [&](size_t Budget, size_t Count) {
    return strideFor(Rows, std::clamp(Budget / std::max<size_t>(Count, 1), MinPoints, MaxPoints));
  };
  size_t Strides[2] = {StrideFor(MaxOtherValues, Varying[0]),
                       StrideFor(MaxGraphedValues, Varying[1])};
  int Digits = Varying[0] * Rows / Strides[0] > ManyValues ? 6 : 10;

  for (size_t Stride : Strides)
    Page["times"][std::to_string(Stride)] = packNumbers(everyNth(Columns[0].Values, Stride), 12);
  Json &Series = Page["series"] = Json::object();
  for (const Column &Each : std::span(Columns).subspan(1)) {
    size_t Stride = Strides[Graphed.contains(Each.Name)];
    Series[Each.Name] = {Stride, packNumbers(everyNth(Each.Values, Stride), Digits)};
  }
  if (Strides[1] > 1 && Varying[1] > 0)
    Page["notes"].push_back(describeStride("Graphs", Strides[1], Rows));
  if (Strides[0] > 1 && Varying[0] > 0)
    Page["notes"].push_back(describeStride("The charts of single variables", Strides[0], Rows));
}

} // namespace xmilec::report
