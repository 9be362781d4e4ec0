//===- ResultWriter.h - Writes the rows of one run to a file ----*- C++ -*-===//

#ifndef XMILEC_RUNTIME_CLI_RESULTWRITER_H
#define XMILEC_RUNTIME_CLI_RESULTWRITER_H

#include "runtime/cli/Setup.h"
#include "runtime/data/Files.h"
#include "runtime/data/Text.h"

namespace xmilec::cli {

class ResultWriter {
public:
  /// A Stride of 0 gives the last row alone. An empty Path is standard output.
  ResultWriter(Setup &Model, const std::string &Path, std::vector<runtime::Scalar> Columns,
               int64_t Stride, bool Horizontal = false);

  /// The first step after this one at which a row is due, were the run never to end.
  int64_t nextStep(int64_t Step) const { return Stride ? (Step / Stride + 1) * Stride : INT64_MAX; }
  bool isDue(int64_t Step) const { return Stride && Step % Stride == 0; }

  /// Adds the instance's present values, which must have been reported.
  void writeRow();
  /// Until this is called, an earlier file is as it was.
  void finish();

private:
  /// Most of a large model's values stay put from row to row, and need be spelt only once.
  struct Source {
    const double *Value;
    uint64_t LastBits = 0;
    char Text[data::MaxNumberLength] = "0";
    size_t Length = 1;
  };

  void writeTransposed();

  Setup &Model;
  std::vector<runtime::Scalar> Columns;
  std::vector<Source> Sources;
  int64_t Stride;
  bool Horizontal;
  char Separator;
  data::OutputFile File;
  std::string Line;
  /// The rows so far, with their times, if they cannot be written until the end.
  std::vector<double> Held;
};

} // namespace xmilec::cli

#endif
