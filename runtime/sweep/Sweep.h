//===- Sweep.h - Does a sweep, alone or as one process of a cluster -*- C++ -*-===//

#ifndef XMILEC_RUNTIME_SWEEP_SWEEP_H
#define XMILEC_RUNTIME_SWEEP_SWEEP_H

#include "runtime/sweep/Cluster.h"
#include "runtime/sweep/Folder.h"
#include "runtime/sweep/Plan.h"

#include <atomic>

namespace xmilec::sweep {

struct SweepTask {
  const Plan &Work;
  std::string Output;
  Claim How = Claim::Fresh;
  /// Files that must not be overwritten.
  std::vector<std::string> Inputs;
  /// Once it is set, the sweep saves what it has and throws.
  std::atomic<bool> &Stop;
  /// Null for a process on its own.
  Cluster *Peers = nullptr;
};

/// Claims the folder, does this process's share, gathers the others' statistics, and writes the
/// results and a closing message. Throws CommandError.
void leadSweep(const SweepTask &Task);

/// For the other ranks. They wait until the leader has checked everything, so that a mistake is
/// reported once. They get nothing if the leader dismisses them.
std::optional<std::vector<Range>> awaitShare(Cluster &Peers);
void dismiss(Cluster &Peers);
void followSweep(const SweepTask &Task, const std::vector<Range> &Share);

} // namespace xmilec::sweep

#endif
