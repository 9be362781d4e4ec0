//===- SweepPage.h - A sweep's page -----------------------------*- C++ -*-===//

#ifndef XMILEC_LIB_REPORT_SWEEPPAGE_H
#define XMILEC_LIB_REPORT_SWEEPPAGE_H

#include <string>
#include <vector>

namespace xmilec::report {

/// Shows the outputs that Patterns match, or all if there are none. Adds the sweep's files to
/// Inputs. Throws a CommandError unless the folder holds a finished sweep.
std::string makeSweepPage(const std::string &Folder, const std::vector<std::string> &Patterns,
                          std::vector<std::string> &Inputs);

} // namespace xmilec::report

#endif
