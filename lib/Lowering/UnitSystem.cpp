//===- UnitSystem.cpp - Units of measure and their definitions ------------===//

#include "UnitSystem.h"

#include "runtime/data/Text.h"
#include "xmilec/Support/Diagnostics.h"
#include "xmilec/Support/Names.h"

#include <algorithm>
#include <cmath>
#include <set>

namespace xmilec::units {
namespace {

constexpr unsigned MaxUnitDepth = 200;
constexpr size_t MaxPrimaryUnits = 100;
constexpr double Tolerance = 1e-9;

/// The standard's units of time, and those that Stella's models use without defining them: plural,
/// singular and short form.
constexpr const char *BuiltinUnits[][3] = {
    {"nanoseconds", "nanosecond", "ns"},
    {"microseconds", "microsecond", "us"},
    {"milliseconds", "millisecond", "ms"},
    {"seconds", "second", "s"},
    {"minutes", "minute", "min"},
    {"hours", "hour", "hr"},
    {"days", "day", "day"},
    {"weeks", "week", "wk"},
    {"months", "month", "mo"},
    {"quarters", "quarter", "qtr"},
    {"years", "year", "yr"},
    {"people", "person", "persons"},
    {"dollars", "dollar", "$"},
    {"kilograms", "kilogram", "kg"},
    {"grams", "gram", "g"},
    {"kilometers", "kilometer", "km"},
    {"meters", "meter", "m"},
};

/// Ends the parse of one unit equation. The message is empty if the cause has been reported.
struct BadUnit {
  std::string Message;
};

std::string spellProduct(const Unit &Measure, double Sign, unsigned &Count) {
  std::string Result;
  for (const auto &[Name, Power] : Measure.Powers) {
    if (Power * Sign < 0)
      continue;
    Result += (Count++ ? "*" : "") + Name;
    if (Power * Sign != 1)
      Result += '^' + data::formatNumber(Power * Sign);
  }
  return Result;
}

} // namespace

Unit Unit::times(const Unit &Other, double OtherPower) const {
  Unit Result = *this;
  Result.Scale *= std::pow(Other.Scale, OtherPower);
  for (const auto &[Name, Power] : Other.Powers)
    if (std::abs(Result.Powers[Name] += Power * OtherPower) < Tolerance)
      Result.Powers.erase(Name);
  return Result;
}

bool Unit::matches(const Unit &Other) const {
  Unit Ratio = times(Other, -1);
  return Ratio.Powers.empty() && std::abs(Ratio.Scale - 1) < Tolerance;
}

std::string Unit::spelling() const {
  if (matches({}))
    return "dimensionless";
  unsigned Above = Scale != 1;
  unsigned Below = 0;
  std::string Top = Above ? data::formatNumber(Scale) : "";
  Top += spellProduct(*this, 1, Above);
  std::string Bottom = spellProduct(*this, -1, Below);
  if (Below == 0)
    return Top;
  return (Above ? Top : "1") + '/' + (Below > 1 ? '(' + Bottom + ')' : Bottom);
}

class UnitSystem::Parser {
public:
  Parser(UnitSystem &System, const xmile::Text &Equation)
      : System(System), Rest(Equation.Value), Loc(Equation.Loc) {
    // Vensim puts a variable's range after its units.
    Rest = Rest.substr(0, Rest.find('['));
  }

  std::optional<Unit> parseAll() {
    if (data::trim(Rest).empty())
      return std::nullopt;
    Unit Result = parseProduct();
    if (!data::trim(Rest).empty())
      throw BadUnit{"unexpected " + data::quote(data::trim(Rest))};
    return Result;
  }

private:
  bool take(char Sign) {
    Rest = data::trim(Rest);
    if (!Rest.starts_with(Sign))
      return false;
    Rest.remove_prefix(1);
    return true;
  }

  std::string_view takeWord() {
    Rest = data::trim(Rest);
    size_t End = Rest.starts_with('"') ? Rest.find('"', 1) : 0;
    End = std::min(Rest.find_first_of("*/^()-", End), Rest.size());
    // The sign in `1e-3` is no product.
    if (Rest.substr(End).starts_with('-') &&
        data::parseNumber(std::string(Rest.substr(0, End)) + "-1"))
      End = std::min(Rest.find_first_of("*/^()-", End + 1), Rest.size());
    std::string_view Word = data::trim(Rest.substr(0, End));
    Rest.remove_prefix(End);
    return Word;
  }

  Unit parseProduct() {
    if (++System.Depth > MaxUnitDepth)
      throw BadUnit{"they are nested too deeply"};
    Unit Result = parsePower();
    while (Result.Powers.size() <= MaxPrimaryUnits) {
      if (take('*') || take('-')) {
        Result = Result.times(parsePower());
      } else if (take('/')) {
        Result = Result.times(parsePower(), -1);
      } else {
        --System.Depth;
        return Result;
      }
    }
    throw BadUnit{"they have too many factors"};
  }

