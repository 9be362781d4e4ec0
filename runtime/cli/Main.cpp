//===- Main.cpp - Everything that a built executable does -----------------===//

#include "runtime/cli/Main.h"

#include "runtime/cli/Attachments.h"
#include "runtime/cli/CommandLine.h"
#include "runtime/cli/Run.h"
#include "runtime/data/Text.h"

namespace xmilec::cli {

int executableMain(const abi::Model &Model, int ArgumentCount, char **Arguments,
                   sweep::Cluster *(*)()) {
  return guardCommand(ArgumentCount, Arguments, [&](const CommandLine &Line) {
    if (Line.Command == "run") {
      std::optional<RunOptions> Options = parseRun(Line);
      return Options ? runOnce(Model, *Options) : 0;
    }
    if (Line.Command != "info")
      throw UsageError("unknown command " + data::quote(Line.Command) + "; use run, sweep or info");
    if (std::optional<bool> AsJson = parseInfo(Line))
      printToStandardOutput(*AsJson ? std::string(data::trim(Model.Description)) + "\n"
                                    : formatInfo(Model.Description));
    return 0;
  });
}

} // namespace xmilec::cli
