//===- Special.h - The standard normal distribution -------------*- C++ -*-===//

#ifndef XMILEC_RUNTIME_CORE_SPECIAL_H
#define XMILEC_RUNTIME_CORE_SPECIAL_H

namespace xmilec::runtime {

double normalCdf(double X);
/// Infinite at 0 and 1, and NaN outside them.
double normalQuantile(double P);

} // namespace xmilec::runtime

#endif
