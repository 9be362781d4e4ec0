//===- CommandLine.h - The commands of xmilec -------------------*- C++ -*-===//
//
// Help, the man page and the shell's completion are all made from one list of commands.
//
//===----------------------------------------------------------------------===//

#ifndef XMILEC_DRIVER_COMMANDLINE_H
#define XMILEC_DRIVER_COMMANDLINE_H

#include "xmilec/Driver/Options.h"

namespace boost::program_options {
class options_description;
class variables_map;
} // namespace boost::program_options

namespace xmilec::driver {

using OptionList = boost::program_options::options_description;
using GivenOptions = boost::program_options::variables_map;

struct Command {
  std::string Name;
  /// What follows the name in the usage line, operand first: `MODEL [options] -o FILE`. The
  /// command takes exactly one operand, or one or more if that word ends in `...`.
  std::string Usage;
  /// One line, in lower case and with no full stop.
  std::string Summary;
  /// Whole command lines.
  std::vector<std::string> Examples;
  /// Adds all but `--help`.
  void (*AddOptions)(OptionList &);
  /// Returns the exit status. May throw CommandError, UsageError or DiagnosedError.
  int (*Run)(const GivenOptions &, const std::vector<std::string> &Operands);
};

/// check, info, run, sweep, build and merge.
std::vector<Command> standardCommands();

/// The whole of `main`. Returns the exit status, unless the process becomes a compiled model.
int runCommandLine(const std::vector<Command> &Commands, int ArgumentCount, char **Arguments);

/// The options of every command that reads a model.
void addModelOptions(OptionList &Options);
/// All the options of `run`: those, `--no-cache`, and what cli::readRunOptions reads.
void addRunCommandOptions(OptionList &Options);
ModelOptions readModelOptions(const GivenOptions &Given, const std::string &Path);

} // namespace xmilec::driver

#endif
