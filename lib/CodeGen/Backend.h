//===- Backend.h - LLVM's optimiser and x86-64 back end ---------*- C++ -*-===//

#ifndef XMILEC_LIB_CODEGEN_BACKEND_H
#define XMILEC_LIB_CODEGEN_BACKEND_H

#include "Plan.h"

namespace llvm {
class Module;
}

namespace xmilec::codegen {

/// A kernel of width 1 for a CPU's name or `native`, if LLVM knows it.
std::optional<KernelPlan> describeCpu(const std::string &Name);

/// Makes a module, has Fill write it, and compiles it. Throws std::runtime_error if that fails.
/// Calls on several threads do not disturb each other.
std::string compileUnit(const KernelPlan &Target, CodeForm Form, bool Optimise,
                        const std::function<void(llvm::Module &)> &Fill);

} // namespace xmilec::codegen

#endif
