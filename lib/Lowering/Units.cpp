//===- Units.cpp - Checks that units of measure agree ---------------------===//
//
// A variable has the units that it declares. One that declares none gets them from its equation,
// its connection, or the stock or flows that it is attached to; that is done first, and silently.
// Then every equation is compared with its variable, term by term.
//
//===----------------------------------------------------------------------===//

#include "xmilec/Lowering/Units.h"

#include "UnitInference.h"
#include "runtime/data/Text.h"
#include "xmilec/Support/Diagnostics.h"
#include "xmilec/Support/Names.h"

#include <set>
#include <unordered_map>
#include <utility>

namespace xmilec {
namespace {

using namespace units;
using xmile::Expr;
using xmile::Model;
using xmile::QualifiedName;
using xmile::Variable;

/// Past these, a macro's result is of unknown units.
constexpr unsigned MaxMacroDepth = 20;
constexpr unsigned MaxMacroCalls = 100'000;

struct Node {
  const Variable *Var = nullptr;
  const Model *Owner = nullptr;
  Quantity Units;
  enum class Progress : uint8_t { Waiting, Started, Done } Inferred = Progress::Waiting;
  /// For a connected input, whose own equation is then stale.
  Node *Source = nullptr;
  SourceLoc Connection;
  /// For a flow.
  Node *Upstream = nullptr;
  Node *Downstream = nullptr;

  std::string name() const { return "'" + spellName(Var->Id.Text) + "'"; }
  bool isDriven() const { return Upstream && (Upstream->Var->Belt || Upstream->Var->IsQueue); }
};

class Checker final : public Scope {
public:
  Checker(const xmile::Document &Doc, Diagnostics &Diags)
      : Doc(Doc), Diags(Diags), Ignored(Diags.sources()), System(Doc.Units, Diags),
        Time(Quantity::of(System.parse(Doc.Specs.TimeUnits))) {}

  void run() {
    collect();
    for (Node &Each : Nodes)
      link(Each);
    for (const Model *Owner : Models)
      for (const xmile::Module &Part : Owner->Modules)
        connect(*Owner, Part);
    for (Node &Each : Nodes)
      inferFrom(Each);
    IsQuiet = false;
    size_t Unchecked = 0;
    for (Node &Each : Nodes) {
      check(Each);
      Unchecked += !Each.Units.isKnown();
    }
    if (!Time.isKnown())
      Diags.note({}, "the model has no time_units, so flows were not checked against stocks");
    if (Unchecked > 0)
      Diags.note({}, "the units of " + std::to_string(Unchecked) + " of " +
                         std::to_string(Nodes.size()) + " variables are unknown, and unchecked");
  }

  std::optional<Quantity> variable(const QualifiedName &Path) override {
    Node *Found = Path.Parts[0].Key == "self" ? Current : find(*Current->Owner, Path);
    if (!Found)
      return Dimensions.contains(Path.Parts[0].Key) ? std::optional(Quantity::number())
                                                    : std::nullopt;
    return unitsOf(Found);
  }

  std::optional<Quantity> callMacro(const Expr &Call, std::span<const Quantity> Arguments) override;

  void report(SourceLoc Loc, std::string Message) override {
    if (IsQuiet)
      return;
    Diagnostic &Warning = Diags.warning("units", Loc, std::move(Message));
    if (!Calls.empty())
      Warning.note(Calls.front()->Loc, "in this call");
  }

  std::string quote(const Expr &Term) const override {
    if (IsQuiet || Term.Kind == xmile::ExprKind::Name)
      return "'" + Term.Path.spelling() + "'";
    constexpr size_t Enough = 200;
    std::string Written = Diags.sources()
                              .text(Term.Loc.File)
                              .substr(Term.Loc.Offset, std::min<size_t>(Term.Loc.Length, Enough));
    for (auto [Entity, Character] : {std::pair{"&lt;", "<"},
                                     {"&gt;", ">"},
                                     {"&quot;", "\""},
                                     {"&apos;", "'"},
                                     {"&amp;", "&"},
                                     {"\n", " "}})
      for (size_t At = 0; (At = Written.find(Entity, At)) != Written.npos; ++At)
        Written.replace(At, std::string_view(Entity).size(), Character);
    return data::quote(Written);
  }

private:
  class MacroCall;

