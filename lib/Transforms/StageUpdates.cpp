//===- StageUpdates.cpp - Parts computing new state from storing it -------===//
//
// All state advances at once: `next a = b; next b = a` swaps. So whatever a next equation reads
// goes into auxiliaries, and what is left only stores, or hands arguments to a container. Sorting
// then puts each store behind the readers of the old value, which can never form a cycle. Under a
// solver the auxiliaries are held, since the stocks have moved by the time of the store, and each
// stock's rate gets a variable for the runtime to read.
//
//===----------------------------------------------------------------------===//

#include "xmilec/IR/Walk.h"
#include "xmilec/Transforms/Passes.h"

#include <utility>

namespace xmilec {

using namespace ir;

namespace {

bool mustStay(const Expr *E) {
  return E->Kind == Op::Integrated ||
         (E->Kind == Op::Runtime && subject(E->Which) == OperationSubject::Update);
}

class Stager {
public:
  Stager(Module &M, Variable &State) : M(M), State(State) {}

  void run() {
    // The n-th staged value of every equation shares one array.
    for (Equation &Piece : State.Next) {
      size_t Used = 0;
      Memo<const Expr *> Stage([&](const Expr *E) {
        if (Stays(E) || E->Result == Type::Truth)
          return mapOperands(M, E, std::ref(Stage));
        if (E->isConstant() || (E->Result == Type::Index && !ReadsVariable(E)))
          return E;
        if (E->Result == Type::Index)
          return mapOperands(M, E, std::ref(Stage));
        Variable *Staged = stagedArray(Used++);
        Staged->Value[&Piece - State.Next.data()].Body = E;
        return M.load(Staged);
      });
      Piece.Body = Stage(Piece.Body);
    }
  }

private:
  Variable *stagedArray(size_t Position) {
    if (Position < Arrays.size())
      return Arrays[Position];
    Variable *Staged =
        M.addVariable(State.Name + "#next", VariableKind::Aux, State.Axes, State.Loc);
    Staged->Held = M.Method != abi::Method::Euler;
    for (const Equation &Piece : State.Next)
      Staged->Value.push_back({Piece.Domain, M.number(0), Piece.Loc});
    return Arrays.emplace_back(Staged);
  }

  Module &M;
  Variable &State;
  Finder Stays{mustStay};
  Finder ReadsVariable{[](const Expr *E) { return E->Var != nullptr; }};
  std::vector<Variable *> Arrays;
};

} // namespace

void stageUpdates(Module &M) {
  for (Variable *Var : std::vector(M.Variables)) {
    if (!Var->Next.empty())
      Stager(M, *Var).run();
    if (Var->Kind == VariableKind::Stock && !Var->Rate) {
      Var->Rate = M.addVariable(Var->Name + "#rate", VariableKind::Aux, Var->Axes, Var->Loc);
      Var->Rate->Value = std::exchange(Var->Value, {});
    }
  }
}

} // namespace xmilec
