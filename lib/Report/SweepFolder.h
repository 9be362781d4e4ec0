//===- SweepFolder.h - The files of a finished sweep ------------*- C++ -*-===//

#ifndef XMILEC_LIB_REPORT_SWEEPFOLDER_H
#define XMILEC_LIB_REPORT_SWEEPFOLDER_H

#include "CsvCursor.h"
#include "Page.h"
#include "runtime/sweep/Manifest.h"

#include <functional>
#include <memory>

namespace xmilec::report {

/// Files are mapped, not read, since they may be larger than memory. Everything throws
/// CommandError.
class SweepFolder {
public:
  explicit SweepFolder(std::string Path);

  const sweep::Manifest Sweep;

  std::string pathOf(const std::string &File) const;
  bool has(const std::string &File) const;
  bool hasRuns() const;
  /// At the header of a file that must be there.
  CsvCursor open(const std::string &File);
  /// Visits each stored run, counted from 0, with the final values of these variables.
  void forEachFinal(const std::vector<size_t> &Variables,
                    const std::function<void(uint64_t, std::span<const double>)> &Visit);

private:
  std::string_view map(const std::string &File);

  std::string Path;
  std::vector<std::shared_ptr<void>> Mappings;
};

/// Adds to each of Page's "outputs", which are these variables, its histogram and a sample of its
/// final values, and adds the parameters of the same runs to Page. Unless an output has Sobol
/// indices, which rank the parameters, the sample does.
void addRuns(SweepFolder &Folder, const std::vector<size_t> &Variables, Json &Page);

} // namespace xmilec::report

#endif
