//===- Kernel.h - The functions and data of a compiled model ----*- C++ -*-===//

#ifndef XMILEC_LIB_CODEGEN_KERNEL_H
#define XMILEC_LIB_CODEGEN_KERNEL_H

#include "Plan.h"

namespace llvm {
class Constant;
class Module;
} // namespace llvm

namespace xmilec {
class SourceManager;
}

namespace xmilec::codegen {

/// Whether a phase's blocks are functions of their own, rather than part of Run.
bool hasBlockFunctions(const Plan &Whole, ir::Phase When);

void emitBlock(llvm::Module &Unit, const Plan &Whole, const KernelPlan &Kernel, ir::Phase When,
               size_t Number);

/// The functions that an abi::Kernel points to.
void emitEntries(llvm::Module &Unit, const Plan &Whole, const KernelPlan &Kernel);
llvm::Constant *declareEntry(llvm::Module &Unit, const KernelPlan &Kernel, std::string_view Entry);

void emitApi(llvm::Module &Unit, const std::string &Prefix, llvm::Constant *Model);

/// The abi::Model, and the C API if there is a prefix.
void emitModel(llvm::Module &Unit, const Plan &Whole, const SourceManager &Sources);

} // namespace xmilec::codegen

#endif
