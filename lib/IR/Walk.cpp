//===- Walk.cpp - Visiting and rewriting expressions ----------------------===//

#include "xmilec/IR/Walk.h"

#include <algorithm>

namespace xmilec::ir {

void Walker::walk(const Expr *Root, const std::function<bool(const Expr *)> &Visit) {
  forget();
  walkMore(Root, Visit);
}

void Walker::walkMore(const Expr *Root, const std::function<bool(const Expr *)> &Visit) {
  std::vector<const Expr *> Pending{Root};
  while (!Pending.empty()) {
    const Expr *E = Pending.back();
    Pending.pop_back();
    if (E->Id >= SeenIn.size())
      SeenIn.resize(size_t{E->Id} * 2 + 1);
    if (SeenIn[E->Id] == Round)
      continue;
    SeenIn[E->Id] = Round;
    if (!Visit(E))
      continue;
    if (E->Callee && Mode == Calls::Follow)
      Pending.push_back(E->Callee->Body);
    Pending.insert(Pending.end(), E->Operands.rbegin(), E->Operands.rend());
  }
}

const Expr *mapOperands(Module &M, const Expr *E,
                        const std::function<const Expr *(const Expr *)> &Change) {
  if (E->Operands.empty())
    return E;
  std::vector<const Expr *> Operands;
  Operands.reserve(E->Operands.size());
  for (const Expr *Operand : E->Operands)
    Operands.push_back(Change(Operand));
  return M.withOperands(E, Operands);
}

Rewriter::Rewriter(Module &M, std::function<const Expr *(const Expr *)> Change)
    : Results([this, &M, Change = std::move(Change)](const Expr *E) {
        return Change(mapOperands(M, E, std::ref(Results)));
      }) {}

Finder::Finder(std::function<bool(const Expr *)> Test)
    : Results([this, Test = std::move(Test)](const Expr *E) {
        return Test(E) || std::ranges::any_of(E->Operands, std::ref(Results));
      }) {}

void rewriteBodies(Module &M, const std::function<const Expr *(const Expr *)> &Change) {
  // Change may add variables, which it has made from rewritten parts.
  for (Variable *Var : std::vector(M.Variables))
    forEachEquation(*Var, [&](Equation &Piece) { Piece.Body = Change(Piece.Body); });
  for (auto &Callee : M.Functions)
    Callee->Body = Change(Callee->Body);
}

void forEachAssignment(const Block &Statements,
                       const std::function<void(const Statement &)> &Visit) {
  for (const Statement &S : Statements) {
    if (S.isLoop())
      forEachAssignment(S.Body, Visit);
    else
      Visit(S);
  }
}

unsigned ownCost(const Expr *E) {
  switch (E->Kind) {
  case Op::Constant:
  case Op::Index:
  case Op::Load:
  case Op::Argument:
  case Op::StepCount:
  case Op::StageFraction:
    return 0;
  case Op::Div:
  case Op::Sqrt:
    return 8;
  case Op::Lookup:
    return 16;
  case Op::Rem:
  case Op::Pow:
  case Op::Exp:
  case Op::Log:
  case Op::Log10:
  case Op::Sin:
  case Op::Cos:
  case Op::Tan:
  case Op::Asin:
  case Op::Acos:
  case Op::Atan:
  case Op::Runtime:
  case Op::Call:
    return 40;
  default:
    return 1;
  }
}

CostModel::CostModel()
    : Results([this](const Expr *E) {
        double Cost = ownCost(E);
        for (const Expr *Operand : E->Operands)
          Cost += Results(Operand);
        return E->bindsIndex() ? Cost * E->Value : Cost;
      }) {}

} // namespace xmilec::ir
