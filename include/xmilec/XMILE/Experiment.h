//===- Experiment.h - Reads the set-up of a sweep ---------------*- C++ -*-===//

#ifndef XMILEC_XMILE_EXPERIMENT_H
#define XMILEC_XMILE_EXPERIMENT_H

#include "runtime/sweep/Experiment.h"
#include "xmilec/XMILE/Reader.h"

#include <optional>
#include <string>

namespace xmilec::xmile {

/// Reads a file that follows docs/experiment.xsd. Nothing after an error.
std::optional<sweep::Experiment> readExperiment(const std::string &Path, Diagnostics &Diags);

/// The model's own sensitivity set-up. Nothing if it varies nothing, and nothing but a warning if
/// it cannot be used, since it may not be wanted.
std::optional<sweep::Experiment> readSensitivity(const Document &Doc, const ReadOptions &Options,
                                                 Diagnostics &Diags);

} // namespace xmilec::xmile

#endif
