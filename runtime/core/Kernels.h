//===- Kernels.h - Choosing a model's code for this CPU ---------*- C++ -*-===//

#ifndef XMILEC_RUNTIME_CORE_KERNELS_H
#define XMILEC_RUNTIME_CORE_KERNELS_H

#include "runtime/core/Abi.h"

namespace xmilec::runtime {

abi::CpuLevel hostCpuLevel();

/// The best kernel of this width that the CPU can run, or null. Width 1 is a single run.
const abi::Kernel *findKernel(const abi::Model &M, int64_t Width);

/// The best kernel for many runs: of width 1 if there is no other, null if the CPU can run none.
const abi::Kernel *findSweepKernel(const abi::Model &M);

} // namespace xmilec::runtime

#endif