  void collect() {
    Models.push_back(Doc.Root);
    std::set<const Model *> Seen{Doc.Root};
    for (size_t I = 0; I < Models.size(); ++I) {
      const Model *Owner = Models[I];
      for (const Variable &Var : Owner->Variables) {
        Node &Added = Nodes.emplace_back(Node{&Var, Owner, Quantity::of(System.parse(Var.Units))});
        if (Added.Units.isKnown())
          Added.Inferred = Node::Progress::Done;
        ByKey[Owner][Var.Id.Key] = &Added;
      }
      for (const xmile::Module &Part : Owner->Modules) {
        Modules.emplace(std::pair(Owner, Part.Id.Key), Part.Contents);
        Modules.emplace(std::pair(nullptr, Part.Id.Key), Part.Contents);
        if (Part.Contents && Seen.insert(Part.Contents).second)
          Models.push_back(Part.Contents);
      }
    }
    for (const xmile::Dimension &Each : Doc.Dimensions)
      Dimensions.insert(Each.Id.Key);
    for (const xmile::Macro &Each : Doc.Macros)
      if (!Each.Filters)
        Macros.emplace(Each.Id.Key, &Each);
  }

  Node *find(const Model *Owner, const std::string &Key) {
    auto &Table = ByKey[Owner];
    auto Found = Table.find(Key);
    return Found == Table.end() ? nullptr : Found->second;
  }

  Node *find(const Model &From, const QualifiedName &Path) {
    const Model *Owner = Path.FromRoot ? Doc.Root : &From;
    for (size_t I = 0; I + 1 < Path.Parts.size(); ++I) {
      auto Inner = Modules.find({Owner, Path.Parts[I].Key});
      if (Inner == Modules.end())
        Inner = Modules.find({nullptr, Path.Parts[I].Key});
      if (Inner == Modules.end())
        return find(Owner, Path.joinedKey(I));
      Owner = Inner->second;
    }
    return find(Owner, Path.Parts.back().Key);
  }

  void link(Node &Stock) {
    for (const xmile::Name &Id : Stock.Var->Inflows)
      if (Node *Flow = find(Stock.Owner, Id.Key))
        Flow->Downstream = &Stock;
    for (const xmile::Name &Id : Stock.Var->Outflows)
      if (Node *Flow = find(Stock.Owner, Id.Key))
        Flow->Upstream = &Stock;
  }

  void connect(const Model &Owner, const xmile::Module &Part) {
    for (const xmile::Connection &Link : Part.Connections) {
      Node *To =
          Link.To.isSimple() ? find(Part.Contents, Link.To.Parts[0].Key) : find(Owner, Link.To);
      Node *From = find(Owner, Link.From);
      if (!To || !From || To == From)
        continue;
      To->Source = From;
      To->Connection = Link.Loc;
    }
  }

  /// Notes a variable whose units are still to be inferred, so that the asker is tried again.
  Quantity unitsOf(Node *Asked) {
    if (Asked && Asked->Inferred == Node::Progress::Waiting)
      Pending.push_back(Asked);
    return Asked ? Asked->Units : Quantity();
  }

  std::optional<Expr> parse(const xmile::Text &Equation) {
    return Equation.isBlank() ? std::nullopt : xmile::parseEquation(Equation, Doc.Rules, Ignored);
  }

  Quantity infer(const xmile::Text &Equation, Scope &Names) {
    std::optional<Expr> Tree = parse(Equation);
    return Tree ? Inference(Names, Time).infer(*Tree) : Quantity();
  }

  void expect(const xmile::Text &Equation, const Quantity &Wanted, const std::string &Reason) {
    if (std::optional<Expr> Tree = parse(Equation))
      Inference(*this, Time).expect(*Tree, Wanted, Reason);
  }

