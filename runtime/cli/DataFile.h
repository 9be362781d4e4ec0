//===- DataFile.h - Applies a data file to a model that is already built -*- C++ -*-===//

#ifndef XMILEC_RUNTIME_CLI_DATAFILE_H
#define XMILEC_RUNTIME_CLI_DATAFILE_H

#include "runtime/cli/Setup.h"
#include "runtime/data/Grid.h"

namespace xmilec::cli {

/// Sets the constants, tables and series that the decoded text of a `--data` file holds.
std::vector<data::Problem> applyData(Setup &Model, std::string_view Text);

} // namespace xmilec::cli

#endif
