//===- BaseRun.h - As much of one run as a page can hold --------*- C++ -*-===//

#ifndef XMILEC_LIB_REPORT_BASERUN_H
#define XMILEC_LIB_REPORT_BASERUN_H

#include "Page.h"
#include "runtime/cli/Options.h"
#include "xmilec/Driver/Compilation.h"

#include <set>

namespace xmilec::report {

/// Runs the model, which reports about ColumnCount columns, and adds "times" and "series" to Page,
/// and a line to its "notes" for whatever was thinned. Page["specs"] has the times of the run. The
/// columns that graphs show are thinned last.
void addBaseRun(driver::Compilation &Model, cli::RunOptions Run, size_t ColumnCount,
                const std::set<std::string> &Graphed, Json &Page);

} // namespace xmilec::report

#endif
