//===- Units.cpp - Fuzzes unit equations and definitions ------------------===//

#include "lib/Lowering/UnitSystem.h"
#include "runtime/data/Text.h"
#include "test/Fuzz/Fuzz.h"
#include "xmilec/Support/Diagnostics.h"

#include <sstream>

/// Each line defines the next of the units a, b, c and so on.
void xmilec::fuzz(std::string_view Input) {
  std::istringstream Lines(data::decodeText(std::string(Input)));
  SourceManager Sources;
  Diagnostics Diags(Sources);
  std::vector<xmile::UnitDefinition> Definitions;
  char Name = 'a';
  for (std::string Line; Name <= 'h' && std::getline(Lines, Line); ++Name) {
    SourceLoc Loc{Sources.addFile("units", Line), 0, static_cast<uint32_t>(Line.size())};
    Definitions.push_back({xmile::makeName({&Name, 1}, Loc), {Line, Loc}});
  }
  units::UnitSystem System(Definitions, Diags);
  for (const xmile::UnitDefinition &Each : Definitions)
    if (std::optional<units::Unit> Meaning = System.parse(Each.Equation))
      insist(!Meaning->spelling().empty());
}
