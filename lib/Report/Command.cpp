//===- Command.cpp - The report command -----------------------------------===//

#include "xmilec/Report/Command.h"

#include "ModelPage.h"
#include "SweepPage.h"
#include "runtime/data/Error.h"
#include "runtime/data/Files.h"

#include <boost/program_options/options_description.hpp>
#include <boost/program_options/value_semantic.hpp>
#include <boost/program_options/variables_map.hpp>

#include <sys/stat.h>

namespace xmilec::report {
namespace {

void addOptions(driver::OptionList &Options) {
  Options.add_options()("output,o",
                        boost::program_options::value<std::string>()->value_name("PAGE"),
                        "the HTML file to write");
  driver::OptionList OfRun;
  driver::addRunCommandOptions(OfRun);
  for (const auto &Option : OfRun.options())
    if (Option->long_name() != "output" && Option->long_name() != "export")
      Options.add(Option);
}

bool isFolder(const std::string &Path) {
  struct stat Status = {};
  return stat(Path.c_str(), &Status) == 0 && S_ISDIR(Status.st_mode);
}

void write(const std::string &Path, const std::string &Page,
           const std::vector<std::string> &Inputs) {
  data::refuseToOverwrite(Path, Inputs);
  data::OutputFile Out(Path);
  Out.write(Page);
  Out.commit();
}

int run(const driver::GivenOptions &Given, const std::vector<std::string> &Operands) {
  cli::RunOptions Run = cli::readRunOptions(Given);
  if (Run.Output.empty())
    throw UsageError("report needs -o PAGE.html");
  if (isFolder(Operands[0])) {
    for (const auto &[Option, Value] : Given)
      if (Option != "output" && Option != "var" && !Value.defaulted())
        throw UsageError("--" + Option + " does not apply to a sweep's folder");
    std::vector<std::string> Inputs;
    std::string Page = makeSweepPage(Operands[0], Run.Base.Variables, Inputs);
    write(Run.Output, Page, Inputs);
    return 0;
  }
  driver::ModelOptions Options = driver::readModelOptions(Given, Operands[0]);
  Options.Reading.KeepViews = true;
  driver::Compilation Model(std::move(Options));
  std::string Page = makeModelPage(Model, Run);
  write(Run.Output, Page, Model.inputs());
  return 0;
}

} // namespace

driver::Command command() {
  return {"report",
          "MODEL|DIR [options] -o PAGE.html",
          "write a model, or a sweep's results, as one HTML page",
          {"xmilec report sir.xmile -o sir.html",
           "xmilec report sir.xmile --set duration=8 -o longer.html",
           "xmilec report results -o results.html"},
          addOptions,
          run};
}

} // namespace xmilec::report
