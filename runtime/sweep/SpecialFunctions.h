//===- SpecialFunctions.h - The parts of Boost.Math that sweeps use -*- C++ -*-===//

#ifndef XMILEC_RUNTIME_SWEEP_SPECIALFUNCTIONS_H
#define XMILEC_RUNTIME_SWEEP_SPECIALFUNCTIONS_H

namespace xmilec::sweep {

double normalCdf(double X);
double normalQuantile(double Share);
double betaQuantile(double A, double B, double Share);

} // namespace xmilec::sweep

#endif
