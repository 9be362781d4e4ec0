//===- Diagnostics.h - Collects errors and warnings -------------*- C++ -*-===//

#ifndef XMILEC_SUPPORT_DIAGNOSTICS_H
#define XMILEC_SUPPORT_DIAGNOSTICS_H

#include "xmilec/Support/SourceLoc.h"

#include <deque>
#include <iosfwd>
#include <string>
#include <vector>

namespace xmilec {

/// Owns the text of every file read, as UTF-8, and turns locations into lines and columns.
class SourceManager {
public:
  struct Position {
    std::string Path;
    unsigned Line = 0;
    unsigned Column = 0;
  };

  /// Returns the number for SourceLoc::File.
  uint32_t addFile(std::string Path, std::string Text);
  const std::string &text(uint32_t File) const;
  const std::string &path(uint32_t File) const;
  uint32_t fileCount() const { return static_cast<uint32_t>(Files.size()); }
  Position position(SourceLoc Loc) const;
  /// `file:line:column`, or nothing for nowhere.
  std::string spell(SourceLoc Loc) const;

private:
  struct File {
    std::string Path;
    std::string Text;
    std::vector<uint32_t> LineStarts;
  };
  std::deque<File> Files;
};

enum class Severity { Note, Warning, Error };

struct Diagnostic {
  Severity Level = Severity::Error;
  SourceLoc Loc;
  std::string Message;
  /// Warnings of one kind are grouped: the first few are shown and the rest counted.
  std::string Kind;
  std::vector<Diagnostic> Notes;

  Diagnostic &note(SourceLoc Where, std::string Text);
};

/// Errors are collected, so that one run reports several, and checked between stages.
class Diagnostics {
public:
  explicit Diagnostics(SourceManager &Sources) : Sources(Sources) {}

  Diagnostic &error(SourceLoc Loc, std::string Message);
  Diagnostic &warning(std::string Kind, SourceLoc Loc, std::string Message);
  Diagnostic &note(SourceLoc Loc, std::string Message);
  bool hasErrors() const { return ErrorCount > 0; }
  bool hasWarnings() const { return WarningCount > 0; }
  SourceManager &sources() const { return Sources; }

  /// Prints and forgets what was collected; a repeat of a message at one place is printed once.
  void flush(std::ostream &Out, bool WarningsAreErrors = false);

private:
  SourceManager &Sources;
  std::deque<Diagnostic> Pending;
  unsigned ErrorCount = 0;
  unsigned WarningCount = 0;
};

} // namespace xmilec

#endif
