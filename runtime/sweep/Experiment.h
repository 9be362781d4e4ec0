//===- Experiment.h - What a sweep varies, reports and stores ---*- C++ -*-===//
//
// The command line, an experiment file and a model's own sensitivity set-up all become an
// Experiment. Everything is optional, so that one can be laid over another.
//
//===----------------------------------------------------------------------===//

#ifndef XMILEC_RUNTIME_SWEEP_EXPERIMENT_H
#define XMILEC_RUNTIME_SWEEP_EXPERIMENT_H

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace xmilec::sweep {

/// `NAME=kind(arguments)`, and then `:levels` if it has any.
struct Variation {
  /// A variable, an element, or a whole array, whose elements are then drawn one by one.
  std::string Name;
  /// uniform(low, high), normal(mean, sd), truncnormal(mean, sd, low, high), lognormal(mean, sd),
  /// loguniform(low, high), triangular(low, mode, high), beta(a, b[, low, high]), choice(v, ...),
  /// steps(first, last, count).
  std::string Kind;
  /// Each is a number, or names a variable, which stands for its value at the base run's start.
  std::vector<std::string> Arguments;
  /// If not 0, the grid sampler takes this many equally likely values of a continuous kind.
  uint64_t Levels = 0;
  /// `file:line:column` for messages; empty for the command line.
  std::string Where;
};

/// `NAME=VALUE`.
struct Setting {
  std::string Name;
  double Value = 0;
};

enum class Sampler { Random, Lhs, Sobol, Grid };
enum class Keep { All, Final, None };
enum class Format { Npy, Csv };

/// What a single run and a sweep have in common.
struct Scenario {
  /// `--var`: names or patterns.
  std::vector<std::string> Variables;
  /// Of two for one name, the later wins.
  std::vector<Setting> Settings;
  std::vector<std::string> DataFiles;
  std::optional<double> Start;
  std::optional<double> Stop;
  std::optional<double> Dt;
  /// In lower case; empty for the model's own.
  std::string Method;
  /// 0 is every DT.
  std::optional<double> SaveEvery;
  std::optional<uint64_t> Seed;
};

struct Experiment {
  Scenario Base;
  std::vector<Variation> Variations;
  /// The path of a CSV file with a row for each run; empty if there is none.
  std::string Design;
  std::optional<uint64_t> Runs;
  std::optional<Sampler> Sampling;
  std::optional<Keep> Kept;
  std::optional<Format> Storage;
  /// In per cent. An empty list is `none`.
  std::optional<std::vector<double>> Quantiles;
  std::optional<bool> Sensitivity;
  /// Why a model's own set-up cannot be used, if it cannot; `error` in the JSON.
  std::string Fault;

  bool variesAnything() const { return !Variations.empty() || !Design.empty(); }
};

constexpr uint64_t MaxRuns = uint64_t(1) << 40;

// Each of these throws a UsageError that says what is wrong, for the caller to place.
Variation parseVariation(std::string_view Text);
/// Checks the kind, the number of arguments and, if all are numbers, their values.
void checkVariation(const Variation &Varied);
Setting parseSetting(std::string_view Text);
Sampler parseSampler(std::string_view Text);
Keep parseKeep(std::string_view Text);
Format parseFormat(std::string_view Text);
/// `5,50,95` or `none`.
std::vector<double> parseQuantiles(std::string_view Text);

const char *spell(Sampler Value);
const char *spell(Keep Value);
const char *spell(Format Value);
std::string spell(const Variation &Varied);
std::string spell(const Setting &Set);
std::string spellQuantiles(const std::vector<double> &Quantiles);

/// Whether two spellings plainly name one thing. Only a model can tell for certain.
bool isSameName(std::string_view A, std::string_view B);

/// Lays Top over Bottom. Settings, data files and variations add up, and the later for a name wins.
Experiment overlay(Experiment Bottom, const Experiment &Top);

/// The form in which an experiment is compiled in; see runtime/cli/Attachments.h.
std::string toJson(const Experiment &Study);
Experiment experimentFromJson(std::string_view Json);

} // namespace xmilec::sweep

#endif
