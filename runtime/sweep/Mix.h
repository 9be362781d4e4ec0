//===- Mix.h - A hash of one word -------------------------------*- C++ -*-===//

#ifndef XMILEC_RUNTIME_SWEEP_MIX_H
#define XMILEC_RUNTIME_SWEEP_MIX_H

#include <cstdint>

namespace xmilec::sweep {

/// The output function of SplitMix64. It is static so that no copy compiled for a newer CPU can
/// stand in for the others.
static constexpr uint64_t mix(uint64_t Word) {
  Word += 0x9E3779B97F4A7C15;
  Word = (Word ^ Word >> 30) * 0xBF58476D1CE4E5B9;
  Word = (Word ^ Word >> 27) * 0x94D049BB133111EB;
  return Word ^ Word >> 31;
}

} // namespace xmilec::sweep

#endif
