//===- Backend.cpp - LLVM's optimiser and x86-64 back end -----------------===//
//
// Our own passes have folded, shared, hoisted and fused, and the emitter vectorises. So LLVM only
// puts state in registers and merges what is left in common, which takes a fraction of the time of
// its full pipeline.
//
//===----------------------------------------------------------------------===//

#include "Backend.h"

#include <llvm/IR/LegacyPassManager.h>
#include <llvm/IR/Module.h>
#include <llvm/IR/Verifier.h>
#include <llvm/MC/MCSubtargetInfo.h>
#include <llvm/MC/TargetRegistry.h>
#include <llvm/Pass.h>
#include <llvm/Support/TargetSelect.h>
#include <llvm/Target/TargetMachine.h>
#include <llvm/TargetParser/Host.h>
#include <llvm/TargetParser/X86TargetParser.h>
#include <llvm/Transforms/Scalar.h>
#include <llvm/Transforms/Utils.h>

#include <stdexcept>

namespace xmilec::codegen {

static constexpr const char *TripleName = "x86_64-unknown-linux-gnu";

static const llvm::Target &target() {
  static const llvm::Target *const X86 = [] {
    LLVMInitializeX86TargetInfo();
    LLVMInitializeX86Target();
    LLVMInitializeX86TargetMC();
    LLVMInitializeX86AsmPrinter();
    std::string Error;
    return llvm::TargetRegistry::lookupTarget(TripleName, Error);
  }();
  return *X86;
}

std::optional<KernelPlan> describeCpu(const std::string &Name) {
  KernelPlan Kernel{.Cpu = Name};
  if (Name == "native") {
    Kernel.Cpu = llvm::sys::getHostCPUName().str();
    for (const auto &Feature : llvm::sys::getHostCPUFeatures())
      Kernel.Features += (Feature.second ? "+" : "-") + Feature.first().str() + ",";
    Kernel.Features += "+64bit";
  } else if (llvm::X86::parseArchX86(Name, /*Only64Bit=*/true) == llvm::X86::CK_None) {
    return std::nullopt;
  }
  std::unique_ptr<llvm::MCSubtargetInfo> Info(
      target().createMCSubtargetInfo(TripleName, Kernel.Cpu, Kernel.Features));
  if (Info->checkFeatures("+avx512f,+avx512dq,+avx512vl,+avx512bw,+avx512cd"))
    Kernel.Level = abi::CpuLevel::Avx512;
  else if (Info->checkFeatures("+avx2,+fma,+bmi2"))
    Kernel.Level = abi::CpuLevel::Avx2;
  return Kernel;
}

static std::unique_ptr<llvm::TargetMachine> makeMachine(const KernelPlan &Target, bool Optimise) {
  llvm::TargetOptions Options;
  Options.AllowFPOpFusion = llvm::FPOpFusion::Strict;
  return std::unique_ptr<llvm::TargetMachine>(target().createTargetMachine(
      TripleName, Target.Cpu, Target.Features, Options, llvm::Reloc::PIC_, std::nullopt,
      Optimise ? llvm::CodeGenOptLevel::Less : llvm::CodeGenOptLevel::None));
}

std::string compileUnit(const KernelPlan &Target, CodeForm Form, bool Optimise,
                        const std::function<void(llvm::Module &)> &Fill) {
  llvm::LLVMContext Context;
  Context.setDiscardValueNames(Form != CodeForm::LLVM);
  std::unique_ptr<llvm::TargetMachine> Machine = makeMachine(Target, Optimise);
  llvm::Module Unit("model", Context);
  Unit.setTargetTriple(TripleName);
  Unit.setDataLayout(Machine->createDataLayout());
  Unit.setPICLevel(llvm::PICLevel::BigPIC);
  Fill(Unit);

  llvm::SmallString<0> Bytes;
  llvm::raw_svector_ostream Out(Bytes);
  if (llvm::verifyModule(Unit, &Out))
    throw std::runtime_error("generated code is not valid: " + Bytes.str().str());
  llvm::legacy::PassManager Passes;
  if (Optimise) {
    Passes.add(llvm::createPromoteMemoryToRegisterPass());
    Passes.add(llvm::createEarlyCSEPass());
  }
  if (Form != CodeForm::LLVM)
    Machine->addPassesToEmitFile(Passes, Out, nullptr,
                                 Form == CodeForm::Object ? llvm::CodeGenFileType::ObjectFile
                                                          : llvm::CodeGenFileType::AssemblyFile);
  Passes.run(Unit);
  if (Form == CodeForm::LLVM)
    Unit.print(Out, nullptr);
  return Bytes.str().str();
}

} // namespace xmilec::codegen
