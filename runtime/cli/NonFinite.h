//===- NonFinite.h - Finds where a nan or inf in the results began -*- C++ -*-===//

#ifndef XMILEC_RUNTIME_CLI_NONFINITE_H
#define XMILEC_RUNTIME_CLI_NONFINITE_H

#include "runtime/cli/Setup.h"

namespace xmilec::cli {

/// Watches the reported values of a run, at its saved rows.
class NonFiniteWatch {
public:
  NonFiniteWatch(Setup &Model, const std::vector<runtime::Scalar> &Columns);

  /// Looks at the instance's present values.
  void look();

  /// If anything was seen, replays the run and warns of where it began. If the executable lacks
  /// the variables to tell, and MayDefer, it prints nothing and returns false.
  bool explain(bool MayDefer);

  struct Sighting {
    runtime::Scalar Where;
    int64_t Step = INT64_MAX;
    double Value = 0;
  };

private:
  struct Watched {
    const double *Value;
    runtime::Scalar Where;
  };

  Setup &Model;
  /// Those that have been finite so far.
  std::vector<Watched> Finite;
  /// In order of time, and one for each symbol.
  std::vector<Sighting> Sightings;
  std::vector<bool> Sighted;
};

} // namespace xmilec::cli

#endif
