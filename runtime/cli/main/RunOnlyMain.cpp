//===- RunOnlyMain.cpp - The entry point of what xmilec run builds --------===//

#include "runtime/cli/Main.h"

extern "C" const xmilec::abi::Model xr_model;

int main(int ArgumentCount, char **Arguments) {
  return xmilec::cli::runOnlyMain(xr_model, ArgumentCount, Arguments);
}
