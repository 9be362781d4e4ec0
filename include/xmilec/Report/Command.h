//===- Command.h - The report command ---------------------------*- C++ -*-===//

#ifndef XMILEC_REPORT_COMMAND_H
#define XMILEC_REPORT_COMMAND_H

#include "xmilec/Driver/CommandLine.h"

namespace xmilec::report {

/// `xmilec report MODEL|DIR -o PAGE.html`
driver::Command command();

} // namespace xmilec::report

#endif
