//===- Planning.h - Turns a sweep's options into its plan -------*- C++ -*-===//

#ifndef XMILEC_RUNTIME_CLI_PLANNING_H
#define XMILEC_RUNTIME_CLI_PLANNING_H

#include "runtime/cli/Options.h"
#include "runtime/cli/Setup.h"
#include "runtime/sweep/Plan.h"

namespace xmilec::cli {

/// Options.Study is the result of `combine`, and Model was set up from its base. The plan refers
/// to Model. Throws CommandError.
sweep::Plan makePlan(Setup &Model, const SweepOptions &Options);

} // namespace xmilec::cli

#endif
