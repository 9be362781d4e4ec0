//===- Main.cpp - The xmilec command --------------------------------------===//

#include "xmilec/Driver/CommandLine.h"

int main(int ArgumentCount, char **Arguments) {
  std::vector<xmilec::driver::Command> Commands = xmilec::driver::standardCommands();
  return xmilec::driver::runCommandLine(Commands, ArgumentCount, Arguments);
}
