//===- Distribution.h - Turns shares from 0 to 1 into parameter values -*- C++ -*-===//

#ifndef XMILEC_RUNTIME_SWEEP_DISTRIBUTION_H
#define XMILEC_RUNTIME_SWEEP_DISTRIBUTION_H

#include "runtime/sweep/Experiment.h"

#include <span>

namespace xmilec::sweep {

/// Every kind is drawn through its inverse distribution function, from one share, so that the
/// evenness of a Sobol or Latin hypercube sample carries over to the values.
class Distribution {
public:
  /// These throw UsageError. Values are those of the variation's arguments.
  static void checkForm(const Variation &Varied);
  static void checkValues(const Variation &Varied, const std::vector<double> &Values);
  Distribution(const Variation &Varied, std::vector<double> Values);

  /// Replaces each share, which is strictly between 0 and 1, with its value.
  void transform(std::span<double> Shares) const;

  /// How many values a grid takes; 0 if it is continuous and was given no levels.
  uint64_t levels() const { return Levels; }

  /// With numbers for all arguments: `uniform(0.1,0.3)`.
  const std::string &text() const { return Text; }

  enum class Kind {
    Uniform,
    Normal,
    TruncNormal,
    LogNormal,
    LogUniform,
    Triangular,
    Beta,
    Choice,
    Steps
  };

private:
  double quantile(double Share) const;
  double step(double Share) const;

  Kind Form;
  std::vector<double> Arguments;
  uint64_t Levels;
  std::string Text;
};

} // namespace xmilec::sweep

#endif
