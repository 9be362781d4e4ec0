//===- Kernels.cpp - Choosing a model's code for this CPU -----------------===//

#include "runtime/core/Kernels.h"

#ifdef __x86_64__
// The C library has asked the CPU already; asking again traps, in a virtual machine. Its header
// spells bool as C does.
#ifndef _Bool
#define _Bool bool
#endif
#include <sys/platform/x86.h>
#endif

namespace xmilec::runtime {

abi::CpuLevel hostCpuLevel() {
#ifdef __x86_64__
  bool HasAvx2 = CPU_FEATURE_ACTIVE(AVX2) && CPU_FEATURE_ACTIVE(FMA) && CPU_FEATURE_ACTIVE(BMI1) &&
                 CPU_FEATURE_ACTIVE(BMI2) && CPU_FEATURE_ACTIVE(F16C) &&
                 CPU_FEATURE_ACTIVE(LZCNT) && CPU_FEATURE_ACTIVE(MOVBE);
  bool HasAvx512 = CPU_FEATURE_ACTIVE(AVX512F) && CPU_FEATURE_ACTIVE(AVX512BW) &&
                   CPU_FEATURE_ACTIVE(AVX512CD) && CPU_FEATURE_ACTIVE(AVX512DQ) &&
                   CPU_FEATURE_ACTIVE(AVX512VL);
  if (HasAvx2)
    return HasAvx512 ? abi::CpuLevel::Avx512 : abi::CpuLevel::Avx2;
#endif
  return abi::CpuLevel::Baseline;
}

const abi::Kernel *findKernel(const abi::Model &M, int64_t Width) {
  abi::CpuLevel Host = hostCpuLevel();
  for (const abi::Kernel &K : M.Kernels)
    if (K.Width == Width && K.Needs <= Host)
      return &K;
  return nullptr;
}

const abi::Kernel *findSweepKernel(const abi::Model &M) {
  abi::CpuLevel Host = hostCpuLevel();
  for (const abi::Kernel &K : M.Kernels)
    if (K.Width > 1 && K.Needs <= Host)
      return &K;
  return findKernel(M, 1);
}

} // namespace xmilec::runtime
