//===- Estimate.h - What a constant expression is worth at present -*- C++ -*-===//

#ifndef XMILEC_LIB_LOWERING_ESTIMATE_H
#define XMILEC_LIB_LOWERING_ESTIMATE_H

#include "Context.h"

namespace xmilec::lowering {

/// The values of a term over some axes, as far as the model's present constants decide them. Those
/// can be set when it runs, so this may guide a size or a warning, but never a result.
std::vector<double> estimate(Context &Ctx, Term Value, const ir::Shape &Axes = {});

} // namespace xmilec::lowering

#endif
