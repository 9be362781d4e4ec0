//===- Main.cpp - The entry point of a built executable -------------------===//

#include "runtime/cli/Main.h"

extern "C" const xmilec::abi::Model xr_model;

int main(int ArgumentCount, char **Arguments) {
  return xmilec::cli::executableMain(xr_model, ArgumentCount, Arguments);
}
