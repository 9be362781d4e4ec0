//===- Specialise.cpp - Keeps only the inputs and results that are asked for -===//
//
// A settable constant becomes an Input; all others stay constants, for folding. A settable variable
// that is computed keeps its equation, behind a flag that the runtime raises when it sets it.
//
//===----------------------------------------------------------------------===//

#include "Simplifier.h"
#include "xmilec/IR/Walk.h"
#include "xmilec/Transforms/Passes.h"

#include <algorithm>
#include <limits>

namespace xmilec {

using namespace ir;

namespace {

Variable *addInput(Module &M, const Variable &Beside, const char *Role, double Value) {
  Variable *Input = M.addVariable(Beside.Name + Role, VariableKind::Input, Beside.Axes, Beside.Loc);
  Input->Data = {Value};
  return Input;
}

void addReplacement(Module &M, Symbol &S) {
  S.Input = addInput(M, *S.Source, "#input", 0);
  S.Replaced = addInput(M, *S.Source, "#replaced", 0);
  const Expr *IsReplaced = M.make(Op::NotEqual, {M.load(S.Replaced), M.number(0)});
  forEachEquation(*S.Source, [&](Equation &Piece) {
    Piece.Body = M.make(Op::Select, {IsReplaced, M.load(S.Input), Piece.Body});
  });
}

/// Constants has the value of each equation of the source, or null where it is computed.
void addConstantInput(Module &M, Symbol &S, const std::vector<const Expr *> &Constants) {
  Variable &Source = *S.Source;
  bool IsWhole = std::ranges::count(Constants, nullptr) == 0;
  S.Input = IsWhole ? &Source : addInput(M, Source, "#input", 0);
  S.Input->Data.assign(Constants.size() == 1 ? 1 : Source.size(), 0);
  S.SettableElements.assign(IsWhole ? 0 : Source.size(), false);
  for (size_t I = 0; I < Constants.size(); ++I) {
    if (!Constants[I])
      continue;
    Source.Value[I].Body = M.load(S.Input);
    forEachPoint(Constants.size() == 1 ? Box() : Source.Value[I].Domain, [&](const Box &Point) {
      int64_t Element = Point.empty() ? 0 : firstElement(Source.Axes, Point);
      S.Input->Data[Element] = Constants[I]->Value;
      if (!IsWhole)
        S.SettableElements[Element] = true;
    });
  }
  if (IsWhole) {
    Source.Kind = VariableKind::Input;
    Source.Value.clear();
    Source.Held = false;
  }
}

void makeSettable(Module &M, Symbol &S, Simplifier &Simplify) {
  if (S.Points) {
    S.Points->Settable = true;
    if (S.Points->Curves.size() == 1)
      S.Points->Curves.resize(elementCount(S.Axes), Table::Curve(S.Points->Curves[0]));
  }
  if (!S.Source || S.Source->Kind != VariableKind::Aux || S.Source->size() != elementCount(S.Axes))
    return;
  // A lookup at a constant is not itself one: its table may be replaced.
  Finder ReadsTable([](const Expr *E) { return E->Points != nullptr; });
  std::vector<const Expr *> Constants;
  for (const Equation &Piece : S.Source->Value) {
    const Expr *Body = Simplify(Piece.Body, Piece.Domain);
    bool IsConstant = Body->isConstant() && S.Source->Initial.empty() && !ReadsTable(Piece.Body);
    Constants.push_back(IsConstant ? Body : nullptr);
  }
  auto Computed = static_cast<size_t>(std::ranges::count(Constants, nullptr));
  if (Computed > 0 && S.Settable == Setting::Always)
    addReplacement(M, S);
  else if (Computed < Constants.size())
    addConstantInput(M, S, Constants);
  for (Variable *Input : {S.Input, S.Replaced})
    if (Input)
      Input->Varies = S.Swept;
}

void makeSettable(Module &M, ClockSpec &Spec) {
  Spec.Override = addInput(M, *Spec.Value, "#override", std::numeric_limits<double>::quiet_NaN());
  const Expr *Given = M.load(Spec.Override);
  const Expr *&Body = Spec.Value->Value[0].Body;
  Body = M.make(Op::Select, {M.make(Op::Equal, {Given, Given}), Given, Body});
}

/// One value for generated code to test after each step.
void addAlarm(Module &M) {
  const Expr *AnyFired = M.truth(false);
  for (const Event &Each : M.Events) {
    const Shape &Axes = Each.Fired->Axes;
    std::vector<const Expr *> Indices;
    for (unsigned Axis = 0; Axis < Axes.size(); ++Axis)
      Indices.push_back(M.index(MaxRank + Axis));
    const Expr *Total = M.make(Op::Abs, {M.load(Each.Fired, Indices)});
    for (size_t Axis = Axes.size(); Axis-- > 0;)
      Total = M.reduce(Op::Sum, MaxRank + Axis, Axes[Axis]->Size, Total);
    AnyFired = M.make(Op::Or, {AnyFired, M.make(Op::NotEqual, {Total, M.number(0)})});
  }
  M.Alarm = M.addVariable("#alarm", VariableKind::Aux);
  M.Alarm->Value = {{{}, M.make(Op::Select, {AnyFired, M.number(1), M.number(0)})}};
}

} // namespace

void specialise(Module &M) {
  Simplifier Simplify(M);
  for (Symbol &S : M.Symbols) {
    if (S.Settable != Setting::Never)
      makeSettable(M, S, Simplify);
    else
      S.Points = nullptr;
    S.Source = nullptr;
    if (!S.Reported)
      S.Value = nullptr;
  }
  for (ClockSpec *Spec : {&M.Start, &M.Stop, &M.Dt})
    if (Spec->Settable && Spec->Value->Kind == VariableKind::Aux)
      makeSettable(M, *Spec);
  if (M.RunNumber)
    M.RunNumber->Varies = true;
  if (!M.Events.empty())
    addAlarm(M);
}

} // namespace xmilec
