//===- Recurrence.h - Loop nests for equations ------------------*- C++ -*-===//

#ifndef XMILEC_LIB_TRANSFORMS_RECURRENCE_H
#define XMILEC_LIB_TRANSFORMS_RECURRENCE_H

#include "EquationGraph.h"

namespace xmilec {

/// The plain loops of one equation that does not read itself.
ir::Statement nestLoops(const Definition &Each);

/// One loop that computes a cycle of equations element by element, if there is such an order.
std::optional<ir::Statement> findRecurrence(const EquationGraph &Cycle);

} // namespace xmilec

#endif
