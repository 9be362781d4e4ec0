//===- Manifest.cpp - Fuzzes the manifest of a sweep's folder -------------===//

#include "runtime/sweep/Manifest.h"
#include "runtime/data/Error.h"
#include "test/Fuzz/Fuzz.h"

void xmilec::fuzz(std::string_view Input) {
  sweep::Manifest Read;
  try {
    Read = sweep::parseManifest(Input, "manifest.json");
  } catch (const CommandError &) {
    return;
  }
  Read.shape();
  insist(sweep::findDifference(Read, sweep::parseManifest(sweep::toJson(Read), "copy")).empty());
}
