//===- Walk.h - Visiting and rewriting expressions --------------*- C++ -*-===//
//
// Expressions share nodes, so every walk remembers where it has been: a plain recursion could take
// time exponential in their size.
//
//===----------------------------------------------------------------------===//

#ifndef XMILEC_IR_WALK_H
#define XMILEC_IR_WALK_H

#include "xmilec/IR/Module.h"

#include <functional>
#include <unordered_map>

namespace xmilec::ir {

/// Visits each node below a root once, operands last.
class Walker {
public:
  enum class Calls { Skip, Follow };

  explicit Walker(Calls Mode = Calls::Follow) : Mode(Mode) {}

  /// Visit returns whether to go on to the node's operands.
  void walk(const Expr *Root, const std::function<bool(const Expr *)> &Visit);
  /// Like walk, but also passes over what earlier walks since the last `walk` or `forget` reached.
  void walkMore(const Expr *Root, const std::function<bool(const Expr *)> &Visit);
  void forget() { ++Round; }

private:
  Calls Mode;
  uint32_t Round = 1;
  std::vector<uint32_t> SeenIn;
};

/// A function of expressions, worked out once for each node. The rule may call it on operands.
template <class Result> class Memo {
public:
  using Rule = std::function<Result(const Expr *)>;

  explicit Memo(Rule Compute) : Compute(std::move(Compute)) {}

  Result operator()(const Expr *E) {
    if (auto Found = Known.find(E); Found != Known.end())
      return Found->second;
    Result Value = Compute(E);
    Known.emplace(E, Value);
    return Value;
  }

private:
  Rule Compute;
  std::unordered_map<const Expr *, Result> Known;
};

/// E with each operand replaced by Change of it.
const Expr *mapOperands(Module &M, const Expr *E,
                        const std::function<const Expr *(const Expr *)> &Change);

/// Rewrites from the leaves up: Change sees each node once, after its operands have changed.
class Rewriter {
public:
  Rewriter(Module &M, std::function<const Expr *(const Expr *)> Change);
  Rewriter(const Rewriter &) = delete;

  const Expr *operator()(const Expr *E) { return Results(E); }

private:
  Memo<const Expr *> Results;
};

/// Whether a node, or any below it, passes a test. Calls are not followed.
class Finder {
public:
  explicit Finder(std::function<bool(const Expr *)> Test);
  Finder(const Finder &) = delete;

  bool operator()(const Expr *E) { return Results(E); }

private:
  Memo<bool> Results;
};

template <class AnyVariable, class Action> void forEachEquation(AnyVariable &Var, Action Act) {
  for (auto *List : {&Var.Value, &Var.Initial, &Var.Next})
    for (auto &Piece : *List)
      Act(Piece);
}

/// Changes the body of every equation and function of an unscheduled module.
void rewriteBodies(Module &M, const std::function<const Expr *(const Expr *)> &Change);

/// Visits the assignments in order, however deep in loops.
void forEachAssignment(const Block &Statements,
                       const std::function<void(const Statement &)> &Visit);

/// A rough count of the cycles that a node takes by itself, leaving out its operands.
unsigned ownCost(const Expr *E);

/// The cycles that one evaluation takes, roughly, with shared nodes counted each time.
class CostModel {
public:
  CostModel();
  CostModel(const CostModel &) = delete;

  double operator()(const Expr *E) { return Results(E); }

private:
  Memo<double> Results;
};

} // namespace xmilec::ir

#endif
