//===- Run.h - Simulates a model once ---------------------------*- C++ -*-===//

#ifndef XMILEC_RUNTIME_CLI_RUN_H
#define XMILEC_RUNTIME_CLI_RUN_H

#include "runtime/cli/Options.h"
#include "runtime/core/Abi.h"

namespace xmilec::cli {

/// Returns the exit status, or throws CommandError.
int runOnce(const abi::Model &Model, const RunOptions &Options);

} // namespace xmilec::cli

#endif
