//===- Design.h - A file that lists the runs of a sweep ---------*- C++ -*-===//

#ifndef XMILEC_RUNTIME_SWEEP_DESIGN_H
#define XMILEC_RUNTIME_SWEEP_DESIGN_H

#include "runtime/data/Grid.h"

namespace xmilec::sweep {

struct Design {
  /// Less the columns that only label runs: one named `run`, and a first one with no name.
  std::vector<std::string> Names;
  std::vector<data::Place> Places;
  /// A row of values for each run.
  std::vector<double> Values;

  uint64_t rowCount() const { return Names.empty() ? 0 : Values.size() / Names.size(); }
};

/// Text is decoded already. With NamesOnly, it leaves Values empty.
Design parseDesign(std::string_view Text, bool NamesOnly, std::vector<data::Problem> &Problems);

/// Throws CommandError. Prints warnings, unless NamesOnly.
Design readDesign(const std::string &Path, bool NamesOnly);

} // namespace xmilec::sweep

#endif
