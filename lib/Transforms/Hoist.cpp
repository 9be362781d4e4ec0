//===- Hoist.cpp - Moves work out of the step loop and out of array loops -===//
//
// A part of an equation that changes less often than the whole, or that does not depend on all the
// indices looped over, gets a variable of its own, which assign-phases then computes less often.
// A costly part that is the same in all runs of a sweep needs none: code generation keeps it
// scalar.
//
//===----------------------------------------------------------------------===//

#include "Dependencies.h"
#include "Moving.h"
#include "xmilec/IR/Walk.h"
#include "xmilec/Transforms/Passes.h"

#include <algorithm>

namespace xmilec {

using namespace ir;

namespace {

class Hoister {
public:
  explicit Hoister(Module &M) : M(M), Paces(findPaces(M)) {}

  void run() {
    Graph Needs = findAuxNeeds(M);
    std::vector<Variable *> ById = variablesById(M);
    for (const NodeList &Component : findComponents(Needs)) {
      // Parts of a recurrence must stay in its loop.
      InCycle = isCyclic(Component, Needs);
      for (uint32_t Id : Component)
        if (Variable *Var = ById[Id])
          for (std::vector<Equation> *Pieces : {&Var->Value, &Var->Next})
            for (Equation &Piece : *Pieces)
              hoistFrom(*Var, Piece);
    }
  }

private:
  void hoistFrom(const Variable &Var, Equation &Piece) {
    Pace Whole = Paces[Var.Id];
    uint64_t Looped = 0;
    for (size_t Axis = 0; Axis < Piece.Domain.size(); ++Axis)
      Looped |= uint64_t{Piece.Domain[Axis].size() > 1} << Axis;
    Memo<const Expr *> Visit([&](const Expr *E) {
      if (E->Operands.empty())
        return E;
      if (E->FreeIndices == 0)
        if (auto Found = Scalars.find(E); Found != Scalars.end() && shouldMove(E, Whole, Looped))
          return Found->second;
      if (!shouldMove(E, Whole, Looped))
        return mapOperands(M, E, std::ref(Visit));
      const Expr *Load = move(Var, Piece.Domain, E);
      return E->FreeIndices ? Load : Scalars[E] = Load;
    });
    Piece.Body = Visit(Piece.Body);
  }

  const Expr *move(const Variable &Owner, const Box &Domain, const Expr *E) {
    const Expr *Load = moveToVariable(M, Owner, Domain, E, "#hoisted");
    Paces.resize(M.variableIdLimit());
    Paces[Load->Var->Id] = PaceOf(E);
    Equation &Moved = Load->Var->Value[0];
    if (Moved.Body->FreeIndices || PaceOf(E) == Pace::Step)
      hoistFrom(*Load->Var, Moved);
    return Load;
  }

  bool shouldMove(const Expr *E, Pace Whole, uint64_t Looped) {
    if (E->Result != Type::Number || E->Kind == Op::Pack || E->FreeIndices >> MaxRank ||
        IsPinned(E) || Cost(E) == 0)
      return false;
    bool IsSlower = Whole == Pace::Step && PaceOf(E) != Pace::Step;
    bool IsNarrower = (Looped & ~E->FreeIndices) != 0 && !InCycle;
    // An array costs memory traffic, which only dear work repays.
    return (IsSlower || IsNarrower) && (E->FreeIndices == 0 || Cost(E) >= WorthAVariable);
  }

  Module &M;
  std::vector<Pace> Paces;
  bool InCycle = false;
  Finder IsPinned{isPinned};
  CostModel Cost;
  std::unordered_map<const Expr *, const Expr *> Scalars;
  Memo<Pace> PaceOf{[this](const Expr *E) {
    Pace Fastest = ownPace(E, Paces);
    for (const Expr *Operand : E->Operands)
      Fastest = std::max(Fastest, PaceOf(Operand));
    return Fastest;
  }};
};

} // namespace

void hoist(Module &M) {
  Hoister(M).run();
}

} // namespace xmilec
