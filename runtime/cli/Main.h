//===- Main.h - Everything that a built executable does ---------*- C++ -*-===//

#ifndef XMILEC_RUNTIME_CLI_MAIN_H
#define XMILEC_RUNTIME_CLI_MAIN_H

#include "runtime/core/Abi.h"

namespace xmilec::sweep {
class Cluster;
} // namespace xmilec::sweep

namespace xmilec::cli {

/// `FILE [run]`, `FILE sweep` and `FILE info`. Returns the exit status. Connect, if given, joins
/// the other processes of a cluster, and is called only for a sweep.
int executableMain(const abi::Model &Model, int ArgumentCount, char **Arguments,
                   sweep::Cluster *(*Connect)() = nullptr);

/// The same with `run` alone, so that `xmilec run` need not link the rest.
int runOnlyMain(const abi::Model &Model, int ArgumentCount, char **Arguments);

} // namespace xmilec::cli

#endif
