//===- ModelPage.h - A model's page -----------------------------*- C++ -*-===//

#ifndef XMILEC_LIB_REPORT_MODELPAGE_H
#define XMILEC_LIB_REPORT_MODELPAGE_H

#include "runtime/cli/Options.h"
#include "xmilec/Driver/Compilation.h"

namespace xmilec::report {

/// Compiles the model, which must keep its views, and runs it once.
std::string makeModelPage(driver::Compilation &Model, cli::RunOptions Run);

} // namespace xmilec::report

#endif
