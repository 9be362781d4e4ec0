//===- Main.cpp - The xmilec command --------------------------------------===//

#include "xmilec/Driver/CommandLine.h"
#include "xmilec/Report/Command.h"

int main(int ArgumentCount, char **Arguments) {
  std::vector<xmilec::driver::Command> Commands = xmilec::driver::standardCommands();
  Commands.push_back(xmilec::report::command());
  return xmilec::driver::runCommandLine(Commands, ArgumentCount, Arguments);
}
