//===- Inliner.h - Writes a function's variables into its body --*- C++ -*-===//

#ifndef XMILEC_LIB_LOWERING_INLINER_H
#define XMILEC_LIB_LOWERING_INLINER_H

#include "Context.h"

namespace xmilec::lowering {

/// A function has no variables, so each load of one of its region's becomes that one's equation. An
/// element of state becomes an argument, or in the initial pass its initial equation.
class Inliner {
public:
  enum class Pass { Initial, Step };

  /// Each state's elements are the arguments from its entry on.
  using StateArguments = std::unordered_map<const ir::Variable *, unsigned>;

  Inliner(Context &Ctx, const Region &Function, Pass When, StateArguments States = {});

  Term expand(Term Value) { return visit(Value.E); }
  /// One element, by its row-major place, of one of a variable's lists of equations.
  Term expand(const ir::Variable &Var, const std::vector<ir::Equation> &Pieces, int64_t Element);

private:
  Term visit(const ir::Expr *E);
  Term load(const ir::Variable &Var, const Terms &Indices);
  Term choose(const std::vector<ir::Equation> &Pieces, const Terms &Indices);
  Term argumentFor(const ir::Variable &State, const Terms &Indices);

  Context &Ctx;
  Builder &B;
  const Region &Function;
  Pass When;
  StateArguments States;
  std::unordered_map<const ir::Expr *, Term> Done;
  /// The variables being written out, outermost first.
  std::vector<const ir::Variable *> Chain;
  unsigned Depth = 0;
};

} // namespace xmilec::lowering

#endif
