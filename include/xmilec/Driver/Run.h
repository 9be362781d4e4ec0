//===- Run.h - Compiles a model for this machine, and runs it ---*- C++ -*-===//

#ifndef XMILEC_DRIVER_RUN_H
#define XMILEC_DRIVER_RUN_H

#include "runtime/cli/Options.h"
#include "xmilec/Driver/Compilation.h"

namespace xmilec::driver {

/// What `run` builds: everything that the options can fix is compiled in.
BuildOptions optionsForRun(const cli::RunOptions &Run);

/// `xmilec run`. Returns the exit status, unless this process becomes the compiled model.
int runModel(Compilation &Model, cli::RunOptions Run);

/// The CSV that `xmilec run` would print; Run.Output is ignored. Throws if the run fails.
std::string captureRun(Compilation &Model, cli::RunOptions Run);

/// `xmilec sweep`. This process becomes the compiled model.
[[noreturn]] void sweepModel(Compilation &Model, cli::SweepOptions Sweep, unsigned LaneWidth);

/// Reads the experiment file, if one is named, and the model's own set-up, into Options.
void readStudies(Compilation &Model, const std::string &ExperimentFile, BuildOptions &Options);

/// Makes what a study varies settable. Returns what it needs reported; nothing for everything.
std::vector<std::string> addParametersOf(const sweep::Experiment &Study, BuildOptions &Options);

} // namespace xmilec::driver

#endif
