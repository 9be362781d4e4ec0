//===- Selection.cpp - Marks what a build keeps of a model ----------------===//

#include "lib/Driver/Selection.h"

#include "runtime/core/Names.h"
#include "runtime/data/Error.h"
#include "runtime/data/Text.h"
#include "xmilec/Support/Diagnostics.h"
#include "xmilec/Support/Names.h"

#include <map>

namespace xmilec::driver {
namespace {

template <class T> abi::List<T> asList(const std::vector<T> &Items) {
  return {Items.data(), static_cast<int64_t>(Items.size())};
}

[[noreturn]] void refuse(const std::string &Message, const std::string &Where) {
  if (Where.empty())
    throw UsageError(Message);
  throw CommandError(Message, Where);
}

/// Shows a module's names to the runtime's matcher, so that a name means the same to the compiler
/// as it does to what the compiler builds.
class SymbolFinder {
public:
  struct Matches {
    std::vector<ir::Symbol *> Symbols;
    bool IsPattern = false;
  };

  SymbolFinder(ir::Module &M, const Foldings &Folded);

  Matches find(const std::string &Name, const std::string &Where = "") const;
  std::vector<std::string> columnNames(const std::string &Name) const;

private:
  runtime::Selection select(const std::string &Name, const std::string &Where) const;

  struct Dimension {
    abi::Dimension Shown = {};
    std::vector<const char *> Elements;
  };

  const abi::Dimension *show(const ir::Dimension *Axis);

