//===- Text.h - The SD IR as text, and its verifier -------------*- C++ -*-===//
//
// The text is for tests and debugging, and changes without notice.
//
//===----------------------------------------------------------------------===//

#ifndef XMILEC_IR_TEXT_H
#define XMILEC_IR_TEXT_H

#include "xmilec/IR/Module.h"

namespace xmilec {
class Diagnostics;
}

namespace xmilec::ir {

std::string print(const Module &M);

/// Reads a file of the diagnostics' SourceManager; null after an error.
std::unique_ptr<Module> parse(uint32_t File, Diagnostics &Diags);

/// Reports each broken rule of the IR as an error.
bool verify(const Module &M, Diagnostics &Diags);

} // namespace xmilec::ir

#endif
