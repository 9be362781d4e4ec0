//===- NonFinite.cpp - Finds where a nan or inf in the results began ------===//
//
// A run watches only what it reports. If that goes wrong, the run is replayed step by step to learn
// when each variable first left the finite numbers. From a bad result the trail then leads to the
// input that went wrong last before it, and so on, until a variable has no such input.
//
//===----------------------------------------------------------------------===//

#include "runtime/cli/NonFinite.h"

#include "runtime/data/Text.h"
#include "runtime/sweep/Console.h"

#include <algorithm>
#include <cmath>

namespace xmilec::cli {
namespace {

using Sighting = NonFiniteWatch::Sighting;

constexpr size_t OriginsShown = 3;
constexpr size_t LongestEquation = 400;

/// The first non-finite value of each symbol, up to a step.
std::vector<Sighting> replay(Setup &Model, int64_t LastStep) {
  runtime::Instance &Run = Model.instance();
  const abi::List<abi::Symbol> &Symbols = Run.model().Symbols;
  std::vector<Sighting> First(Symbols.Size);
  Run.setListener(nullptr, nullptr);
  Model.check(Run.reset());
  for (int64_t Step = 0; Step <= LastStep; ++Step) {
    Run.advanceTo(Step);
    Run.report();
    for (int64_t Symbol = 0; Symbol < Symbols.Size; ++Symbol)
      for (int64_t I = 0; I < Symbols[Symbol].Count && First[Symbol].Step > Step; ++I) {
        int64_t Slot = Run.valueSlot({Symbol, I});
        if (Slot != abi::NoSlot && !std::isfinite(Run.at(Slot, 0)))
          First[Symbol] = {{Symbol, I}, Step, Run.at(Slot, 0)};
      }
  }
  return First;
}

struct Trail {
  Sighting Origin;
  Sighting Result;
  /// An input that was never finite, which the model may well mean.
  const Sighting *Suspect = nullptr;
  /// Whether the origin has inputs that this executable cannot see.
  bool IsBlind = false;
};

Trail follow(const abi::Model &Model, const std::vector<Sighting> &First, const Sighting &Result) {
  Trail Found{First[Result.Where.Symbol], Result};
  std::vector<bool> Visited(First.size());
  for (const Sighting *Cause = &First[Result.Where.Symbol]; Cause;) {
    Found = {*Cause, Result};
    Cause = nullptr;
    int64_t Step = Found.Origin.Step;
    const abi::Symbol &Symbol = Model.Symbols[Found.Origin.Where.Symbol];
    Visited[Found.Origin.Where.Symbol] = true;
    bool IsStock = Symbol.Kind != abi::SymbolKind::Aux && Symbol.Kind != abi::SymbolKind::Flow;
    for (int64_t Used : Symbol.Uses) {
      const abi::Symbol &Input = Model.Symbols[Used];
      const Sighting &Candidate = First[Used];
      for (int64_t I = 0; I < Input.Count && Input.Kind != abi::SymbolKind::Table; ++I)
        Found.IsBlind |= Input.Value[I] == abi::NoSlot;
      // A stock takes in only the flows of the step before.
      bool IsTooLate = IsStock && (Step > 0 || Input.Kind == abi::SymbolKind::Flow)
                           ? Candidate.Step >= Step
                           : Candidate.Step > Step;
      if (Visited[Used] || IsTooLate)
        continue;
      if (Candidate.Step == 0 && Step > (IsStock ? 1 : 0))
        Found.Suspect = &Candidate;
      else if (!Cause || Candidate.Step > Cause->Step)
        Cause = &Candidate;
    }
  }
  return Found;
}

std::string describe(Setup &Model, const Sighting &Seen) {
  double Time = Model.instance().clock().timeAt(static_cast<double>(Seen.Step));
  return data::quote(Model.nameOf(Seen.Where)) + " is " + data::formatNumber(Seen.Value) +
         " at time " + data::formatNumber(Time);
}

void print(Setup &Model, const Trail &Found) {
  int64_t Symbol = Found.Origin.Where.Symbol;
  const abi::Symbol &Origin = Model.instance().model().Symbols[Symbol];
  const VariableNotes &Notes = Model.description().Variables[Symbol];
  std::string Message = describe(Model, Found.Origin);
  std::string_view Equation = data::trim(Notes.Equation);
  if (Origin.Kind == abi::SymbolKind::Stock && Found.Origin.Step > 0)
    Message += ", from adding up its flows";
  else if (!Equation.empty())
    Message += std::string("\n  ") + Origin.Name + " = " +
               std::string(Equation.substr(0, LongestEquation)) +
               (Equation.size() > LongestEquation ? "..." : "");
  Model.warn(Message, Notes.Location);
  if (Found.Suspect)
    sweep::printDiagnostic("note", "among its inputs, " + describe(Model, *Found.Suspect));
  if (Found.Result.Where.Symbol != Symbol)
    sweep::printDiagnostic("note", "as a result, " + describe(Model, Found.Result));
  if (Found.IsBlind)
    sweep::printDiagnostic("note", "it may have begun in a variable that this executable leaves "
                                   "out; `xmilec run` can tell");
}

} // namespace

NonFiniteWatch::NonFiniteWatch(Setup &Model, const std::vector<runtime::Scalar> &Columns)
    : Model(Model), Sighted(Model.instance().model().Symbols.Size) {
  const runtime::Instance &Run = Model.instance();
  for (runtime::Scalar S : Columns)
    Finite.push_back({Run.lanes(Run.valueSlot(S)), S});
}

void NonFiniteWatch::look() {
  std::erase_if(Finite, [&](const Watched &Each) {
    if (std::isfinite(*Each.Value))
      return false;
    if (!Sighted[Each.Where.Symbol])
      Sightings.push_back({Each.Where, Model.instance().step(), *Each.Value});
    Sighted[Each.Where.Symbol] = true;
    return true;
  });
}

bool NonFiniteWatch::explain(bool MayDefer) {
  if (Sightings.empty())
    return true;
  std::vector<Sighting> First = replay(Model, Sightings.back().Step);
  std::vector<Trail> Trails;
  std::vector<bool> IsOrigin(First.size());
  for (const Sighting &Result : Sightings) {
    // The replay may have met another element of the same array first.
    Sighting &Earliest = First[Result.Where.Symbol];
    if (Earliest.Step >= Result.Step)
      Earliest = Result;
    Trail Found = follow(Model.instance().model(), First, Result);
    if (Found.IsBlind && MayDefer)
      return false;
    if (!IsOrigin[Found.Origin.Where.Symbol])
      Trails.push_back(Found);
    IsOrigin[Found.Origin.Where.Symbol] = true;
  }
  for (size_t I = 0; I < std::min(Trails.size(), OriginsShown); ++I)
    print(Model, Trails[I]);
  if (Trails.size() > OriginsShown)
    sweep::printDiagnostic("note",
                           "nan or inf also begins in " +
                               sweep::formatCount(Trails.size() - OriginsShown, "more variable"));
  return true;
}

} // namespace xmilec::cli
