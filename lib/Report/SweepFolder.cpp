//===- SweepFolder.cpp - The files of a finished sweep --------------------===//

#include "SweepFolder.h"

#include "runtime/data/Error.h"
#include "runtime/data/Files.h"
#include "runtime/sweep/RunFiles.h"

#include <cstring>
#include <fcntl.h>
#include <sys/mman.h>
#include <sys/stat.h>
#include <unistd.h>

namespace xmilec::report {

SweepFolder::SweepFolder(std::string Folder)
    : Sweep(sweep::readManifest(Folder)), Path(std::move(Folder)) {
  if (!Sweep.Complete)
    throw CommandError("this sweep is incomplete; finish it with --resume", Path);
}

std::string SweepFolder::pathOf(const std::string &File) const {
  return Path + (Path.ends_with('/') ? "" : "/") + File;
}

bool SweepFolder::has(const std::string &File) const {
  struct stat Status = {};
  return stat(pathOf(File).c_str(), &Status) == 0 && S_ISREG(Status.st_mode);
}

bool SweepFolder::hasRuns() const {
  return Sweep.Kept != sweep::Keep::None &&
         has(Sweep.Storage == sweep::Format::Csv ? "runs.csv" : "runs.npy");
}

std::string_view SweepFolder::map(const std::string &File) {
  int Descriptor = ::open(pathOf(File).c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  struct stat Status = {};
  if (Descriptor < 0 || fstat(Descriptor, &Status) != 0)
    data::failWithErrno("read", pathOf(File));
  auto Size = static_cast<size_t>(Status.st_size);
  void *Start = Size ? mmap(nullptr, Size, PROT_READ, MAP_PRIVATE, Descriptor, 0) : nullptr;
  close(Descriptor);
  if (Start == MAP_FAILED)
    data::failWithErrno("read", pathOf(File));
  Mappings.emplace_back(Start, [Size](void *Address) { munmap(Address, Size); });
  return {static_cast<const char *>(Start), Size};
}

CsvCursor SweepFolder::open(const std::string &File) {
  CsvCursor Row(map(File), pathOf(File));
  Row.next();
  return Row;
}

void SweepFolder::forEachFinal(
    const std::vector<size_t> &Variables,
    const std::function<void(uint64_t, std::span<const double>)> &Visit) {
  size_t Width = Sweep.Variables.size();
  std::vector<double> Values(Variables.size());
  if (Sweep.Storage == sweep::Format::Csv) {
    CsvCursor Row = open("runs.csv");
    for (uint64_t Run = 0; Run < Sweep.Held.size(); ++Run) {
      for (size_t Earlier = 1; Earlier < Sweep.keptCells() / Width; ++Earlier)
        Row.skip();
      Row.next();
      for (size_t I = 0; I < Variables.size(); ++I)
        Values[I] = Row.number(2 + Variables[I]);
      Visit(Run, Values);
    }
    return;
  }
  std::string_view Bytes = map("runs.npy");
  std::string Header = sweep::headerOf(sweep::RunsNpy, Sweep);
  size_t RunBytes = Sweep.keptCells() * sizeof(double);
  if (!Bytes.starts_with(Header) || (Bytes.size() - Header.size()) / RunBytes < Sweep.Held.size())
    throw CommandError("this file is cut short, or belongs to another sweep", pathOf("runs.npy"));
  for (uint64_t Run = 0; Run < Sweep.Held.size(); ++Run) {
    const char *Final =
        Bytes.data() + Header.size() + (Run + 1) * RunBytes - Width * sizeof(double);
    for (size_t I = 0; I < Variables.size(); ++I)
      std::memcpy(&Values[I], Final + Variables[I] * sizeof(double), sizeof(double));
    Visit(Run, Values);
  }
}

} // namespace xmilec::report
