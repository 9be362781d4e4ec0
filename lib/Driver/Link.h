//===- Link.h - Joins a model's code to the runtime -------------*- C++ -*-===//

#ifndef XMILEC_LIB_DRIVER_LINK_H
#define XMILEC_LIB_DRIVER_LINK_H

#include "runtime/core/Abi.h"
#include "xmilec/Driver/Options.h"

namespace xmilec::driver {

/// The bytes of an executable, a shared library or an object file. Meaningless after an error.
std::string link(const std::vector<std::string> &Objects, abi::Method Method,
                 const BuildOptions &Options, Diagnostics &Diags);

/// The C header that goes with a library or an object.
std::string makeHeader(const std::string &Prefix);

} // namespace xmilec::driver

#endif
