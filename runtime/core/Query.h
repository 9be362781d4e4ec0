//===- Query.h - Array builtins on the items of a container -----*- C++ -*-===//

#ifndef XMILEC_RUNTIME_CORE_QUERY_H
#define XMILEC_RUNTIME_CORE_QUERY_H

#include "runtime/core/Operands.h"

namespace xmilec::runtime {

/// Answers one lane of a query whose kind, position and fallback are the arguments from First on.
double answerQuery(const Operands &Call, int64_t First, int64_t Lane, const double *Items,
                   int64_t Count);

} // namespace xmilec::runtime

#endif
