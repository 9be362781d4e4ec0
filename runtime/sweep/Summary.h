//===- Summary.h - Writes a sweep's statistics, as files and for a person -*- C++ -*-===//

#ifndef XMILEC_RUNTIME_SWEEP_SUMMARY_H
#define XMILEC_RUNTIME_SWEEP_SUMMARY_H

#include "runtime/sweep/Segment.h"

namespace xmilec::sweep {

/// Writes summary.csv and any sensitivity.csv. Returns short tables of their final values.
std::string writeSummaries(const Layout &Where, const Results &Sums, bool Durable);

/// The end of a closing message: the runs that failed, and where the files are.
std::string describeFolder(const Layout &Where, const FailureCounts &Failures);

} // namespace xmilec::sweep

#endif
