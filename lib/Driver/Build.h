//===- Build.h - Writes what `xmilec build` makes ---------------*- C++ -*-===//

#ifndef XMILEC_LIB_DRIVER_BUILD_H
#define XMILEC_LIB_DRIVER_BUILD_H

#include "xmilec/Driver/Compilation.h"

namespace xmilec::driver {

struct BuildFiles {
  /// Empty for standard output.
  std::string Output;
  // Each of these is empty if there is none.
  std::string Dependencies;
  std::string Experiment;
};

/// Replaces no file unless the model compiles.
void buildModel(Compilation &Model, BuildOptions Options, const BuildFiles &Files);

} // namespace xmilec::driver

#endif
