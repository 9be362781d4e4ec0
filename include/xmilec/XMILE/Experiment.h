//===- Experiment.h - Reads the set-up of a sweep ---------------*- C++ -*-===//
//
// Both functions give the JSON that runtime/sweep/Experiment.h describes.
//
//===----------------------------------------------------------------------===//

#ifndef XMILEC_XMILE_EXPERIMENT_H
#define XMILEC_XMILE_EXPERIMENT_H

#include "xmilec/XMILE/Reader.h"

#include <optional>
#include <string>

namespace xmilec::xmile {

/// Reads an experiment file. Nothing after an error.
std::optional<std::string> readExperiment(const std::string &Path, Diagnostics &Diags);

/// The model's own sensitivity set-up; nothing if it varies nothing. A set-up that cannot be used
/// must not stop a plain run, so it gives JSON that holds only `error`, the reason.
std::optional<std::string> readSensitivity(const Document &Doc, const ReadOptions &Options,
                                           Diagnostics &Diags);

} // namespace xmilec::xmile

#endif
