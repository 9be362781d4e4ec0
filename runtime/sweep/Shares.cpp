//===- Shares.cpp - Points in the unit cube, each found from its number alone -===//

#include "runtime/sweep/Shares.h"

#include "runtime/sweep/Mix.h"

#include <Random123/philox.h>
#include <bit>
#include <boost/random/sobol.hpp>

namespace xmilec::sweep {
namespace {

/// Keeps the sampler's draws apart from the model's own.
constexpr uint64_t SamplerStream = 0x73616D706C657273;
constexpr int ShuffleRounds = 12;

double toShare(uint64_t Bits) {
  return (static_cast<double>(static_cast<int64_t>(Bits >> 12)) + 0.5) * 0x1p-52;
}

uint64_t reverseBits(uint64_t Bits) {
  Bits = (Bits >> 1 & 0x5555555555555555) | (Bits & 0x5555555555555555) << 1;
  Bits = (Bits >> 2 & 0x3333333333333333) | (Bits & 0x3333333333333333) << 2;
  Bits = (Bits >> 4 & 0x0F0F0F0F0F0F0F0F) | (Bits & 0x0F0F0F0F0F0F0F0F) << 4;
  return __builtin_bswap64(Bits);
}

/// Owen's scrambling, by a hash in which each bit depends only on those below it (Laine and Karras,
/// 2011). On reversed bits, that shuffles each interval's halves and keeps the sequence even.
uint64_t scramble(uint64_t Reversed, uint64_t Key, uint64_t OtherKey) {
  Reversed ^= Reversed * 0x9E3779B97F4A7C16;
  Reversed += Key;
  Reversed *= OtherKey | 1;
  Reversed ^= Reversed * 0xBF58476D1CE4E5BA;
  Reversed ^= Reversed * 0x94D049BB133111EC;
  return Reversed;
}

/// A permutation of the numbers below Count: a Feistel network, applied until it lands among them.
uint64_t shuffle(uint64_t Index, uint64_t Count, uint64_t Key) {
  int HalfBits = std::max(2, (static_cast<int>(std::bit_width(Count - 1)) + 1) / 2);
  uint64_t HalfMask = (uint64_t(1) << HalfBits) - 1;
  do {
    uint64_t Left = Index >> HalfBits;
    uint64_t Right = Index & HalfMask;
    for (uint64_t Round = 0; Round < ShuffleRounds; ++Round)
      Left = std::exchange(Right, (Left + mix(Key ^ Round << 32 ^ Right)) & HalfMask);
    Index = Left << HalfBits | Right;
  } while (Index >= Count);
  return Index;
}

std::vector<std::vector<uint64_t>> findDirections(size_t Dimensions, uint64_t Points) {
  // Boost's table ends there; later dimensions are those of a Latin hypercube.
  Dimensions = std::min<size_t>(Dimensions, BOOST_RANDOM_SOBOL_MAX_DIMENSION);
  std::vector<std::vector<uint64_t>> Directions(Dimensions);
  boost::random::sobol Sequence(Dimensions);
  // In Gray-code order, point 2^n - 1 is the n-th direction itself. Boost leaves out point 0.
  for (int Bit = 1; Bit <= static_cast<int>(std::bit_width(Points)); ++Bit) {
    Sequence.seed((uint64_t(1) << Bit) - 2);
    for (std::vector<uint64_t> &Each : Directions)
      Each.push_back(reverseBits(Sequence()));
  }
  return Directions;
}

} // namespace

ShareSource::ShareSource(Sampler Method, std::vector<uint64_t> AllLevels, uint64_t Points,
                         uint64_t Seed)
    : Method(Method), Levels(std::move(AllLevels)), Points(Points), Seed(Seed),
      Periods(Levels.size(), 1) {
  if (Method == Sampler::Sobol && !Levels.empty())
    Directions = findDirections(Levels.size(), Points);
  for (size_t I = Levels.size(); Method == Sampler::Grid && I > 1; --I)
    Periods[I - 2] = Periods[I - 1] * Levels[I - 1];
}

uint64_t ShareSource::key(size_t Dimension) const {
  return mix(mix(Seed) + Dimension);
}

double ShareSource::random(size_t Dimension, uint64_t Point) const {
  return toShare(r123::Philox2x64()({{Point, Dimension}}, {{Seed ^ SamplerStream}})[0]);
}

double ShareSource::latin(size_t Dimension, uint64_t Point) const {
  auto Stratum = static_cast<double>(shuffle(Point, Points, key(Dimension)));
  return std::min((Stratum + random(Dimension, Point)) / static_cast<double>(Points), 1 - 0x1p-53);
}

void ShareSource::fillSobol(size_t Dimension, uint64_t First, std::span<double> Out) const {
  const std::vector<uint64_t> &Direction = Directions[Dimension];
  uint64_t Reversed = 0;
  for (uint64_t Gray = First ^ First >> 1; Gray != 0; Gray &= Gray - 1)
    Reversed ^= Direction[std::countr_zero(Gray)];
  uint64_t Key = key(Dimension);
  uint64_t OtherKey = mix(Key);
  for (double &Share : Out) {
    Share = toShare(reverseBits(scramble(Reversed, Key, OtherKey)));
    Reversed ^= Direction[std::countr_zero(++First)];
  }
}

void ShareSource::fill(size_t Dimension, uint64_t First, std::span<double> Out) const {
  if (Dimension < Directions.size())
    return fillSobol(Dimension, First, Out);
  for (double &Share : Out) {
    if (Method == Sampler::Grid)
      Share = (static_cast<double>(First / Periods[Dimension] % Levels[Dimension]) + 0.5) /
              static_cast<double>(Levels[Dimension]);
    else
      Share = Method == Sampler::Random ? random(Dimension, First) : latin(Dimension, First);
    ++First;
  }
}

} // namespace xmilec::sweep
