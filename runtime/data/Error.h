//===- Error.h - The two ways in which a command fails ----------*- C++ -*-===//

#ifndef XMILEC_RUNTIME_DATA_ERROR_H
#define XMILEC_RUNTIME_DATA_ERROR_H

#include <stdexcept>
#include <string>

namespace xmilec {

/// The model, an input file or the run is at fault: exit status 1.
class CommandError : public std::runtime_error {
public:
  explicit CommandError(const std::string &Message, std::string Where = "")
      : std::runtime_error(Message), Where(std::move(Where)) {}

  /// `file:line:column`, `file`, or empty. Print it before `: error: `.
  std::string Where;
};

/// The command line is at fault: exit status 2.
class UsageError : public CommandError {
public:
  using CommandError::CommandError;
};

} // namespace xmilec

#endif
