//===- Installation.h - Finds the files that xmilec comes with --*- C++ -*-===//

#ifndef XMILEC_LIB_DRIVER_INSTALLATION_H
#define XMILEC_LIB_DRIVER_INSTALLATION_H

#include <string>
#include <string_view>

namespace xmilec::driver {

class Digest;

/// A file of `lib/xmilec`, which is found from the executable's own place. Throws if it is missing.
std::string resourcePath(std::string_view Name);

/// The file that the dynamic loader takes for a library such as `libc.so.6`. Throws if none.
std::string systemLibraryPath(const char *Name);

/// Adds what tells this compiler, backend, runtime and CPU from any other.
void identifyInstallation(Digest &Key);

} // namespace xmilec::driver

#endif
