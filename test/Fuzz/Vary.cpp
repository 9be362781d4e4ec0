//===- Vary.cpp - Fuzzes the text of --vary, --set and --quantiles --------===//

#include "runtime/data/Error.h"
#include "runtime/sweep/Experiment.h"
#include "test/Fuzz/Fuzz.h"

template <class Parser> static void tryParsing(Parser Parse) {
  try {
    Parse();
  } catch (const xmilec::CommandError &Refusal) {
    xmilec::insist(*Refusal.what() != '\0');
  }
}

void xmilec::fuzz(std::string_view Input) {
  using namespace sweep;
  // Manifests store the spelling, so it must be stable.
  tryParsing([&] {
    std::string Spelling = spell(parseVariation(Input));
    insist(spell(parseVariation(Spelling)) == Spelling);
  });
  tryParsing([&] { spell(parseSetting(Input)); });
  tryParsing([&] { spellQuantiles(parseQuantiles(Input)); });
}
