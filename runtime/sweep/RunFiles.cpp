//===- RunFiles.cpp - The files that have something for each run ----------===//

#include "runtime/sweep/RunFiles.h"

#include "runtime/data/Error.h"
#include "runtime/data/Files.h"
#include "runtime/data/Text.h"

#include <cerrno>
#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

namespace xmilec::sweep {
namespace {

/// With its comma, when it has all seventeen digits.
constexpr double BytesPerNumber = 19;

std::string csvHeader(std::string Line, const std::vector<std::string> &Names) {
  for (const std::string &Name : Names)
    data::appendCell(Line += ',', Name);
  return Line + '\n';
}

/// Version 1.0 of NumPy's format.
std::string npyHeader(const Manifest &Sweep) {
  size_t Variables = Sweep.Variables.size();
  std::string Header("\x93NUMPY\x01\x00\x00\x00", 10);
  Header += "{'descr': '<f8', 'fortran_order': False, 'shape': (" +
            std::to_string(Sweep.Held.size()) + ", " +
            std::to_string(Sweep.keptCells() / Variables) + ", " + std::to_string(Variables) +
            "), }";
  Header.append(63 - Header.size() % 64, ' ') += '\n';
  Header[8] = static_cast<char>(Header.size() - 10);
  return Header;
}

} // namespace

const char *nameOf(RunFile Kind) {
  constexpr const char *Names[] = {"failures.csv", "design.csv", "runs.csv", "runs.npy"};
  return Names[Kind];
}

bool isWanted(RunFile Kind, const Manifest &Sweep) {
  if (Kind == FailuresCsv || Sweep.Kept == Keep::None)
    return Kind == FailuresCsv;
  return Kind == DesignCsv || (Kind == RunsCsv) == (Sweep.Storage == Format::Csv);
}

std::string headerOf(RunFile Kind, const Manifest &Sweep) {
  switch (Kind) {
  case FailuresCsv:
    return "run,time,variable,kind,message\n";
  case DesignCsv:
    return csvHeader("run", Sweep.Parameters);
  case RunsCsv:
    return csvHeader("run,time", Sweep.Variables);
  case RunsNpy:
    return npyHeader(Sweep);
  }
  return "";
}

double estimateBytes(RunFile Kind, const Manifest &Sweep) {
  if (Kind == FailuresCsv || !isWanted(Kind, Sweep))
    return 0;
  auto Cells = static_cast<double>(Sweep.keptCells());
  auto Label = static_cast<double>(std::to_string(Sweep.Held.End).size() + 1);
  double Rows = Cells / static_cast<double>(Sweep.Variables.size());
  double PerRun = Kind == RunsNpy   ? Cells * sizeof(double)
                  : Kind == RunsCsv ? Cells * BytesPerNumber + Rows * (Label + 4)
                                    : double(Sweep.Parameters.size()) * BytesPerNumber + Label;
  return PerRun * static_cast<double>(Sweep.Held.size());
}

RawFile::RawFile(std::string Name, Access Mode) : Path(std::move(Name)) {
  int Flags = Mode == Read ? O_RDONLY : Mode == Update ? O_RDWR : O_RDWR | O_CREAT | O_TRUNC;
  // A folder may come from somebody else, and a link in it must not steer what is written.
  Descriptor = open(Path.c_str(), Flags | O_CLOEXEC | (Mode == Read ? 0 : O_NOFOLLOW), 0666);
  if (Descriptor < 0)
    data::failWithErrno(Mode == Read ? "read" : "write", Path);
}

RawFile::~RawFile() {
  close(Descriptor);
}

uint64_t RawFile::size() const {
  struct stat Status;
  if (fstat(Descriptor, &Status) != 0)
    data::failWithErrno("read", Path);
  return static_cast<uint64_t>(Status.st_size);
}

bool RawFile::read(uint64_t Offset, void *Data, size_t Bytes) const {
  for (size_t Done = 0; Done < Bytes;) {
    ssize_t Count = pread(Descriptor, static_cast<char *>(Data) + Done, Bytes - Done,
                          static_cast<off_t>(Offset + Done));
    if (Count == 0)
      return false;
    if (Count < 0 && errno != EINTR)
      data::failWithErrno("read", Path);
    Done += Count < 0 ? 0 : Count;
  }
  return true;
}

void RawFile::write(uint64_t Offset, std::string_view Bytes) const {
  for (size_t Done = 0; Done < Bytes.size();) {
    ssize_t Count = pwrite(Descriptor, Bytes.data() + Done, Bytes.size() - Done,
                           static_cast<off_t>(Offset + Done));
    if (Count < 0 && errno != EINTR)
      data::failWithErrno("write", Path);
    Done += Count < 0 ? 0 : Count;
  }
}

void RawFile::copyFrom(const RawFile &Source, uint64_t From, uint64_t To, uint64_t Bytes) const {
  std::string Block(std::min<uint64_t>(Bytes, 1 << 20), '\0');
  for (uint64_t Done = 0; Done < Bytes; Done += Block.size()) {
    Block.resize(std::min<uint64_t>(Block.size(), Bytes - Done));
    if (!Source.read(From + Done, Block.data(), Block.size()))
      throw CommandError("this file is cut short", Source.Path);
    write(To + Done, Block);
  }
}

void RawFile::truncate(uint64_t Bytes) const {
  if (ftruncate(Descriptor, static_cast<off_t>(Bytes)) != 0)
    data::failWithErrno("write", Path);
}

void RawFile::sync() const {
  if (fdatasync(Descriptor) != 0)
    data::failWithErrno("write", Path);
}

} // namespace xmilec::sweep
