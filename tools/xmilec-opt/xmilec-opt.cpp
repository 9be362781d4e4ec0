//===- xmilec-opt.cpp - Runs passes on the IR's text ----------------------===//

#include "xmilec/IR/Text.h"
#include "xmilec/Support/Diagnostics.h"
#include "xmilec/Transforms/Passes.h"
#include "xmilec/Transforms/Pipeline.h"

#include <boost/program_options.hpp>

#include <fstream>
#include <iostream>
#include <sstream>

namespace po = boost::program_options;
using namespace xmilec;

static bool runNamed(const std::string &Name, ir::Module &M, Diagnostics &Diags) {
  if (Name == "O0" || Name == "O2")
    return analyse(M, Diags) && schedule(M, Name == "O2", Diags);
  return runPass(Name, M, Diags);
}

static bool transform(const std::string &Path, const std::vector<std::string> &Passes,
                      Diagnostics &Diags) {
  std::ifstream File(Path == "-" ? "/dev/stdin" : Path);
  if (!File) {
    Diags.error({}, "cannot read '" + Path + "'");
    return false;
  }
  std::ostringstream Text;
  Text << File.rdbuf();
  std::unique_ptr<ir::Module> M = ir::parse(Diags.sources().addFile(Path, Text.str()), Diags);
  if (!M || !ir::verify(*M, Diags))
    return false;
  for (const std::string &Name : Passes)
    if (!runNamed(Name, *M, Diags))
      return false;
  return static_cast<bool>(std::cout << ir::print(*M) << std::flush);
}

static void printHelp(const po::options_description &Options) {
  std::cout << "Usage: xmilec-opt FILE.sdir [--pass NAME]...\n\n"
               "Reads the compiler's internal IR (- for standard input), and prints it after the "
               "passes.\n\n"
            << Options << "\nPasses:\n  O0, O2 (whole pipelines)\n";
  for (const Pass &Each : allPasses())
    std::cout << "  " << Each.Name << "\n";
}

int main(int Count, char **Arguments) try {
  std::string Path;
  std::vector<std::string> Passes;
  po::options_description Options("Options");
  Options.add_options()("pass", po::value(&Passes)->value_name("NAME"), "run it; repeatable");
  Options.add_options()("input", po::value(&Path)->value_name("FILE"), "the file to read");
  Options.add_options()("help", "show this");
  po::variables_map Given;
  po::store(po::command_line_parser(Count, Arguments)
                .options(Options)
                .positional(po::positional_options_description().add("input", 1))
                .run(),
            Given);
  po::notify(Given);
  if (Given.count("help")) {
    printHelp(Options);
    return 0;
  }
  if (Path.empty())
    throw po::error("no input file; see --help");
  SourceManager Sources;
  Diagnostics Diags(Sources);
  bool Done = transform(Path, Passes, Diags);
  Diags.flush(std::cerr);
  return Done ? 0 : 1;
} catch (const po::error &Error) {
  std::cerr << "xmilec-opt: error: " << Error.what() << "\n";
  return 2;
}
