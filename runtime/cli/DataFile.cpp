//===- DataFile.cpp - Applies a data file to a model that is already built -===//

#include "runtime/cli/DataFile.h"

#include "runtime/data/Error.h"
#include "runtime/data/Import.h"
#include "runtime/data/Text.h"
#include "runtime/sweep/Console.h"

#include <cmath>

namespace xmilec::cli {
namespace {

using data::Entry;
using data::quote;
using runtime::Scalar;

int64_t sizeOf(const std::vector<double> &Values) {
  return static_cast<int64_t>(Values.size());
}

[[noreturn]] void refuseUnsettable(const Entry &Given) {
  throw CommandError(quote(Given.Name) + " cannot be set in this executable; give it to `xmilec " +
                     "build` as a --param, or give that command this file");
}

void applyTable(Setup &Model, Scalar S, const Entry &Given) {
  runtime::Instance &Run = Model.instance();
  if (!Run.hasTable(S))
    throw CommandError(quote(Given.Name) + " has no graphical function that can be replaced");
  std::vector<double> X = Given.X;
  if (X.empty()) {
    // With y values alone the table keeps its x values, or else their range.
    const abi::Table &Old = Run.table(Run.model().Symbols[S.Symbol].FirstTable + S.Element);
    double Range = Old.X[Old.Count - 1] - Old.X[0];
    int64_t Count = sizeOf(Given.Y);
    for (int64_t I = 0; I < Count; ++I)
      X.push_back(Count == Old.Count ? Old.X[I] : Old.X[0] + Range * double(I) / double(Count - 1));
  }
  Model.check(Run.setTable(S, X.data(), Given.Y.data(), sizeOf(X)));
}

void applySeries(Setup &Model, Scalar S, const Entry &Given) {
  runtime::Instance &Run = Model.instance();
  abi::SymbolKind Kind = Run.model().Symbols[S.Symbol].Kind;
  if (Kind != abi::SymbolKind::Aux && Kind != abi::SymbolKind::Flow)
    throw CommandError(quote(Given.Name) + " cannot follow a time series: only an auxiliary or a " +
                       "flow can");
  if (Run.canSet(S)) {
    auto Mode = static_cast<runtime::SeriesMode>(Given.Mode);
    Model.check(Run.setSeries(S, Given.X.data(), Given.Y.data(), sizeOf(Given.X), Mode));
    return;
  }
  std::string Equation = data::lowerAscii(Model.description().Variables[S.Symbol].Equation);
  if (!Run.hasTable(S) || data::trim(Equation) != "time" || Given.Mode > data::SeriesMode::Backward)
    refuseUnsettable(Given);
  constexpr abi::TableKind Kinds[] = {abi::TableKind::Continuous, abi::TableKind::Extrapolate,
                                      abi::TableKind::Discrete};
  Model.check(Run.setTable(S, Given.X.data(), Given.Y.data(), sizeOf(Given.X),
                           &Kinds[static_cast<int>(Given.Mode)]));
}

void applyValues(Setup &Model, const std::vector<Scalar> &Targets, const Entry &Given,
                 std::vector<data::Problem> &Problems) {
  std::string Counts = quote(Given.Name) + " takes " + sweep::formatCount(Targets.size(), "value") +
                       ", but has " + sweep::formatCount(Given.Y.size());
  if (Given.Y.size() > 1 && Given.Y.size() < Targets.size())
    throw CommandError(Counts);
  if (Given.Y.size() > Targets.size())
    Problems.push_back({false, Given.Where, Counts + "; the rest are not used"});
  for (size_t I = 0; I < Targets.size(); ++I) {
    if (!Model.instance().canSet(Targets[I]))
      refuseUnsettable(Given);
    Model.instance().setParameter(Targets[I], Given.Y[Given.Y.size() > 1 ? I : 0]);
  }
}

void applyEntry(Setup &Model, const std::vector<Scalar> &Targets, const Entry &Given,
                std::vector<data::Problem> &Problems) {
  bool IsTable = Given.Kind == data::EntryKind::Table ||
                 (Given.Y.size() > 1 && Model.instance().hasTable(Targets[0]));
  if (Given.Kind == data::EntryKind::Values && !IsTable)
    return applyValues(Model, Targets, Given, Problems);
  for (Scalar S : Targets)
    (Given.Kind == data::EntryKind::Series ? applySeries : applyTable)(Model, S, Given);
}

} // namespace

std::vector<data::Problem> applyData(Setup &Model, std::string_view Text) {
  runtime::Selection Found;
  runtime::Message Why;
  auto Select = [&](const std::string &Name) {
    if (!runtime::selectScalars(Model.instance().model(), Name, Found, Why))
      return false;
    return !Found.IsPattern || Why.set("a name in a data file cannot have a wildcard");
  };
  data::ImportLayout Layout;
  Layout.IsKnown = Select;
  std::vector<data::Problem> Problems;
  bool AnyKnown = false;
  for (const Entry &Given : data::readImport(data::readGrid(Text, Problems), Layout, Problems)) {
    if (!Select(Given.Name)) {
      Problems.push_back({false, Given.Where, Why.text()});
      continue;
    }
    AnyKnown = true;
    try {
      applyEntry(Model, {Found.Scalars.begin(), Found.Scalars.end()}, Given, Problems);
    } catch (const CommandError &Fault) {
      Problems.push_back({true, Given.Where, Fault.what()});
    }
  }
  if (!AnyKnown)
    Problems.push_back({true, {}, "this file gives no value to any variable of the model"});
  return Problems;
}

} // namespace xmilec::cli
