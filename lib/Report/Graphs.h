//===- Graphs.h - The graphs that a model's views define --------*- C++ -*-===//

#ifndef XMILEC_LIB_REPORT_GRAPHS_H
#define XMILEC_LIB_REPORT_GRAPHS_H

#include "Outline.h"
#include "Page.h"

namespace xmilec::report {

/// The headers of up to Limit of a symbol's columns. Subscripts, if any, narrow them down.
std::vector<std::string> columnsOf(const ir::Symbol &Symbol, size_t Limit,
                                   const std::vector<xmile::Name> &Subscripts = {});

/// A list of {"title", "type", "from", "to", "plots": [{"variable", "column", ...}]}.
Json describeGraphs(const Outline &Model, size_t Owner);

} // namespace xmilec::report

#endif
