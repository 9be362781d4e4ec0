//===- Verifier.cpp - Checks the rules of the IR --------------------------===//

#include "xmilec/IR/Indices.h"
#include "xmilec/IR/Text.h"
#include "xmilec/IR/Walk.h"
#include "xmilec/Support/Diagnostics.h"

#include <algorithm>

namespace xmilec::ir {
namespace {

bool allOfType(std::span<const Expr *const> Operands, Type Wanted) {
  return std::ranges::all_of(Operands, [&](const Expr *E) { return E->Result == Wanted; });
}

bool fitsSignature(const Expr *E) {
  std::string_view Types = signature(E->Kind).substr(2);
  if (E->Operands.size() != Types.size() || (Types == "aa" && E->Result == Type::Truth))
    return false;
  for (size_t I = 0; I < Types.size(); ++I) {
    Type Wanted = Types[I] == 'a'   ? E->Result
                  : Types[I] == 't' ? Type::Truth
                  : Types[I] == 'i' ? Type::Index
                                    : Type::Number;
    if (E->operand(I)->Result != Wanted)
      return false;
  }
  return true;
}

bool hasElementThenNumbers(const Expr *E) {
  return !E->Operands.empty() && E->operand(0)->Result == Type::Index &&
         allOfType(E->Operands.subspan(1), Type::Number);
}

bool isWellTyped(const Expr *E) {
  if (signature(E->Kind) != "?")
    return fitsSignature(E);
  if (E->bindsIndex())
    return E->Operands.size() == 1 && allOfType(E->Operands, Type::Number) &&
           E->Binder >= MaxRank && E->Binder < MaxIndices;
  switch (E->Kind) {
  case Op::Load:
    return E->Operands.size() == E->Var->Axes.size() && allOfType(E->Operands, Type::Index);
  case Op::Lookup:
    return E->Operands.size() == 2 && hasElementThenNumbers(E);
  case Op::Call:
    return E->Operands.size() == E->Callee->ArgumentCount && allOfType(E->Operands, Type::Number);
  case Op::Runtime:
    return E->Var || E->Points ? hasElementThenNumbers(E) : allOfType(E->Operands, Type::Number);
  default:
    return true;
  }
}

class Verifier {
public:
  Verifier(const Module &M, Diagnostics &Diags)
      : M(M), Diags(Diags), IsListed(M.variableIdLimit()) {
    for (const Variable *Var : M.Variables)
      IsListed[Var->Id] = true;
  }

  bool verify() {
    for (const Variable *Var : M.Variables)
      checkVariable(*Var);
    for (const auto &Points : M.Tables)
      checkTable(*Points);
    checkInterface();
    for (unsigned When = 0; M.Order && When < PhaseCount; ++When)
      for (const Block &Statements : M.Order->Phases[When])
        forEachAssignment(Statements, [&](const Statement &S) { checkAssignment(S); });
    for (const auto &Callee : M.Functions)
      checkFunction(*Callee);
    return Valid;
  }

private:
  void enter(const std::string &Name, SourceLoc Loc) {
    Subject = &Name;
    Where = Loc;
  }

  bool require(bool Holds, std::string_view Rule) {
    if (!Holds)
      Diags.error(Where, "invalid IR in '" + *Subject + "': " + std::string(Rule));
    Valid &= Holds;
    return Holds;
  }

  void checkVariable(const Variable &Var) {
    enter(Var.Name, Var.Loc);
    if (!require(Var.Axes.size() <= MaxRank, "too many axes"))
      return;
    bool HasData = Var.Kind == VariableKind::Constant || Var.Kind == VariableKind::Input;
    require(HasData ? Var.Data.size() == 1 || std::ssize(Var.Data) == Var.size() : Var.Data.empty(),
            "constants and inputs, and only they, have data: one value, or one for each element");
    require(std::ssize(Var.Parts) == (Var.Kind == VariableKind::Split ? Var.size() : 0),
            "a split array, and nothing else, has a part for each element");
    require(Var.isState() || Var.Next.empty(), "only state has a next value");
    require(Var.Kind == VariableKind::Aux || Var.Kind == VariableKind::Stock || Var.Value.empty(),
            "only auxiliaries and stocks have a value equation");
    if (!M.Order) {
      bool NeedsValue =
          Var.Kind == VariableKind::Aux || (Var.Kind == VariableKind::Stock && !Var.Rate);
      require(!NeedsValue || !Var.Value.empty(), "the value equation is missing");
      require(!Var.isState() || !Var.Initial.empty(), "the initial equation is missing");
    }
    for (const auto *Pieces : {&Var.Value, &Var.Initial, &Var.Next}) {
      int64_t Covered = 0;
      for (const Equation &Piece : *Pieces)
        Covered += checkEquation(Var, Piece) ? elementCount(Piece.Domain) : 0;
      require(Pieces->empty() || Covered == Var.size(), "equations must cover each element once");
    }
  }

