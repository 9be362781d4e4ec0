//===- Equation.cpp - Fuzzes equations and names --------------------------===//

#include "runtime/data/Text.h"
#include "test/Fuzz/Fuzz.h"
#include "xmilec/Support/Diagnostics.h"
#include "xmilec/XMILE/Syntax.h"

#include <sstream>

void xmilec::fuzz(std::string_view Input) {
  std::string Written = data::decodeText(std::string(Input));
  SourceManager Sources;
  SourceLoc Loc{Sources.addFile("model", Written), 0, static_cast<uint32_t>(Written.size())};
  Diagnostics Diags(Sources);
  xmile::Dialect Rules = Input.size() % 2 ? xmile::Dialect::Stella : xmile::Dialect::Xmile;
  xmile::Text Equation{Written, Loc};
  insist(xmile::parseEquation(Equation, Rules, Diags) || Diags.hasErrors());
  xmile::parseReference(Written, Loc);
  std::ostringstream Messages;
  Diags.flush(Messages);
}
