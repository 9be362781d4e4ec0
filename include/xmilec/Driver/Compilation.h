//===- Compilation.h - From a model's file to what is built of it -*- C++ -*-===//

#ifndef XMILEC_DRIVER_COMPILATION_H
#define XMILEC_DRIVER_COMPILATION_H

#include "xmilec/Driver/Options.h"
#include "xmilec/IR/Module.h"
#include "xmilec/Support/Diagnostics.h"
#include "xmilec/XMILE/Data.h"

#include <exception>
#include <memory>

namespace xmilec {
struct CodeGenOptions;
}

namespace xmilec::driver {

class Progress;

/// Ends a command whose errors are among a Compilation's diagnostics, and so need no more words.
struct DiagnosedError : std::exception {
  explicit DiagnosedError(int ExitStatus) : ExitStatus(ExitStatus) {}

  int ExitStatus;
};

/// A model that is known to be sound, with what a build keeps of it marked.
struct AnalysedModel {
  std::unique_ptr<ir::Module> Module;
  /// The JSON of `info --json`.
  std::string Description;
  std::vector<std::pair<std::string, std::string>> Foldings;
};

/// One model, read once, of which several things may be built. Every function that finds an error
/// throws, and the destructor prints what has not been printed.
class Compilation {
public:
  explicit Compilation(ModelOptions Options);
  Compilation(const Compilation &) = delete;
  ~Compilation();

  const ModelOptions &options() const { return Model; }
  Diagnostics &diagnostics() { return Diags; }
  /// Reads it on first use.
  const xmile::Document &document();
  /// The absolute path of every file read so far.
  std::vector<std::string> inputs() const;

  AnalysedModel analyse(const BuildOptions &Options);
  /// The whole pipeline: the bytes of the artifact, from the cache if that is allowed and has them.
  std::string build(const BuildOptions &Options);

  /// Throws DiagnosedError if there has been an error.
  void stopOnErrors(int ExitStatus = 1) const;
  /// Erases the line of progress, and prints the diagnostics collected so far.
  void printDiagnostics(bool WarningsAreErrors = false);
  void discardDiagnostics();

private:
  void begin(const char *Stage);
  const std::vector<xmile::Override> &overrides(const std::vector<std::string> &DataFiles);
  std::unique_ptr<ir::Module> lowerWith(const sweep::Scenario &Fixed);
  std::string attachments(const BuildOptions &Options);
  std::string buildFromText(const BuildOptions &Options);
  std::string generate(const ir::Module &M, CodeGenOptions &Code, const BuildOptions &Options);

  ModelOptions Model;
  SourceManager Sources;
  Diagnostics Diags;
  std::unique_ptr<Progress> Meter;
  std::unique_ptr<xmile::Document> Doc;
  std::string Identity;

  // Data is read only once, since it may come from a pipe.
  std::optional<std::vector<std::string>> DataFilesRead;
  std::vector<xmile::Override> Overrides;
  std::vector<std::string> DataHashes;
};

} // namespace xmilec::driver

#endif
