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

/// The model's own sensitivity set-up; nothing if it varies nothing. One that cannot be used may
/// not be wanted, so that is no error here: the result's Fault says why.
std::optional<sweep::Experiment> readSensitivity(const Document &Doc, const ReadOptions &Options,
                                                 Diagnostics &Diags);

} // namespace xmilec::xmile

#endif
