//===- Machine.h - What this process may use of its machine -----*- C++ -*-===//

#ifndef XMILEC_RUNTIME_SWEEP_MACHINE_H
#define XMILEC_RUNTIME_SWEEP_MACHINE_H

namespace xmilec::sweep {

/// By its CPU affinity, any container's quota, and the other ranks on its machine.
unsigned availableCores();

/// In bytes, by what is free, the process's limits and its control group's.
double availableMemory();

/// Has the heap keep small blocks for reuse and give large ones back at once, so that a sweep's
/// memory neither creeps nor has to be faulted in again and again.
void tuneHeap();

} // namespace xmilec::sweep

#endif