  ir::Module &M;
  std::map<const ir::Dimension *, Dimension> Dimensions;
  std::vector<std::vector<const abi::Dimension *>> Shapes;
  std::vector<abi::Symbol> Symbols;
  std::vector<abi::Folding> Folds;
  abi::Model Names = {};
};

SymbolFinder::SymbolFinder(ir::Module &M, const Foldings &Folded) : M(M) {
  Shapes.reserve(M.Symbols.size());
  int64_t Scalars = 0;
  for (const ir::Symbol &Symbol : M.Symbols) {
    std::vector<const abi::Dimension *> &Shape = Shapes.emplace_back();
    for (const ir::Dimension *Axis : Symbol.Axes)
      Shape.push_back(show(Axis));
    int64_t Count = ir::elementCount(Symbol.Axes);
    Symbols.push_back({.Name = Symbol.Name.c_str(),
                       .Path = Symbol.Path.c_str(),
                       .Kind = Symbol.Kind,
                       .Shape = asList(Shape),
                       .FirstScalar = Scalars,
                       .Count = Count});
    Scalars += Count;
  }
  for (const auto &[From, To] : Folded)
    Folds.push_back({From.c_str(), To.c_str()});
  Names.Symbols = asList(Symbols);
  Names.Foldings = asList(Folds);
}

const abi::Dimension *SymbolFinder::show(const ir::Dimension *Axis) {
  auto [Place, IsNew] = Dimensions.try_emplace(Axis);
  auto &[Shown, Elements] = Place->second;
  if (IsNew) {
    for (const std::string &Element : Axis->Elements)
      Elements.push_back(Element.c_str());
    Shown = {Axis->Name.c_str(), Axis->Size, Elements.empty() ? nullptr : Elements.data()};
  }
  return &Shown;
}

runtime::Selection SymbolFinder::select(const std::string &Name, const std::string &Where) const {
  runtime::Selection Found;
  runtime::Message Why;
  if (!runtime::selectScalars(Names, Name, Found, Why))
    refuse(Why.text(), Where);
  return Found;
}

std::vector<std::string> SymbolFinder::columnNames(const std::string &Name) const {
  std::vector<std::string> Columns;
  runtime::Selection Found = select(Name, "");
  for (const runtime::Scalar &Scalar : Found.Scalars)
    Columns.push_back(runtime::columnName<std::string>(Names, Scalar));
  return Columns;
}

SymbolFinder::Matches SymbolFinder::find(const std::string &Name, const std::string &Where) const {
  runtime::Selection Found = select(Name, Where);
  Matches Result = {.IsPattern = Found.IsPattern};
  for (const runtime::Scalar &Scalar : Found.Scalars) {
    ir::Symbol *Symbol = &M.Symbols[Scalar.Symbol];
    if (Result.Symbols.empty() || Result.Symbols.back() != Symbol)
      Result.Symbols.push_back(Symbol);
  }
  return Result;
}

void markParameter(const SymbolFinder::Matches &Named, const std::string &Where) {
  for (ir::Symbol *Symbol : Named.Symbols) {
    if (Symbol->Source || Symbol->Points) {
      Symbol->Settable = ir::Setting::Always;
      Symbol->Swept = true;
    } else if (!Named.IsPattern) {
      refuse(data::quote(Symbol->Name) + " cannot be set: it has no equation of its own", Where);
    }
  }
}

void checkRange(const ir::Symbol &Symbol, const sweep::Setting &Set, Diagnostics &Diags) {
  auto Warn = [&](const char *Side, double Limit) {
    Diags.warning("setting outside its range", Symbol.Loc,
                  data::quote(Set.Name) + " is set to " + data::formatNumber(Set.Value) +
                      ", outside its range, whose " + Side + " is " + data::formatNumber(Limit));
  };
  if (Symbol.Minimum && Set.Value < *Symbol.Minimum)
    Warn("minimum", *Symbol.Minimum);
  if (Symbol.Maximum && Set.Value > *Symbol.Maximum)
    Warn("maximum", *Symbol.Maximum);
}

} // namespace

Foldings collectFoldings(const ir::Module &M) {
  std::vector<std::string> Names;
  for (const ir::Symbol &Symbol : M.Symbols)
    Names.push_back(Symbol.Path);
  for (const auto &Axis : M.Dimensions) {
    Names.push_back(Axis->Name);
    Names.insert(Names.end(), Axis->Elements.begin(), Axis->Elements.end());
  }
  return foldingsFor(Names);
}

std::vector<sweep::Setting> expandPatterns(ir::Module &M,
                                           const std::vector<sweep::Setting> &Given) {
  Foldings Folded = collectFoldings(M);
  SymbolFinder Finder(M, Folded);
  std::vector<sweep::Setting> Expanded;
  for (const sweep::Setting &Set : Given) {
    bool IsPattern = Set.Name.find('*') != std::string::npos;
    for (std::string &Name : IsPattern ? Finder.columnNames(Set.Name) : std::vector{Set.Name})
      Expanded.push_back({std::move(Name), Set.Value});
  }
  return Expanded;
}

void selectSymbols(ir::Module &M, const Foldings &Folded, const BuildOptions &Options,
                   Diagnostics &Diags) {
  for (ir::Symbol &Symbol : M.Symbols) {
    Symbol.Reported = Options.Variables.empty();
    Symbol.Settable = Options.ConstantsSettable ? ir::Setting::IfConstant : ir::Setting::Never;
    Symbol.Swept = Options.ConstantsSettable;
  }
  M.Start.Settable = Options.ClockSettable && !Options.Fixed.Start;
  M.Stop.Settable = Options.ClockSettable && !Options.Fixed.Stop;
  M.Dt.Settable = Options.ClockSettable && !Options.Fixed.Dt;

  SymbolFinder Finder(M, Folded);
  for (const std::string &Name : Options.Variables)
    for (ir::Symbol *Symbol : Finder.find(Name).Symbols)
      Symbol->Reported = true;
  for (const auto &[Name, Where] : Options.Parameters)
    markParameter(Finder.find(Name, Where), Where);
  for (const sweep::Setting &Set : Options.Fixed.Settings)
    for (const ir::Symbol *Symbol : Finder.find(Set.Name).Symbols)
      checkRange(*Symbol, Set, Diags);
}

} // namespace xmilec::driver
