//===- Moving.h - Moves an expression into a variable of its own -*- C++ -*-===//

#ifndef XMILEC_LIB_TRANSFORMS_MOVING_H
#define XMILEC_LIB_TRANSFORMS_MOVING_H

#include "xmilec/IR/Module.h"

namespace xmilec {

/// The cost above which computing a value again is dearer than storing and loading it.
constexpr double WorthAVariable = 8;

/// Whether a node must stay where it is: a call may not end outside its arm, and the others mean
/// something only in their own equation.
bool isPinned(const ir::Expr *E);

/// Adds an auxiliary that holds E, which is in an equation of Owner over Domain, and returns the
/// load that replaces E there. The auxiliary has only the axes that E reads.
const ir::Expr *moveToVariable(ir::Module &M, const ir::Variable &Owner, const ir::Box &Domain,
                               const ir::Expr *E, const char *Role);

} // namespace xmilec

#endif
