//===- SplitInitial.cpp - Gives the initial pass equations of its own -----===//
//
// The initial pass has its own dependencies and its own order. Each state `s` gets an auxiliary
// `s#start` that holds its initial equation, and each changing auxiliary `x` that those need gets
// a copy `x#init`. The copies read no state, so from here on there is one graph of equations, and
// other passes need not know of the initial pass. What never changes is not copied.
//
//===----------------------------------------------------------------------===//

#include "Dependencies.h"
#include "Simplifier.h"
#include "xmilec/IR/Walk.h"
#include "xmilec/Transforms/Passes.h"

namespace xmilec {

using namespace ir;

namespace {

bool dependsOnMoment(const Expr *E) {
  return E->Kind == Op::StepCount || E->Kind == Op::StageFraction || E->Kind == Op::InitialPass;
}

std::vector<bool> findChanging(const Module &M) {
  NodeList Seeds;
  Walker Nodes;
  for (const Variable *Var : M.Variables) {
    bool Changes = !Var->Initial.empty();
    Nodes.forget();
    for (const Equation &Piece : Var->Value) {
      Nodes.walkMore(Piece.Body, [&](const Expr *E) {
        Changes |= dependsOnMoment(E);
        return !Changes;
      });
    }
    if (Changes)
      Seeds.push_back(Var->Id);
  }
  return findReachable(reversed(findAllNeeds(M)), Seeds);
}

class InitialPass {
public:
  explicit InitialPass(Module &M)
      : M(M), Changes(findChanging(M)), AtStart(M,
                                                [&M](const Expr *E, const IndexRanges &) {
                                                  if (E->Kind == Op::InitialPass)
                                                    return M.truth(true);
                                                  return dependsOnMoment(E) ? M.number(0) : E;
                                                }),
        ToCopies(M, [this](const Expr *E) { return redirect(E); }) {}

  void build() {
    std::vector<Variable *> Originals = M.Variables;
    for (Variable *Var : Originals)
      if (Var->isState())
        copyOf(Var);
    while (!PendingVariables.empty() || !PendingFunctions.empty())
      finishOne();
    for (Variable *Var : Originals) {
      Var->Initial.clear();
      if (Var->isState())
        Var->Initial = {{wholeBox(Var->Axes), M.load(Copies[Var]), Var->Loc}};
    }
  }

private:
  void finishOne() {
    if (PendingVariables.empty()) {
      Function *Copy = PendingFunctions.back();
      PendingFunctions.pop_back();
      Copy->Body = ToCopies(AtStart(Copy->Body));
      return;
    }
    Variable *Copy = PendingVariables.back();
    PendingVariables.pop_back();
    for (Equation &Piece : Copy->Value)
      Piece.Body = ToCopies(AtStart(Piece.Body, Piece.Domain));
  }

  const Expr *redirect(const Expr *E) {
    if (E->Kind == Op::Load && Changes[E->Var->Id])
      return M.load(copyOf(E->Var), E->Operands);
    return E->Callee ? M.call(copyOf(E->Callee), E->Operands) : E;
  }

  Variable *copyOf(Variable *Var) {
    Variable *&Copy = Copies[Var];
    if (!Copy) {
      Copy = M.addVariable(Var->Name + (Var->isState() ? "#start" : "#init"), VariableKind::Aux,
                           Var->Axes, Var->Loc);
      Copy->Value = Var->Initial.empty() ? Var->Value : Var->Initial;
      PendingVariables.push_back(Copy);
    }
    return Copy;
  }

  Function *copyOf(Function *Callee) {
    Function *&Copy = FunctionCopies[Callee];
    if (!Copy) {
      Copy = M.addFunction(Callee->Name + "#init", Callee->ArgumentCount);
      Copy->Body = Callee->Body;
      Copy->IsLoop = Callee->IsLoop;
      Copy->Loc = Callee->Loc;
      PendingFunctions.push_back(Copy);
    }
    return Copy;
  }

  Module &M;
  std::vector<bool> Changes;
  Simplifier AtStart;
  Rewriter ToCopies;
  std::unordered_map<Variable *, Variable *> Copies;
  std::unordered_map<Function *, Function *> FunctionCopies;
  std::vector<Variable *> PendingVariables;
  std::vector<Function *> PendingFunctions;
};

} // namespace

void splitInitial(Module &M) {
  InitialPass(M).build();
  Memo<const Expr *> InSteps([&](const Expr *E) {
    if (E->Kind == Op::InitialPass)
      return M.truth(false);
    if (E->Kind == Op::Select && E->operand(0)->Kind == Op::InitialPass)
      return InSteps(E->operand(2));
    return mapOperands(M, E, std::ref(InSteps));
  });
  rewriteBodies(M, std::ref(InSteps));
}

} // namespace xmilec
