//===- Build.cpp - Writes what `xmilec build` makes -----------------------===//

#include "lib/Driver/Build.h"

#include "lib/Driver/Link.h"
#include "lib/Driver/System.h"
#include "runtime/data/Files.h"
#include "xmilec/Driver/Run.h"

#include <deque>
#include <set>
#include <utility>

namespace xmilec::driver {
namespace {

/// `libsir.so`, `libsir.so.1` and `libsir.o` all give `libsir.h`.
std::string headerPath(const std::string &Output) {
  size_t Name = Output.rfind('/') + 1;
  size_t Extension = Output.find(".so.", Name);
  if (Extension == std::string::npos)
    Extension = Output.rfind('.');
  bool HasExtension = Extension != std::string::npos && Extension > Name;
  return (HasExtension ? Output.substr(0, Extension) : Output) + ".h";
}

std::string escapeForMake(const std::string &Path) {
  std::string Escaped;
  for (char Letter : Path) {
    if (Letter == ' ' || Letter == '#')
      Escaped += '\\';
    if (Letter == '$')
      Escaped += '$';
    Escaped += Letter;
  }
  return Escaped;
}

std::string formatDependencies(const std::string &Output, const std::vector<std::string> &Inputs) {
  std::string Rule = escapeForMake(Output) + ":";
  for (const std::string &Input : Inputs)
    Rule += " \\\n  " + escapeForMake(Input);
  return Rule + "\n";
}

void append(std::vector<std::string> &List, const std::vector<std::string> &More) {
  List.insert(List.end(), More.begin(), More.end());
}

/// An experiment's data and method are compiled in. Its settings and times belong to its sweeps
/// alone, and are applied when one starts.
void provideFor(sweep::Experiment &Study, const std::string &Path, BuildOptions &Options) {
  std::vector<std::string> DataFiles = std::exchange(Study.Base.DataFiles, {});
  append(DataFiles, Options.Fixed.DataFiles);
  Options.Fixed.DataFiles = DataFiles;
  std::string Method = std::exchange(Study.Base.Method, {});
  if (Options.Fixed.Method.empty())
    Options.Fixed.Method = Method;
  if (Options.Fixed.Start)
    Study.Base.Start.reset();
  if (Options.Fixed.Stop)
    Study.Base.Stop.reset();
  if (Options.Fixed.Dt)
    Study.Base.Dt.reset();

  std::vector<std::string> Reported = addParametersOf(Study, Options);
  for (const sweep::Setting &Set : Study.Base.Settings)
    Options.Parameters.push_back({Set.Name, Path});
  if (!Options.Variables.empty())
    append(Options.Variables, Reported);
}

/// Files that take the place of earlier ones only once all could be opened.
class Outputs {
public:
  explicit Outputs(std::vector<std::string> Inputs) : Inputs(std::move(Inputs)) {}

  data::OutputFile &add(const std::string &Path, std::string_view Contents) {
    data::refuseToOverwrite(Path, Inputs);
    if (!Paths.insert(absolutePath(Path)).second)
      throw UsageError("'" + Path + "' is the name of two of the files that this build writes");
    data::OutputFile &File = Files.emplace_back(Path);
    File.write(Contents);
    return File;
  }

  /// The first goes last, so that make never takes it for finished while the rest are missing.
  void commit() {
    for (; !Files.empty(); Files.pop_back())
      Files.back().commit();
  }

private:
  std::vector<std::string> Inputs;
  std::set<std::string> Paths;
  std::deque<data::OutputFile> Files;
};

} // namespace

void buildModel(Compilation &Model, BuildOptions Options, const BuildFiles &Files) {
  readStudies(Model, Files.Experiment, Options);
  if (Options.Experiment)
    provideFor(*Options.Experiment, Files.Experiment, Options);
  std::string Built = Model.build(Options);
  Model.printDiagnostics();

  std::vector<std::string> Inputs = Model.inputs();
  if (Options.Experiment && !Options.Experiment->Design.empty())
    Inputs.push_back(absolutePath(Options.Experiment->Design));
  Outputs Written(Inputs);
  data::OutputFile &Main = Written.add(Files.Output, Built);
  if (Options.Kind == Artifact::Executable || Options.Kind == Artifact::Shared)
    Main.makeExecutable();
  if (Options.isLibrary())
    Written.add(headerPath(Files.Output), makeHeader(Options.Prefix));
  if (!Files.Dependencies.empty())
    Written.add(Files.Dependencies, formatDependencies(Files.Output, Inputs));
  Written.commit();
}

} // namespace xmilec::driver