  Quantity guess(Node &Each) {
    Current = &Each;
    const Variable &Var = *Each.Var;
    if (Each.Source)
      return unitsOf(Each.Source);
    const xmile::Definition &First =
        Var.Elements.empty() ? Var : static_cast<const xmile::Definition &>(Var.Elements[0]);
    Quantity Found;
    if (!First.Table && !Var.Table && !Each.isDriven())
      Found = infer(First.Equation, *this);
    for (Node *Stock : {Each.Upstream, Var.Multiplier.isBlank() ? Each.Downstream : nullptr})
      if (!Found.isKnown() && Stock)
        Found = unitsOf(Stock).times(Time, -1);
    for (const auto *Flows : {&Var.Outflows, &Var.Inflows})
      for (const xmile::Name &Id : *Flows)
        if (Node *Flow = find(Each.Owner, Id.Key);
            !Found.isKnown() && Flow && Flow->Var->Multiplier.isBlank())
          Found = Flow->Units.times(Time);
    return Found.isKnown() ? Found : Quantity();
  }

  /// A search in depth, with its own stack, since a chain may be thousands of variables long.
  void inferFrom(Node &Start) {
    for (Pending = {&Start}; !Pending.empty();) {
      Node &Top = *Pending.back();
      if (Top.Inferred == Node::Progress::Done) {
        Pending.pop_back();
        continue;
      }
      Top.Inferred = Node::Progress::Started;
      size_t Before = Pending.size();
      Quantity Found = guess(Top);
      if (Pending.size() > Before)
        continue;
      Top.Units = Found;
      Top.Inferred = Node::Progress::Done;
    }
  }

  void checkDefinition(const Node &Each, const xmile::Definition &Part) {
    // A table's equation is its input, and a driven flow's is at most a fraction.
    bool GivesValue = !Part.Table && !Each.Var->Table && !Each.isDriven() &&
                      (Each.Var->Elements.empty() || !Each.Var->Elements[0].Table);
    std::string Reason = Each.name() + " is";
    expect(Part.Equation, GivesValue ? Each.Units : Quantity(), Reason);
    expect(Part.InitialEquation, GivesValue ? Each.Units : Quantity(), Reason);
    if (!Part.Belt)
      return;
    expect(Part.Belt->Length, Time, "a transit time must be");
    expect(Part.Belt->Capacity, Each.Units, Reason);
    expect(Part.Belt->InflowLimit, Each.Units.times(Time, -1), "an inflow limit must be");
  }

  void checkFlow(const Node &Stock, const xmile::Name &Id, bool IsInflow) {
    Current = find(Stock.Owner, Id.Key);
    if (!Current)
      return;
    Quantity Found = Current->Units;
    if (IsInflow && !Current->Var->Multiplier.isBlank()) {
      Quantity Multiplier = infer(Current->Var->Multiplier, *this);
      Found = Multiplier.isKnown() ? Found.times(Multiplier) : Quantity();
    }
    Quantity Wanted = Stock.Units.times(Time, -1);
    if (Found.isKnown() && Wanted.isKnown() && !Found.Measure.matches(Wanted.Measure))
      report(Id.Loc, "units do not fit: " + Current->name() + " is in " + Found.Measure.spelling() +
                         ", but a flow of " + Stock.name() + " must be in " +
                         Wanted.Measure.spelling());
  }

  void check(Node &Each) {
    Current = &Each;
    if (const Node *From = Each.Source) {
      if (Each.Units.isKnown() && From->Units.isKnown() &&
          !Each.Units.Measure.matches(From->Units.Measure))
        report(Each.Connection, "units do not fit: " + From->name() + " is in " +
                                    From->Units.Measure.spelling() + ", but the input " +
                                    Each.name() + " is in " + Each.Units.Measure.spelling());
      return;
    }
    checkDefinition(Each, *Each.Var);
    for (const xmile::Element &Part : Each.Var->Elements)
      checkDefinition(Each, Part);
    for (const xmile::Name &Id : Each.Var->Inflows)
      checkFlow(Each, Id, true);
    for (const xmile::Name &Id : Each.Var->Outflows)
      checkFlow(Each, Id, false);
  }

  const xmile::Document &Doc;
  Diagnostics &Diags;
  /// Faults of syntax are for lowering to report.
  Diagnostics Ignored;
  UnitSystem System;
  Quantity Time;
  std::vector<const Model *> Models;
  std::deque<Node> Nodes;
  std::map<const Model *, std::unordered_map<std::string, Node *>> ByKey;
  /// By the model that holds the module, and by null for one anywhere.
  std::map<std::pair<const Model *, std::string>, const Model *> Modules;
  std::set<std::string> Dimensions;
  std::multimap<std::string, const xmile::Macro *> Macros;