  Unit parsePower() {
    Unit Base;
    if (take('(')) {
      Base = parseProduct();
      if (!take(')'))
        throw BadUnit{"expected ')'"};
    } else {
      Base = parseName(takeWord());
    }
    if (!take('^'))
      return Base;
    bool InParentheses = take('(');
    double Sign = take('-') ? -1 : 1;
    std::optional<double> Power = data::parseNumber(takeWord());
    if (!Power || !std::isfinite(*Power) || (InParentheses && !take(')')))
      throw BadUnit{"expected a number after '^'"};
    return Base.raised(Sign * *Power);
  }

  Unit parseName(std::string_view Word) {
    if (std::optional<double> Number = data::parseNumber(Word);
        Number > 0.0 && std::isfinite(*Number))
      return {{}, *Number};
    xmile::Name Id = xmile::makeName(Word, Loc);
    if (Id.empty())
      throw BadUnit{"expected the name of a unit"};
    if (System.isDefined(Id.Key))
      return meaningOf(Id);
    // `per_year` and `people per year` need no definition.
    std::string Words = '_' + spellName(Id.Text);
    size_t Per = data::lowerAscii(Words).rfind("_per_");
    if (Per == Words.npos || Words.ends_with('"'))
      return meaningOf(Id);
    if (++System.Depth > MaxUnitDepth)
      throw BadUnit{"they have too many factors"};
    Unit Top = Per == 0 ? Unit() : parseName(Words.substr(1, Per - 1));
    --System.Depth;
    return Top.times(meaningOf(xmile::makeName(Words.substr(Per + 5), Loc)), -1);
  }

  Unit meaningOf(const xmile::Name &Id) {
    if (std::optional<Unit> Meaning = System.resolve(Id))
      return *Meaning;
    throw BadUnit{};
  }

  UnitSystem &System;
  std::string_view Rest;
  SourceLoc Loc;
};

UnitSystem::UnitSystem(const std::vector<xmile::UnitDefinition> &Own, Diagnostics &Diags)
    : Diags(Diags) {
  using xmile::makeName;
  std::set<std::string> Disabled;
  for (const xmile::UnitDefinition &Definition : Own) {
    if (Definition.Disabled)
      Disabled.insert(Definition.Id.Key);
    else
      define(Definition);
  }
  define({makeName("Dimensionless"),
          {"1"},
          {makeName("Unitless"), makeName("Dmnl"), makeName("Fraction")}});
  for (const auto &[Plural, Singular, Short] : BuiltinUnits)
    if (!Disabled.contains(Plural) && !Disabled.contains(Singular))
      define({makeName(Plural), {}, {makeName(Singular), makeName(Short)}});
}

/// A definition that repeats a name adds its other names to the unit that has it, unless the two
/// mean different things; then the first keeps the name.
void UnitSystem::define(xmile::UnitDefinition Definition) {
  if (nameKey(Definition.Equation.Value) == Definition.Id.Key)
    Definition.Equation = {};
  std::vector<std::string> Keys{Definition.Id.Key};
  for (const xmile::Name &Alias : Definition.Aliases)
    Keys.push_back(Alias.Key);
  for (const char *Identity : {"1", "dimensionless", "unitless", "dmnl"})
    if (Definition.Equation.isBlank() && std::count(Keys.begin(), Keys.end(), Identity))
      Definition.Equation.Value = "1";
  // Models use the built-in short forms for other things, such as `m` for million.
  size_t Trusted = Definition.Id.Loc.isValid() ? Keys.size() : std::min<size_t>(Keys.size(), 2);
  Entry *Owner = nullptr;
  for (size_t I = 0; I < Trusted && !Owner; ++I)
    if (auto Known = ByKey.find(Keys[I]); Known != ByKey.end())
      if (I == 0 || Definition.Equation.isBlank())
        Owner = Known->second;
  if (!Owner)
    Owner = Entries.emplace_back(new Entry{std::move(Definition)}).get();
  for (const std::string &Key : Keys)
    ByKey.emplace(Key, Owner);
}

std::optional<Unit> UnitSystem::resolve(const xmile::Name &Id) {
  if (!isDefined(Id.Key))
    ByKey[Id.Key] = Entries.emplace_back(new Entry{{Id}}).get();
  Entry &Known = *ByKey[Id.Key];
  const xmile::UnitDefinition &Definition = Known.Definition;
  if (Known.IsResolved)
    return Known.Meaning;
  if (Known.IsResolving) {
    Diags.warning("units", Definition.Id.Loc,
                  "the unit '" + Definition.Id.Text + "' is defined in terms of itself");
    return std::nullopt;
  }
  Known.IsResolving = true;
  auto Alias = ByKey.find(nameKey(Definition.Equation.Value));
  if (Definition.Equation.isBlank() ||
      (Alias != ByKey.end() && Alias->second == &Known && Alias->first != "1"))
    Known.Meaning = Unit{{{Definition.Id.Text, 1}}};
  else
    Known.Meaning = parse(Definition.Equation);
  Known.IsResolved = true;
  return Known.Meaning;
}

std::optional<Unit> UnitSystem::parse(const xmile::Text &Equation) {
  unsigned OuterDepth = Depth;
  try {
    return Parser(*this, Equation).parseAll();
  } catch (const BadUnit &Problem) {
    Depth = OuterDepth;
    if (!Problem.Message.empty())
      Diags.warning("units", Equation.Loc, "cannot read these units: " + Problem.Message);
    return std::nullopt;
  }
}

} // namespace xmilec::units
