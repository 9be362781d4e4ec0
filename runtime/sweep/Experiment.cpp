//===- Experiment.cpp - What a sweep varies, reports and stores -----------===//

#include "runtime/sweep/Experiment.h"

#include "runtime/data/Error.h"
#include "runtime/data/Text.h"
#include "runtime/sweep/Distribution.h"

#include <algorithm>
#include <cmath>
#include <span>

namespace xmilec::sweep {
namespace {

using data::quote;
using data::trim;

constexpr const char *SamplerNames[] = {"random", "lhs", "sobol", "grid"};
constexpr const char *KeepNames[] = {"all", "final", "none"};
constexpr const char *FormatNames[] = {"npy", "csv"};
constexpr size_t MaxQuantiles = 1000;

template <class Enum>
Enum parseChoice(std::string_view Text, std::span<const char *const> Names, const char *What) {
  auto Found = std::ranges::find(Names, data::lowerAscii(trim(Text)));
  if (Found != Names.end())
    return static_cast<Enum>(Found - Names.begin());
  std::string Message = quote(Text) + " is not " + What + "; use ";
  for (size_t I = 0; I < Names.size(); ++I)
    Message += std::string(I == 0 ? "" : I + 1 < Names.size() ? ", " : " or ") + Names[I];
  throw UsageError(Message);
}

/// Cuts at the commas that are outside a name's quotes and subscripts.
std::vector<std::string> splitList(std::string_view Text) {
  std::vector<std::string> Items(1);
  bool InQuotes = false;
  bool InBrackets = false;
  for (char C : Text) {
    InQuotes ^= C == '"';
    InBrackets = InQuotes ? InBrackets : C == '[' || (InBrackets && C != ']');
    if (C == ',' && !InQuotes && !InBrackets)
      Items.emplace_back();
    else
      Items.back() += C;
  }
  for (std::string &Item : Items)
    Item = std::string(trim(Item));
  return Items;
}

/// The `=` after a name, which may itself hold one between quotes.
size_t findEquals(std::string_view Text) {
  bool InQuotes = false;
  size_t Found = std::string_view::npos;
  for (size_t I = 0; I < Text.size(); ++I) {
    InQuotes ^= Text[I] == '"';
    I += Text[I] == '\\' && InQuotes;
    if (I < Text.size() && Text[I] == '=' && !InQuotes)
      Found = I;
  }
  return Found;
}

std::string plainName(std::string_view Name) {
  std::string Plain;
  for (char C : data::lowerAscii(trim(Name)))
    if (C != '"' && (C != ' ' || !Plain.ends_with(',')))
      Plain += C == ' ' ? '_' : C;
  return Plain;
}

template <class T> void replaceIfGiven(std::optional<T> &Old, const std::optional<T> &New) {
  if (New)
    Old = New;
}

template <class T> void append(std::vector<T> &Old, const std::vector<T> &New) {
  Old.insert(Old.end(), New.begin(), New.end());
}

} // namespace

Variation parseVariation(std::string_view Text) {
  size_t Equals = findEquals(Text);
  size_t Open = Text.find('(', Equals);
  size_t Close = Text.rfind(')');
  if (Open == std::string_view::npos || Close == std::string_view::npos || Close < Open ||
      trim(Text.substr(0, Equals)).empty())
    throw UsageError("expected NAME=distribution(...), as in 'rate=uniform(0.1,0.3)', but got " +
                     quote(Text));
  Variation Varied;
  Varied.Name = trim(Text.substr(0, Equals));
  Varied.Kind = data::lowerAscii(trim(Text.substr(Equals + 1, Open - Equals - 1)));
  std::string_view Inside = trim(Text.substr(Open + 1, Close - Open - 1));
  if (!Inside.empty())
    Varied.Arguments = splitList(Inside);
  if (std::string_view Rest = trim(Text.substr(Close + 1)); !Rest.empty()) {
    double Levels = Rest[0] == ':' ? data::parseNumber(trim(Rest.substr(1))).value_or(0) : 0;
    if (!(Levels >= 1 && Levels <= MaxRuns) || Levels != std::floor(Levels))
      throw UsageError("unexpected " + quote(Rest) + " at the end of " + quote(Text));
    Varied.Levels = static_cast<uint64_t>(Levels);
  }
  checkVariation(Varied);
  return Varied;
}

void checkVariation(const Variation &Varied) {
  Distribution::checkForm(Varied);
  std::vector<double> Values;
  for (const std::string &Argument : Varied.Arguments) {
    if (std::optional<double> Value = data::parseNumber(Argument))
      Values.push_back(*Value);
    else if (Argument.empty() || Argument.find_first_of("0123456789+-") == 0)
      throw UsageError("in " + quote(spell(Varied)) + ": " + quote(Argument) + " is not a number");
  }
  if (Values.size() == Varied.Arguments.size())
    Distribution::checkValues(Varied, Values);
}

Setting parseSetting(std::string_view Text) {
  size_t Equals = findEquals(Text);
  if (Equals == std::string_view::npos || trim(Text.substr(0, Equals)).empty())
    throw UsageError("expected NAME=VALUE, as in 'rate=0.2', but got " + quote(Text));
  std::string_view Number = trim(Text.substr(Equals + 1));
  std::optional<double> Value = data::parseNumber(Number);
  if (!Value)
    throw UsageError("in " + quote(Text) + ": " + quote(Number) + " is not a number");
  return {std::string(trim(Text.substr(0, Equals))), *Value};
}

Sampler parseSampler(std::string_view Text) {
  return parseChoice<Sampler>(Text, SamplerNames, "a sampler");
}

Keep parseKeep(std::string_view Text) {
  return parseChoice<Keep>(Text, KeepNames, "a choice of rows to keep");
}

Format parseFormat(std::string_view Text) {
  return parseChoice<Format>(Text, FormatNames, "a format for runs");
}

std::vector<double> parseQuantiles(std::string_view Text) {
  std::vector<double> Quantiles;
  if (data::lowerAscii(trim(Text)) == "none")
    return Quantiles;
  for (const std::string &Item : splitList(Text)) {
    double Value = data::parseNumber(Item).value_or(-1);
    if (!(Value >= 0 && Value <= 100))
      throw UsageError("the quantile " + quote(Item) + " is not a percentage from 0 to 100");
    Quantiles.push_back(Value + 0.0);
  }
  std::ranges::sort(Quantiles);
  Quantiles.erase(std::unique(Quantiles.begin(), Quantiles.end()), Quantiles.end());
  if (Quantiles.size() > MaxQuantiles)
    throw UsageError("more than the limit of 1,000 quantiles");
  return Quantiles;
}

const char *spell(Sampler Value) {
  return SamplerNames[static_cast<int>(Value)];
}

const char *spell(Keep Value) {
  return KeepNames[static_cast<int>(Value)];
}

const char *spell(Format Value) {
  return FormatNames[static_cast<int>(Value)];
}

std::string spell(const Variation &Varied) {
  std::string Text = Varied.Name + "=" + Varied.Kind + "(";
  for (size_t I = 0; I < Varied.Arguments.size(); ++I)
    Text += (I ? "," : "") + Varied.Arguments[I];
  return Text + (Varied.Levels ? "):" + std::to_string(Varied.Levels) : ")");
}

std::string spell(const Setting &Set) {
  return Set.Name + "=" + data::formatNumber(Set.Value);
}

std::string spellQuantiles(const std::vector<double> &Quantiles) {
  std::string Text;
  for (double Each : Quantiles)
    Text += (Text.empty() ? "" : ",") + data::formatNumber(Each);
  return Text.empty() ? "none" : Text;
}

bool isSameName(std::string_view A, std::string_view B) {
  return plainName(A) == plainName(B);
}

Experiment overlay(Experiment Bottom, const Experiment &Top) {
  std::vector<std::string> Taken;
  for (const Setting &Set : Top.Base.Settings)
    Taken.push_back(plainName(Set.Name));
  for (const Variation &Varied : Top.Variations)
    Taken.push_back(plainName(Varied.Name));
  auto IsTaken = [&](const auto &Item) { return std::ranges::count(Taken, plainName(Item.Name)); };
  std::erase_if(Bottom.Variations, IsTaken);
  std::erase_if(Bottom.Base.Settings, IsTaken);
  append(Bottom.Variations, Top.Variations);
  append(Bottom.Base.Settings, Top.Base.Settings);
  append(Bottom.Base.DataFiles, Top.Base.DataFiles);
  if (!Top.Base.Variables.empty())
    Bottom.Base.Variables = Top.Base.Variables;
  if (!Top.Base.Method.empty())
    Bottom.Base.Method = Top.Base.Method;
  if (!Top.Design.empty())
    Bottom.Design = Top.Design;
  // A grid has its own number of runs.
  if (Top.Sampling == Sampler::Grid && Bottom.Sampling != Sampler::Grid)
    Bottom.Runs.reset();
  replaceIfGiven(Bottom.Base.Start, Top.Base.Start);
  replaceIfGiven(Bottom.Base.Stop, Top.Base.Stop);
  replaceIfGiven(Bottom.Base.Dt, Top.Base.Dt);
  replaceIfGiven(Bottom.Base.SaveEvery, Top.Base.SaveEvery);
  replaceIfGiven(Bottom.Base.Seed, Top.Base.Seed);
  replaceIfGiven(Bottom.Runs, Top.Runs);
  replaceIfGiven(Bottom.Sampling, Top.Sampling);
  replaceIfGiven(Bottom.Kept, Top.Kept);
  replaceIfGiven(Bottom.Storage, Top.Storage);
  replaceIfGiven(Bottom.Quantiles, Top.Quantiles);
  replaceIfGiven(Bottom.Sensitivity, Top.Sensitivity);
  return Bottom;
}

} // namespace xmilec::sweep
