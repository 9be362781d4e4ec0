//===- Manual.h - Help, the man page and shell completion -------*- C++ -*-===//

#ifndef XMILEC_LIB_DRIVER_MANUAL_H
#define XMILEC_LIB_DRIVER_MANUAL_H

#include "xmilec/Driver/CommandLine.h"

namespace xmilec::driver {

/// With `--help`.
OptionList allOptions(const Command &Described);

std::string formatOverview(const std::vector<Command> &Commands);
std::string formatHelp(const Command &Described);
std::string formatManPage(const std::vector<Command> &Commands);
std::string formatBashCompletion(const std::vector<Command> &Commands);

} // namespace xmilec::driver

#endif
