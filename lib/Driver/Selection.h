//===- Selection.h - Marks what a build keeps of a model --------*- C++ -*-===//

#ifndef XMILEC_LIB_DRIVER_SELECTION_H
#define XMILEC_LIB_DRIVER_SELECTION_H

#include "xmilec/Driver/Options.h"
#include "xmilec/IR/Module.h"

namespace xmilec::driver {

using Foldings = std::vector<std::pair<std::string, std::string>>;

/// What the runtime needs in order to match the model's names in any spelling.
Foldings collectFoldings(const ir::Module &M);

/// The same settings, with one for each scalar that a name with wildcards stands for.
std::vector<sweep::Setting> expandPatterns(ir::Module &M, const std::vector<sweep::Setting> &Given);

/// Marks which symbols are reported, settable and swept, and which times are settable. Warns of a
/// compiled-in setting that is outside its variable's range. Throws if a name matches nothing.
void selectSymbols(ir::Module &M, const Foldings &Folded, const BuildOptions &Options,
                   Diagnostics &Diags);

} // namespace xmilec::driver

#endif
