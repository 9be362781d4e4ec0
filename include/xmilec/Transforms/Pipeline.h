//===- Pipeline.h - From lowered IR to scheduled IR -------------*- C++ -*-===//

#ifndef XMILEC_TRANSFORMS_PIPELINE_H
#define XMILEC_TRANSFORMS_PIPELINE_H

#include "xmilec/IR/Module.h"

namespace xmilec {

class Diagnostics;

/// The first half, which finds every remaining fault of the model, such as a cycle, and fills in
/// the symbols. Set what the build asks for on symbols and clock specs first. False after an error.
bool analyse(ir::Module &M, Diagnostics &Diags);

/// The second half: optimises if asked, sorts, and lays out state.
bool schedule(ir::Module &M, bool Optimise, Diagnostics &Diags);

} // namespace xmilec

#endif
