//===- Manifest.h - What manifest.json says of a sweep ----------*- C++ -*-===//

#ifndef XMILEC_RUNTIME_SWEEP_MANIFEST_H
#define XMILEC_RUNTIME_SWEEP_MANIFEST_H

#include "runtime/core/Clock.h"
#include "runtime/sweep/Experiment.h"
#include "runtime/sweep/Statistics.h"

namespace xmilec::sweep {

constexpr int FormatVersion = 1;

/// Runs by index from 0, up to but not including End. A run's number is its index plus 1.
struct Range {
  uint64_t Begin = 0;
  uint64_t End = 0;

  uint64_t size() const { return End - Begin; }
  bool operator==(const Range &) const = default;
};

/// Part Index of Count, from 0, cut at multiples of Unit.
Range splitRange(Range Whole, uint64_t Unit, uint64_t Index, uint64_t Count);

struct FailureCounts {
  uint64_t NonFinite = 0;
  uint64_t Stopped = 0;
  uint64_t Errors = 0;

  uint64_t total() const { return NonFinite + Stopped + Errors; }
};

struct Manifest {
  bool Complete = false;
  std::string ModelName;
  std::string ModelFile;
  std::string ModelHash;
  /// The arguments of the executable that began the sweep.
  std::vector<std::string> Command;

  // The options, with their defaults filled in.
  std::vector<std::string> Variations;
  std::string Design;
  std::string DesignHash;
  uint64_t Runs = 0;
  Sampler Sampling = Sampler::Sobol;
  uint64_t Seed = 0;
  std::vector<std::string> Settings;
  std::vector<std::string> DataHashes;
  /// Whatever else was compiled in that changes results.
  std::string Build;
  double Start = 0;
  double Stop = 0;
  double Dt = 0;
  std::string Method;
  double SaveEvery = 0;
  std::vector<std::string> Patterns;
  Keep Kept = Keep::Final;
  Format Storage = Format::Npy;
  std::vector<double> Quantiles;
  bool Sensitivity = false;
  /// `--only`.
  bool IsReplay = false;
  /// From 1; both are 0 unless it is a shard.
  uint64_t ShardIndex = 0;
  uint64_t ShardCount = 0;
  unsigned Threads = 0;

  /// The runs that this folder holds.
  Range Held;
  std::string TimeUnits;
  std::vector<double> Times;
  std::vector<std::string> Variables;
  std::vector<std::string> Units;
  std::vector<std::string> Parameters;
  FailureCounts Failures;

  bool sharesClock(const runtime::Clock &Time) const {
    return Time.Start == Start && Time.Stop == Stop && Time.Dt == Dt;
  }
  uint64_t runsPerSample() const { return Sensitivity ? Parameters.size() + 2 : 1; }
  uint64_t totalRuns() const { return Runs * runsPerSample(); }
  /// A replay of a few runs has no indices of its own.
  bool hasIndices() const { return Sensitivity && !IsReplay; }
  /// Work is cut only at multiples of this, so that a base sample stays in one piece.
  uint64_t unit() const { return hasIndices() ? runsPerSample() : 1; }
  /// Cell `row * Variables.size() + variable` is one variable at one time.
  size_t cells() const { return Times.size() * Variables.size(); }
  /// Those that are stored are the last so many.
  size_t keptCells() const {
    return Kept == Keep::All ? cells() : Kept == Keep::Final ? Variables.size() : 0;
  }
  /// The runs that are the leaves of the statistics' tree.
  Range tree() const { return IsReplay ? Held : Range{0, totalRuns()}; }
  TreeShape shape() const { return {cells(), tree().size(), !Quantiles.empty()}; }
};

std::string toJson(const Manifest &Sweep);
/// These throw CommandError. Path is for messages.
Manifest parseManifest(std::string_view Json, const std::string &Path);
Manifest readManifest(const std::string &Folder);

/// Says in what two sweeps differ, as in `seed (0, not 7)`; empty if they are one sweep, though
/// perhaps other shards of it.
std::string findDifference(const Manifest &A, const Manifest &B);
/// The same for all that findDifference does not tell apart.
uint64_t fingerprint(const Manifest &Sweep);

} // namespace xmilec::sweep

#endif
