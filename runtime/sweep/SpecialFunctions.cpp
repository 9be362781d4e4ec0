//===- SpecialFunctions.cpp - The parts of Boost.Math that sweeps use -----===//

#include "runtime/sweep/SpecialFunctions.h"

#include <boost/math/special_functions/beta.hpp>
#include <boost/math/special_functions/erf.hpp>
#include <numbers>

namespace xmilec::sweep {
namespace {

namespace policies = boost::math::policies;

/// Plain doubles, and a best effort in place of an exception.
using Policy = policies::policy<policies::promote_double<false>,
                                policies::overflow_error<policies::ignore_error>,
                                policies::domain_error<policies::ignore_error>,
                                policies::evaluation_error<policies::ignore_error>>;

} // namespace

double normalCdf(double X) {
  return boost::math::erfc(-X / std::numbers::sqrt2, Policy()) / 2;
}

double normalQuantile(double Share) {
  return -std::numbers::sqrt2 * boost::math::erfc_inv(2 * Share, Policy());
}

double betaQuantile(double A, double B, double Share) {
  return boost::math::ibeta_inv(A, B, Share, Policy());
}

} // namespace xmilec::sweep
