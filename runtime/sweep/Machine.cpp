//===- Machine.cpp - What this process may use of its machine -------------===//

#include "runtime/sweep/Machine.h"

#include <algorithm>
#include <cmath>
#include <cstdio>
#include <cstdlib>
#include <malloc.h>
#include <sched.h>
#include <string>
#include <sys/resource.h>
#include <thread>
#include <vector>

namespace xmilec::sweep {
namespace {

/// The start of a small system file; empty if there is none.
std::string readSystemFile(const std::string &Path) {
  std::string Text(4096, '\0');
  FILE *File = std::fopen(Path.c_str(), "re");
  Text.resize(File ? std::fread(Text.data(), 1, Text.size(), File) : 0);
  if (File)
    std::fclose(File);
  return Text;
}

/// The number after Label, or infinity.
double numberAfter(const std::string &Text, const std::string &Label = "") {
  size_t At = Text.find(Label);
  double Value = At == std::string::npos ? 0 : std::strtod(&Text[At + Label.size()], nullptr);
  return Value > 0 ? Value : INFINITY;
}

/// The folders of this process's control group and those above it, whose limits all apply.
std::vector<std::string> controlGroups() {
  std::string Text = readSystemFile("/proc/self/cgroup");
  size_t At = Text.find("0::/");
  std::string Path =
      At == std::string::npos ? "" : Text.substr(At + 3, Text.find('\n', At) - At - 3);
  std::vector<std::string> Folders = {"/sys/fs/cgroup"};
  for (; Path.size() > 1; Path.erase(Path.rfind('/')))
    Folders.push_back(Folders[0] + Path);
  return Folders;
}

/// The ranks that mpirun started on this machine, all of which want their share of it.
double localRanks() {
  const char *Text = std::getenv("OMPI_COMM_WORLD_LOCAL_SIZE");
  return Text ? std::max(1.0, std::strtod(Text, nullptr)) : 1;
}

} // namespace

unsigned availableCores() {
  cpu_set_t Allowed;
  double Cores = sched_getaffinity(0, sizeof Allowed, &Allowed) == 0
                     ? CPU_COUNT(&Allowed)
                     : static_cast<int>(std::thread::hardware_concurrency());
  for (const std::string &Group : controlGroups()) {
    std::string Quota = readSystemFile(Group + "/cpu.max");
    if (std::isfinite(numberAfter(Quota)))
      Cores = std::min(Cores, std::ceil(numberAfter(Quota) / numberAfter(Quota, " ")));
  }
  if (localRanks() > 1)
    Cores = std::min(Cores, std::thread::hardware_concurrency() / localRanks());
  return static_cast<unsigned>(std::max(Cores, 1.0));
}

double availableMemory() {
  double Bytes = numberAfter(readSystemFile("/proc/meminfo"), "MemAvailable:") * 1024;
  for (const std::string &Group : controlGroups())
    Bytes = std::min(Bytes, numberAfter(readSystemFile(Group + "/memory.max")));
  Bytes =
      std::min(Bytes, numberAfter(readSystemFile("/sys/fs/cgroup/memory/memory.limit_in_bytes")));
  Bytes /= localRanks();
  for (auto Resource : {RLIMIT_AS, RLIMIT_DATA})
    if (rlimit Limit; getrlimit(Resource, &Limit) == 0)
      Bytes = std::min(Bytes, static_cast<double>(Limit.rlim_cur));
  return Bytes;
}

void tuneHeap() {
  mallopt(M_MMAP_THRESHOLD, 3 << 20);
  mallopt(M_TRIM_THRESHOLD, 16 << 20);
}

} // namespace xmilec::sweep
