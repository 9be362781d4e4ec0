//===- Plan.h - Which kernels a model gets ----------------------*- C++ -*-===//

#ifndef XMILEC_LIB_CODEGEN_PLAN_H
#define XMILEC_LIB_CODEGEN_PLAN_H

#include "xmilec/CodeGen/CodeGen.h"

#include <unordered_map>

namespace xmilec::codegen {

/// The model's code for one CPU at one lane width.
struct KernelPlan {
  unsigned Width = 1;
  abi::CpuLevel Level = abi::CpuLevel::Baseline;
  std::string Cpu;
  std::string Features;
  /// Begins the names of its functions.
  std::string Name;

  unsigned doublesInRegister() const { return 2U << static_cast<unsigned>(Level); }
  std::string entryName(std::string_view Entry) const { return Name + "." + std::string(Entry); }
  std::string blockName(ir::Phase When, size_t Number) const {
    return entryName(spelling(When)) + "." + std::to_string(Number);
  }
};

/// What every part of code generation must agree on.
struct Plan {
  const ir::Module &M;
  const CodeGenOptions &Options;
  /// In the order of abi::Model::Kernels.
  std::vector<KernelPlan> Kernels;
  /// Places in abi::Model::Tables and abi::Model::Containers.
  std::unordered_map<const ir::Table *, int64_t> FirstCurve;
  std::unordered_map<const ir::Variable *, int64_t> ContainerNumber;
  /// Whether a step is small enough to be written into the loop of Run, with its state in
  /// registers.
  bool StepIsSmall = false;
};

/// It has no kernels after an error.
Plan makePlan(const ir::Module &M, const CodeGenOptions &Options, Diagnostics &Diags);

/// The variables with slots that Evaluate and Advance read or write.
std::vector<const ir::Variable *> findStepVariables(const ir::Module &M);

/// A measure of the time that a block takes to compile.
size_t countNodes(const ir::Block &Statements);

} // namespace xmilec::codegen

#endif
