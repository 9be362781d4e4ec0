//===- OperationCodes.h - Choices passed to operations as numbers -*- C++ -*-===//

#ifndef XMILEC_RUNTIME_CORE_OPERATIONCODES_H
#define XMILEC_RUNTIME_CORE_OPERATIONCODES_H

namespace xmilec::abi {

/// How an inflow is laid along a conveyor.
enum class Spread { Entry, Even, Destination, Source, Distribution };

enum class Query { Item, Size, Sum, Product, Min, Max, Mean, StdDev, Rank };

/// The comments give the parameters p0, p1 and p2. Bounds apply to the result.
enum class Distribution {
  Uniform,          // low, high
  Normal,           // mean, deviation
  LogNormal,        // mean and deviation of the result
  Exponential,      // mean, shift
  Poisson,          // mean count, shift, scale: shift + scale * count
  Beta,             // a, b
  Binomial,         // n, p
  NegativeBinomial, // n, p
  Gamma,            // shape, scale
  Geometric,        // p
  Logistic,         // mean, scale
  Pareto,           // shape, scale
  Weibull,          // shape, scale
  Triangular,       // low, mode, high
};

} // namespace xmilec::abi

#endif
