//===- Files.h - Reads files, and writes them whole or not at all -*- C++ -*-===//
//
// Everything here throws a CommandError that names the file and the system's reason.
//
//===----------------------------------------------------------------------===//

#ifndef XMILEC_RUNTIME_DATA_FILES_H
#define XMILEC_RUNTIME_DATA_FILES_H

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace xmilec::data {

[[noreturn]] void failWithErrno(const std::string &Action, const std::string &Path);

std::string readFile(const std::string &Path, uint64_t MaxBytes);

/// Sixteen hexadecimal digits that tell files apart; not proof against a forger.
std::string hashBytes(std::string_view Bytes);

bool isSameFile(const std::string &A, const std::string &B);
void refuseToOverwrite(const std::string &Output, const std::vector<std::string> &Inputs);

/// Buffered output that takes the place of its file only on `commit`. An empty path is standard
/// output, and a device or a pipe is written directly.
class OutputFile {
public:
  explicit OutputFile(std::string Path);
  OutputFile(const OutputFile &) = delete;
  OutputFile &operator=(const OutputFile &) = delete;
  ~OutputFile();

  void write(std::string_view Bytes);
  /// Lets whoever may read the file run it.
  void makeExecutable();
  /// If Durable, the contents reach the disk before the name does.
  void commit(bool Durable = false);

private:
  void send(std::string_view Bytes);

  std::string Path;
  std::string Target;
  std::string Temporary;
  std::string Buffer;
  int Descriptor = -1;
};

} // namespace xmilec::data

#endif
