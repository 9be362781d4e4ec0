//===- CodeGen.h - Scheduled IR to machine code -----------------*- C++ -*-===//

#ifndef XMILEC_CODEGEN_CODEGEN_H
#define XMILEC_CODEGEN_CODEGEN_H

#include "xmilec/IR/Module.h"

#include <functional>

namespace xmilec {

class Diagnostics;

enum class CodeForm { Object, Assembly, LLVM };

struct CodeGenOptions {
  CodeForm Form = CodeForm::Object;
  bool Optimise = true;
  /// `portable`, `native`, or a name that LLVM knows.
  std::string Cpu = "portable";
  /// Whether to add kernels that run many members of a sweep in SIMD lanes.
  bool Lanes = true;
  /// Their width, or 0 to choose it from the size of the state.
  unsigned LaneWidth = 0;
  /// If not empty, the code exports the C API of runtime/core/Api.def under this prefix and
  /// nothing else. Otherwise it exports the abi::Model, as `xr_model`.
  std::string ApiPrefix;

  // Copied into the abi::Model.
  std::string Description;
  std::string Attachments;
  std::string Identity;
  std::vector<std::pair<std::string, std::string>> Foldings;

  /// Told the share of the work done, from 0 to 1, by one thread at a time.
  std::function<void(double)> Progress;
};

/// The bytes of position-independent objects that are to be linked together, or of one text.
/// Empty after an error.
std::vector<std::string> generateCode(const ir::Module &M, const CodeGenOptions &Options,
                                      Diagnostics &Diags);

} // namespace xmilec

#endif
