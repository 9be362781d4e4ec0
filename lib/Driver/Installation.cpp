//===- Installation.cpp - Finds the files that xmilec comes with ----------===//

#include "lib/Driver/Installation.h"

#include "lib/Driver/Backend.h"
#include "lib/Driver/Digest.h"
#include "lib/Driver/System.h"
#include "runtime/data/Error.h"

#include <algorithm>
#include <cpuid.h>
#include <dlfcn.h>
#include <link.h>
#include <sys/stat.h>
#include <unistd.h>

namespace xmilec::driver {
namespace {

constexpr const char *OwnExecutable = "/proc/self/exe";

std::string resourceFolder() {
  std::string Path = absolutePath(OwnExecutable);
  for (int Level = 0; Level < 2; ++Level)
    Path.erase(std::min(Path.rfind('/'), Path.size()));
  return Path + "/lib/xmilec";
}

/// The change time is the one that a copy or an archive cannot preserve.
void identifyFile(const std::string &Path, Digest &Key) {
  struct stat Status = {};
  stat(Path.c_str(), &Status);
  Key.addNumber(Status.st_size).addNumber(Status.st_ino);
  Key.addNumber(Status.st_ctim.tv_sec).addNumber(Status.st_ctim.tv_nsec);
}

/// Machines of one cluster often share a home folder, and so a cache.
void identifyCpu(Digest &Key) {
  constexpr unsigned Leaves[][2] = {{0, 0}, {1, 0}, {7, 0}, {7, 1}, {0xD, 0}, {0x80000001, 0}};
  for (auto [Leaf, Subleaf] : Leaves) {
    unsigned A = 0, B = 0, C = 0, D = 0;
    __get_cpuid_count(Leaf, Subleaf, &A, &B, &C, &D);
    bool NamesTheCore = Leaf == 1;
    Key.addNumber(A).addNumber(NamesTheCore ? 0 : B).addNumber(C).addNumber(D);
  }
}

} // namespace

std::string resourcePath(std::string_view Name) {
  std::string Path = resourceFolder() + "/" + std::string(Name);
  if (access(Path.c_str(), R_OK) != 0)
    throw CommandError("this installation of xmilec is incomplete: cannot read '" + Path + "'");
  return Path;
}

std::string systemLibraryPath(const char *Name) {
  void *Library = dlopen(Name, RTLD_LAZY | RTLD_LOCAL);
  link_map *Map = nullptr;
  if (!Library || dlinfo(Library, RTLD_DI_LINKMAP, &Map) != 0)
    throw CommandError(std::string("cannot find a library that linking needs: ") + dlerror());
  return Map->l_name;
}

void identifyInstallation(Digest &Key) {
  identifyFile(OwnExecutable, Key);
  identifyFile(XMILEC_LLVM_LIBRARY, Key);
  // Constants are folded with the system's maths functions.
  identifyFile(systemLibraryPath("libm.so.6"), Key);
  identifyFile(systemLibraryPath("libc.so.6"), Key);
  for (const std::string &Path : listFolder(resourceFolder()))
    identifyFile(Path, Key);
  identifyCpu(Key);
}

const Backend &loadBackend() {
  void *Module = dlopen(resourcePath("backend.so").c_str(), RTLD_LAZY | RTLD_LOCAL);
  void *Table = Module ? dlsym(Module, "xmilec_backend") : nullptr;
  if (!Table)
    throw CommandError(std::string("cannot load the code generator: ") + dlerror());
  return *static_cast<const Backend *>(Table);
}

} // namespace xmilec::driver
