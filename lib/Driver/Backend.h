//===- Backend.h - The part of the compiler that needs LLVM -----*- C++ -*-===//
//
// Loading LLVM takes longer than everything else that `check`, `info` or a cached run does. So code
// generation and the linker live in a module of their own, which is loaded on first use.
//
//===----------------------------------------------------------------------===//

#ifndef XMILEC_LIB_DRIVER_BACKEND_H
#define XMILEC_LIB_DRIVER_BACKEND_H

#include "xmilec/CodeGen/CodeGen.h"

#include <string>
#include <vector>

namespace xmilec::driver {

/// The module's one export, named `xmilec_backend`. Its functions report faults as diagnostics.
struct Backend {
  std::vector<std::string> (*GenerateCode)(const ir::Module &, const CodeGenOptions &,
                                           Diagnostics &);
  /// Runs lld, and has it write its output to an open file.
  void (*Link)(const std::vector<std::string> &Arguments, int Output, Diagnostics &);
  /// A copy of an object file in which only the Exported symbols are global.
  std::string (*HideSymbols)(const std::string &Object, const std::vector<std::string> &Exported,
                             Diagnostics &);
};

/// Throws CommandError.
const Backend &loadBackend();

} // namespace xmilec::driver

#endif
