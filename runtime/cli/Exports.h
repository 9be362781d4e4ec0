//===- Exports.h - The files that a model's export links name ---*- C++ -*-===//

#ifndef XMILEC_RUNTIME_CLI_EXPORTS_H
#define XMILEC_RUNTIME_CLI_EXPORTS_H

#include "runtime/cli/ResultWriter.h"

#include <list>

namespace xmilec::cli {

/// Adds a writer for each link. A model is somebody else's text, so a link may name only a data
/// file inside the model's folder, and never an input or Output. Throws CommandError.
void openExports(Setup &Model, const std::string &Output, std::list<ResultWriter> &Writers);

} // namespace xmilec::cli

#endif
