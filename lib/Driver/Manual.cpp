//===- Manual.cpp - Help, the man page and shell completion ---------------===//

#include "lib/Driver/Manual.h"

#include <boost/program_options/options_description.hpp>
#include <iomanip>
#include <sstream>

namespace xmilec::driver {
namespace {

using boost::program_options::option_description;

constexpr unsigned HelpWidth = 100;
constexpr const char *Purpose = "compile and run XMILE system dynamics models";
constexpr const char *ExitStatus =
    "0 when done; 1 if the model, an input file or the run is at fault; 2 if the command line is.";

/// `-o` and `--output`, as far as the option has them.
std::vector<std::string> spellings(const option_description &Option) {
  std::vector<std::string> Names;
  std::istringstream Words(Option.format_name());
  for (std::string Word; Words >> Word;)
    if (Word.starts_with('-'))
      Names.push_back(Word);
  return Names;
}

std::string join(const std::vector<std::string> &Words, const char *Separator) {
  std::string Text;
  for (const std::string &Word : Words)
    Text += (Text.empty() ? "" : Separator) + Word;
  return Text;
}

/// The words of a value that is named as `a|b|c`, with spaces between; empty for any other.
std::string choicesOf(const option_description &Option) {
  std::string Name = Option.format_parameter();
  std::string Choices;
  if (Name.find('|') == std::string::npos)
    return Choices;
  std::istringstream Words(Name);
  for (std::string Word; std::getline(Words, Word, '|');)
    if (Word.find_first_not_of("abcdefghijklmnopqrstuvwxyz0123456789") == std::string::npos)
      Choices += (Choices.empty() ? "" : " ") + Word;
  return Choices;
}

std::string escapeRoff(std::string_view Text) {
  std::string Escaped = "\\&";
  for (char Letter : Text) {
    if (Letter == '\\')
      Escaped += "\\e";
    else if (Letter == '-')
      Escaped += "\\-";
    else if (Letter == '\'')
      Escaped += "\\(aq";
    else
      Escaped += Letter;
  }
  return Escaped;
}

void writeManSection(std::ostream &Out, const Command &Described) {
  Out << ".SS " << escapeRoff("xmilec " + Described.Name + " " + Described.Usage) << "\n"
      << escapeRoff(Described.Summary) << "\n";
  OptionList Options = allOptions(Described);
  for (const auto &Option : Options.options())
    Out << ".TP\n\\fB" << escapeRoff(join(spellings(*Option), ", ")) << "\\fR \\fI"
        << escapeRoff(Option->format_parameter()) << "\\fR\n"
        << escapeRoff(Option->description()) << "\n";
  Out << ".PP\n.EX\n";
  for (const std::string &Example : Described.Examples)
    Out << escapeRoff(Example) << "\n";
  Out << ".EE\n";
}

void writeCompletionCase(std::ostream &Out, const Command &Described) {
  OptionList Options = allOptions(Described);
  std::vector<std::string> Names;
  Out << "  " << Described.Name << ")\n    case $previous in\n";
  for (const auto &Option : Options.options()) {
    Names.push_back(join(spellings(*Option), " "));
    if (std::string Choices = choicesOf(*Option); !Choices.empty())
      Out << "    " << join(spellings(*Option), " | ") << ") words='" << Choices << "' ;;\n";
  }
  Out << "    *) [[ $current == -* ]] && words='" << join(Names, " ") << "' ;;\n    esac ;;\n";
}

} // namespace

OptionList allOptions(const Command &Described) {
  OptionList Options("Options", HelpWidth);
  Options.add_options()("help,h", "show this help");
  Described.AddOptions(Options);
  return Options;
}

std::string formatOverview(const std::vector<Command> &Commands) {
  std::ostringstream Out;
  Out << "xmilec: " << Purpose << "\n\nUsage: xmilec COMMAND [options]\n\nCommands:\n";
  for (const Command &Listed : Commands)
    Out << "  " << std::left << std::setw(8) << Listed.Name << Listed.Summary << "\n";
  Out << "\nOptions:\n"
         "  -h, --help          show this help; after a command, show that command's\n"
         "  --version           show the version\n"
         "  --man-page          print the man page\n"
         "  --bash-completion   print the completion script for bash\n"
         "\nExamples:\n";
  for (const Command &Listed : Commands)
    Out << "  " << Listed.Examples.front() << "\n";
  Out << "\nExit status: " << ExitStatus << "\n";
  return Out.str();
}

std::string formatHelp(const Command &Described) {
  std::ostringstream Out;
  Out << "xmilec " << Described.Name << ": " << Described.Summary << "\n\nUsage: xmilec "
      << Described.Name << " " << Described.Usage << "\n\n"
      << allOptions(Described) << "\nExamples:\n";
  for (const std::string &Example : Described.Examples)
    Out << "  " << Example << "\n";
  return Out.str();
}

std::string formatManPage(const std::vector<Command> &Commands) {
  std::ostringstream Out;
  Out << ".TH XMILEC 1 \"\" \"xmilec " XMILEC_VERSION "\" \"User Commands\"\n"
      << ".SH NAME\nxmilec \\- " << Purpose << "\n.SH SYNOPSIS\n.nf\n";
  for (const Command &Listed : Commands)
    Out << "\\fBxmilec " << Listed.Name << "\\fR " << escapeRoff(Listed.Usage) << "\n";
  Out << ".fi\n.SH DESCRIPTION\n"
         "xmilec compiles a model, as Stella or Vensim saved it, to native code. It can run the\n"
         "model once, sweep it over many values of its parameters, or build it into an executable\n"
         "or a library. Results go to standard output, and diagnostics to standard error.\n"
         ".SH COMMANDS\n";
  for (const Command &Listed : Commands)
    writeManSection(Out, Listed);
  Out << ".SH ENVIRONMENT\n"
         ".TP\n.B XDG_CACHE_HOME\nCompiled models are kept in its folder xmilec. The default is\n"
         "\\(ti/.cache.\n"
         ".TP\n.B XMILEC_CACHE_MEGABYTES\nThe most that compiled models may take there.\n"
         ".SH EXIT STATUS\n"
      << ExitStatus << "\n.SH SEE ALSO\nThe manual, in share/doc/xmilec.\n";
  return Out.str();
}

std::string formatBashCompletion(const std::vector<Command> &Commands) {
  std::ostringstream Out;
  Out << "_xmilec() {\n"
         "  local current=${COMP_WORDS[COMP_CWORD]} previous=${COMP_WORDS[COMP_CWORD - 1]} words=\n"
         "  case ${COMP_WORDS[1]} in\n";
  std::vector<std::string> Names = {"--help", "--version"};
  for (const Command &Listed : Commands) {
    writeCompletionCase(Out, Listed);
    Names.push_back(Listed.Name);
  }
  Out << "  esac\n  ((COMP_CWORD == 1)) && words='" << join(Names, " ") << "'\n"
      << "  mapfile -t COMPREPLY < <(compgen -W \"$words\" -- \"$current\")\n"
         "}\ncomplete -o default -F _xmilec xmilec\n";
  return Out.str();
}

} // namespace xmilec::driver