  Node *Current = nullptr;
  std::vector<Node *> Pending;
  bool IsQuiet = true;
  std::vector<const Expr *> Calls;
  std::set<const xmile::Macro *> Active;
  unsigned CallCount = 0;
};

/// A macro's units follow from those of its arguments, so each call is looked at by itself.
class Checker::MacroCall final : public Scope {
public:
  MacroCall(Checker &Outer, const xmile::Macro &Callee, std::span<const Quantity> Arguments)
      : Outer(Outer), Callee(Callee) {
    for (size_t I = 0; I < Callee.Parameters.size(); ++I) {
      const xmile::Macro::Parameter &Parameter = Callee.Parameters[I];
      Quantity Given = I < Arguments.size() ? Arguments[I] : Outer.infer(Parameter.Default, *this);
      // A number stands for whatever the macro needs: 5 may well be a time.
      Locals[Parameter.Id.Key] = Given.isKnown() ? Given : Quantity();
    }
  }

  Quantity result() {
    // Each round reaches the variables whose inputs the last one found.
    bool WasQuiet = std::exchange(Outer.IsQuiet, true);
    std::vector<const Variable *> Own;
    for (const Variable &Var : Callee.Body.Variables)
      if (Locals.emplace(Var.Id.Key, Quantity()).second)
        Own.push_back(&Var);
    for (unsigned Round = 0; Round < MaxMacroDepth && settle(Own); ++Round) {
    }
    Outer.IsQuiet = WasQuiet;
    for (const Variable *Var : Own)
      Outer.infer(Var->Equation, *this);
    return Outer.infer(Callee.Equation, *this);
  }

  std::optional<Quantity> variable(const QualifiedName &Path) override {
    auto Found = Locals.find(Path.joinedKey());
    return Found == Locals.end() ? std::nullopt : std::optional(Found->second);
  }
  std::optional<Quantity> callMacro(const Expr &Call, std::span<const Quantity> Given) override {
    return Outer.callMacro(Call, Given);
  }
  void report(SourceLoc Loc, std::string Message) override { Outer.report(Loc, Message); }
  std::string quote(const Expr &Term) const override { return Outer.quote(Term); }

private:
  bool settle(const std::vector<const Variable *> &Own) {
    bool Changed = false;
    for (const Variable *Var : Own) {
      if (Locals[Var->Id.Key].isKnown() || Var->Table)
        continue;
      Quantity Found = Outer.infer(Var->Equation, *this);
      for (const xmile::Name &Flow : Var->Inflows)
        if (!Found.isKnown() && Locals[Flow.Key].isKnown())
          Found = Locals[Flow.Key].times(Outer.Time);
      if (Found.isKnown())
        Locals[Var->Id.Key] = Found;
      Changed |= Found.isKnown();
    }
    return Changed;
  }

  Checker &Outer;
  const xmile::Macro &Callee;
  std::map<std::string, Quantity> Locals;
};

std::optional<Quantity> Checker::callMacro(const Expr &Call, std::span<const Quantity> Arguments) {
  const xmile::Macro *Callee = nullptr;
  auto [First, Last] = Macros.equal_range(Call.Path.Parts.back().Key);
  for (auto Each = First; Each != Last; ++Each) {
    size_t Count = Each->second->Parameters.size();
    if (Count == Arguments.size() || (!Callee && Count > Arguments.size()))
      Callee = Each->second;
  }
  if (!Callee)
    return std::nullopt;
  // One with simulation specs has a time of its own.
  if (Callee->Body.Specs || Calls.size() >= MaxMacroDepth || ++CallCount > MaxMacroCalls ||
      !Active.insert(Callee).second)
    return Quantity();
  Calls.push_back(&Call);
  Quantity Result = MacroCall(*this, *Callee, Arguments).result();
  Calls.pop_back();
  Active.erase(Callee);
  return Result;
}

} // namespace

void checkUnits(const xmile::Document &Doc, Diagnostics &Diags) {
  Checker(Doc, Diags).run();
}

} // namespace xmilec
