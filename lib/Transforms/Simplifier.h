//===- Simplifier.h - Rewrites an expression to a simpler equal one -*- C++ -*-===//
//
// Equal means to the bit: x + 0 and x * 0 stay, since x may be -0, infinite or NaN. The simplifier
// knows the range of each index, so it also drops the arms that positions alone rule out.
//
//===----------------------------------------------------------------------===//

#ifndef XMILEC_LIB_TRANSFORMS_SIMPLIFIER_H
#define XMILEC_LIB_TRANSFORMS_SIMPLIFIER_H

#include "xmilec/IR/Indices.h"

#include <functional>
#include <unordered_map>

namespace xmilec {

class Simplifier {
public:
  /// Sees each load and leaf after its subscripts are simple, and may give another for it.
  using Hook = std::function<const ir::Expr *(const ir::Expr *, const ir::IndexRanges &)>;

  explicit Simplifier(ir::Module &M, Hook Replace = {}) : M(M), Replace(std::move(Replace)) {}

  /// Reductions and packs of at most this many terms are written out, where no axis is looped over.
  void unrollUpTo(int64_t Count) { UnrollLimit = Count; }

  const ir::Expr *operator()(const ir::Expr *Body, const ir::Box &Domain = {});
  void operator()(ir::Equation &Piece) { Piece.Body = (*this)(Piece.Body, Piece.Domain); }

private:
  using Results = std::unordered_map<const ir::Expr *, const ir::Expr *>;

  const ir::Expr *visit(const ir::Expr *E);
  const ir::Expr *simplify(const ir::Expr *E);
  const ir::Expr *visitWith(const ir::Expr *Binding, ir::Range Values);
  const ir::Expr *simplifyReduction(const ir::Expr *E);
  const ir::Expr *simplifyLoad(const ir::Expr *E);
  void addArgument(const ir::Expr *E, std::vector<const ir::Expr *> &Arguments);
  bool shouldUnroll(const ir::Expr *Binding) const;

  ir::Module &M;
  Hook Replace;
  int64_t UnrollLimit = 1;
  bool IsPoint = true;
  ir::IndexRanges Ranges;
  /// For expressions with no free index, and for those under the present ranges.
  Results Closed;
  Results Open;
};

/// Applies the local rules to a node whose operands are simple.
const ir::Expr *applyRules(ir::Module &M, const ir::Expr *E, const ir::IndexRanges &Ranges);

} // namespace xmilec

#endif
