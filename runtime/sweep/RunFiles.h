//===- RunFiles.h - The files that have something for each run --*- C++ -*-===//

#ifndef XMILEC_RUNTIME_SWEEP_RUNFILES_H
#define XMILEC_RUNTIME_SWEEP_RUNFILES_H

#include "runtime/sweep/Manifest.h"

#include <array>

namespace xmilec::sweep {

enum RunFile : size_t { FailuresCsv, DesignCsv, RunsCsv, RunsNpy };
constexpr RunFile AllRunFiles[] = {FailuresCsv, DesignCsv, RunsCsv, RunsNpy};
template <class T> using PerRunFile = std::array<T, std::size(AllRunFiles)>;

const char *nameOf(RunFile Kind);
bool isWanted(RunFile Kind, const Manifest &Sweep);
/// What comes before the first run.
std::string headerOf(RunFile Kind, const Manifest &Sweep);
/// About how large it will be, if no run fails.
double estimateBytes(RunFile Kind, const Manifest &Sweep);

/// A file that is written in place. Everything throws CommandError.
class RawFile {
public:
  enum Access { Read, Update, Create };

  RawFile(std::string Path, Access Mode);
  RawFile(const RawFile &) = delete;
  RawFile &operator=(const RawFile &) = delete;
  ~RawFile();

  uint64_t size() const;
  /// Returns false if the file ends too soon.
  bool read(uint64_t Offset, void *Data, size_t Bytes) const;
  void write(uint64_t Offset, std::string_view Bytes) const;
  void copyFrom(const RawFile &Source, uint64_t From, uint64_t To, uint64_t Bytes) const;
  void truncate(uint64_t Bytes) const;
  void sync() const;

private:
  std::string Path;
  int Descriptor;
};

} // namespace xmilec::sweep

#endif
