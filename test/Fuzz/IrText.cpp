//===- IrText.cpp - Fuzzes the IR's parser and verifier -------------------===//

#include "test/Fuzz/Fuzz.h"
#include "xmilec/IR/Text.h"
#include "xmilec/Support/Diagnostics.h"

void xmilec::fuzz(std::string_view Input) {
  SourceManager Sources;
  Diagnostics Diags(Sources);
  std::unique_ptr<ir::Module> M = ir::parse(Sources.addFile("in", std::string(Input)), Diags);
  if (!M || !ir::verify(*M, Diags))
    return;
  std::unique_ptr<ir::Module> Again = ir::parse(Sources.addFile("out", ir::print(*M)), Diags);
  insist(Again && ir::verify(*Again, Diags));
}
