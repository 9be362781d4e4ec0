//===- Resources.h - Finds and reads the files that a model names -*- C++ -*-===//

#ifndef XMILEC_LIB_XMILE_RESOURCES_H
#define XMILEC_LIB_XMILE_RESOURCES_H

#include "xmilec/Support/Diagnostics.h"
#include "xmilec/XMILE/Reader.h"

namespace xmilec::xmile {

bool isUrl(std::string_view Resource);

struct Search {
  /// Paths or URLs; more than one only for a wildcard.
  std::vector<std::string> Found;
  std::vector<std::string> Tried;

  /// Adds to a message about a missing file where it was looked for.
  void explain(Diagnostic &Missing) const;
};

class Resources {
public:
  Resources(std::string MainPath, const ReadOptions &Options, Diagnostics &Diags)
      : MainPath(std::move(MainPath)), Options(Options), Diags(Diags) {}

  /// Where is the place that names the resource. Files often hold paths on their author's disk, so
  /// ever shorter tails are tried, beside that file, beside the main one, and in the search paths.
  Search find(std::string_view Resource, SourceLoc Where, bool Wildcards = false) const;

  /// The bytes of a path or a URL. Nothing after an error.
  std::optional<std::string> read(const std::string &Path, SourceLoc Where,
                                  uint64_t MaxBytes) const;

  /// The absolute path of one that is relative to the folder of File.
  static std::string beside(const std::string &File, const std::string &Path);
  /// The same for all the ways to name one file.
  static std::string identity(const std::string &Path);

private:
  std::string MainPath;
  const ReadOptions &Options;
  Diagnostics &Diags;
};

/// Both throw a CommandError. Only HTTP and HTTPS are spoken.
std::string download(const std::string &Url, uint64_t MaxBytes);
/// Gives the text of an encrypted `<model>`.
std::string decryptModel(const XmlElement &Node, const std::string &Password);

} // namespace xmilec::xmile

#endif