  bool checkEquation(const Variable &Var, const Equation &Piece) {
    bool Fits = Piece.Domain.size() == Var.Axes.size();
    for (size_t Axis = 0; Fits && Axis < Var.Axes.size(); ++Axis)
      Fits = Range{0, Var.Axes[Axis]->Size}.contains(Piece.Domain[Axis]) &&
             Piece.Domain[Axis].size() > 0;
    checkBody(Piece.Body, Var.Axes.size(), nullptr);
    return require(Fits, "an equation's box lies outside the array");
  }

  void checkAssignment(const Statement &S) {
    enter(S.Target->Name, S.Assigned.Loc);
    checkEquation(*S.Target, S.Assigned);
    require(S.AxisLoops.size() == S.Target->Axes.size(), "each axis needs a loop");
  }

  void checkFunction(const Function &Callee) {
    enter(Callee.Name, Callee.Loc);
    Nodes.forget();
    checkBody(Callee.Body, 0, &Callee);
    const Expr *Body = Callee.Body;
    require(!Callee.IsLoop || Body->Kind != Op::Select || Body->Operands.size() != 3 ||
                Body->operand(2)->Callee == &Callee,
            "a loop must end by calling itself");
  }

  void checkBody(const Expr *Body, size_t Rank, const Function *Within) {
    require(Body->Result == Type::Number && Body->Kind != Op::Pack, "a body must be a number");
    require(Body->FreeIndices >> Rank == 0, "an index is not bound");
    Nodes.walkMore(Body, [&](const Expr *E) {
      checkNode(E, Within);
      return true;
    });
  }

  void checkNode(const Expr *E, const Function *Within) {
    if (!isWellTyped(E))
      require(false, "wrong operands for " + std::string(spelling(E->Kind)));
    if (E->Kind == Op::Argument)
      require(Within && E->Binder < Within->ArgumentCount, "there is no such argument");
    if (E->Var && (!IsListed[E->Var->Id] || E->Var->Kind == VariableKind::Split))
      require(false, "it reads '" + E->Var->Name + "', which is gone");
    if (E->Kind == Op::Runtime && E->Var)
      require(E->Var->Container != abi::ContainerKind::None && !Within,
              "a container's operation needs a container, and cannot be in a function");
    if (E->Kind != Op::Runtime && E->Kind != Op::Pack)
      require(std::ranges::count(E->Operands, Op::Pack, &Expr::Kind) == 0,
              "only the runtime takes a pack");
  }

  void checkTable(const Table &Points) {
    enter(Points.Name, {});
    require(!Points.Curves.empty(), "a table needs a curve");
    for (const Table::Curve &Curve : Points.Curves)
      require(!Curve.X.empty() && Curve.X.size() == Curve.Y.size() &&
                  std::ranges::is_sorted(Curve.X),
              "a curve needs points whose x does not descend");
  }

  void checkInterface() {
    auto IsScalar = [](const Variable *Var) { return !Var || Var->Axes.empty(); };
    enter(M.Name, {});
    for (const ClockSpec *Spec : {&M.Start, &M.Stop, &M.Dt})
      require(IsScalar(Spec->Value) && IsScalar(Spec->Override), "the clock must be scalar");
    for (const Symbol &S : M.Symbols) {
      enter(S.Name, S.Loc);
      for (const Variable *Var : {S.Value, S.Input, S.Replaced})
        require(!Var || (IsListed[Var->Id] && Var->size() == elementCount(S.Axes)),
                "a symbol's variables must exist and have its size");
    }
  }

  const Module &M;
  Diagnostics &Diags;
  std::vector<bool> IsListed;
  Walker Nodes{Walker::Calls::Skip};
  const std::string *Subject = nullptr;
  SourceLoc Where;
  bool Valid = true;
};

} // namespace

bool verify(const Module &M, Diagnostics &Diags) {
  return Verifier(M, Diags).verify();
}

} // namespace xmilec::ir
