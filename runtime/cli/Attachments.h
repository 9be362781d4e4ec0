//===- Attachments.h - The JSON that the compiler leaves in a model -*- C++ -*-===//
//
// abi::Model::Description, which `info --json` prints. A key with nothing to say is left out, and
// the compiler may add others.
//
//   {"format": 1, "name": "SIR", "file": "sir.xmile",
//    "sim_specs": {"start": 0, "stop": 100, "dt": 0.25, "method": "euler", "time_units": "days",
//                  "save_interval": 1},
//    "dimensions": [{"name": "City", "size": 2, "elements": ["Boston", "Oslo"]}],
//    "variables": [{"name": "duration", "kind": "aux|flow|stock|conveyor|queue|table",
//                   "dimensions": ["City"], "units": "days", "equation": "5", "doc": "...",
//                   "location": "sir.xmile:12:5", "parameter": true, "value": 5,
//                   "range": {"min": 1, "max": 10}}]}
//
// Variables are found by "name", which is abi::Symbol::Name. A "parameter" can be set.
//
// abi::Model::Attachments. Every key is optional, and paths are absolute.
//
//   {"model": "/home/a/sir.xmile",
//    "inputs": [every file that was read to build it; none is ever overwritten],
//    "experiment": sweep::toJson of --experiment, as an object,
//    "sensitivity": the same of the model's own set-up,
//    "compiled": {"set": ["duration=4"], "data": [hashBytes of each --data file],
//                 "other": "whatever else changes results and is not in Model::Identity"},
//    "exports": [{"resource": "r../out.csv", "type": "CSV", "location": "sir.xmile:7:3",
//                 "horizontal": false, "interval": 0 | 2.5 | "dt", "variables": [names]}]}
//
// "compiled" lets a sweep refuse to resume or merge with other options. An export has no
// "variables" for <all/>; disabled ones are left out. An experiment's settings and times are
// applied when it runs, so they must be settable, unless they are cleared from it and compiled in.
//
//===----------------------------------------------------------------------===//

#ifndef XMILEC_RUNTIME_CLI_ATTACHMENTS_H
#define XMILEC_RUNTIME_CLI_ATTACHMENTS_H

#include "runtime/core/Abi.h"
#include "runtime/sweep/Experiment.h"

namespace xmilec::cli {

struct ExportLink {
  std::string Resource;
  std::string Type;
  std::string Location;
  bool Horizontal = false;
  /// 0 is once, at the end; absent is every DT.
  std::optional<double> Interval;
  /// Empty for all.
  std::vector<std::string> Variables;
  /// Why it cannot be written, if it cannot; `error` in the JSON.
  std::string Fault;
};

struct Attachments {
  std::string ModelPath;
  std::vector<std::string> Inputs;
  std::optional<sweep::Experiment> Experiment;
  std::optional<sweep::Experiment> Sensitivity;
  std::vector<std::string> CompiledSettings;
  std::vector<std::string> CompiledData;
  std::string CompiledOther;
  std::vector<ExportLink> Exports;
};

std::string toJson(const Attachments &Attached);
Attachments readAttachments(const abi::Model &Model);

/// What the description says of one variable.
struct VariableNotes {
  std::string Equation;
  std::string Location;
  std::string Units;
  std::optional<double> Min;
  std::optional<double> Max;
};

struct Description {
  std::string Name;
  std::string TimeUnits;
  /// One for each of Model::Symbols.
  std::vector<VariableNotes> Variables;
};

Description readDescription(const abi::Model &Model);

/// The text of `info`, from the JSON of `info --json`.
std::string formatInfo(std::string_view DescriptionJson);

} // namespace xmilec::cli

#endif
