//===- xmilec-builtins.cpp - Prints the manual's page of builtins ---------===//

#include "xmilec/Lowering/Lowering.h"

#include <cstdio>

int main() {
  return std::fputs(xmilec::describeBuiltins().c_str(), stdout) < 0;
}
