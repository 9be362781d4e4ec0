//===- Options.h - What to read, and what to make of it ---------*- C++ -*-===//

#ifndef XMILEC_DRIVER_OPTIONS_H
#define XMILEC_DRIVER_OPTIONS_H

#include "runtime/sweep/Experiment.h"
#include "xmilec/XMILE/Reader.h"

#include <optional>
#include <string>
#include <vector>

namespace xmilec::driver {

/// The options of every command that reads a model.
struct ModelOptions {
  std::string Path;
  xmile::ReadOptions Reading;
  bool UseControls = true;
  bool Optimise = true;
  bool UseCache = false;
};

enum class Artifact { Executable, Shared, Object, Assembly, LLVM, IR };

/// The commands that an executable has.
enum class Program { RunOnly, Whole, WithMpi };

struct Parameter {
  /// A name or a pattern.
  std::string Name;
  /// The file, or the place in one, that names it; empty for the command line.
  std::string Where;
};

struct BuildOptions {
  Artifact Kind = Artifact::Executable;
  Program Commands = Program::Whole;
  bool Static = false;
  /// Leaves out the symbol table, which only debuggers and profilers read.
  bool Strip = false;
  /// Whether the artifact may be handed on, and so must not hold an encrypted model's text.
  bool ForOthers = false;
  std::string Prefix = "xm";
  std::string Cpu = "portable";
  /// 0 to let the compiler choose.
  unsigned LaneWidth = 0;

  /// Its settings, data files, times and method are compiled in. The rest is ignored.
  sweep::Scenario Fixed;
  /// Names or patterns of what stays reportable; empty for everything.
  std::vector<std::string> Variables;
  /// What can be set, whatever its equation.
  std::vector<Parameter> Parameters;
  /// Whether every constant, table and constant initial value can be set as well.
  bool ConstantsSettable = true;
  /// Whether the times that Fixed does not give can be set.
  bool ClockSettable = true;

  /// For the executable's sweeps: an experiment file's contents, and the model's own set-up.
  std::optional<sweep::Experiment> Experiment;
  std::optional<sweep::Experiment> Sensitivity;

  bool isLibrary() const { return Kind == Artifact::Shared || Kind == Artifact::Object; }
};

} // namespace xmilec::driver

#endif
