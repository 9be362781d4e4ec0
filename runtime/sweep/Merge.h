//===- Merge.h - Joins the shards of one sweep ------------------*- C++ -*-===//

#ifndef XMILEC_RUNTIME_SWEEP_MERGE_H
#define XMILEC_RUNTIME_SWEEP_MERGE_H

#include <string>
#include <vector>

namespace xmilec::sweep {

/// Prints a closing message to standard error. Throws CommandError.
void mergeSweeps(const std::vector<std::string> &Parts, const std::string &Output, bool Force);

} // namespace xmilec::sweep

#endif
