//===- Harness.h - Calling operations as generated code would ---*- C++ -*-===//

#ifndef XMILEC_TEST_RUNTIME_CORE_HARNESS_H
#define XMILEC_TEST_RUNTIME_CORE_HARNESS_H

#include "runtime/core/Kernels.h"
#include "runtime/core/Lookup.h"
#include "runtime/core/Operands.h"
#include "runtime/core/OperationCodes.h"

#include <gtest/gtest.h>

#include <bit>
#include <cmath>
#include <vector>

namespace xmilec::runtime {

using Numbers = std::vector<double>;

template <class T> abi::List<T> listOf(const std::vector<T> &Items) {
  return {Items.data(), int64_t(Items.size())};
}

inline uint64_t bitsOf(double Value) {
  return std::bit_cast<uint64_t>(std::isnan(Value) ? NaN : Value);
}

/// One value for all lanes, or one for each.
struct Lanes {
  Lanes(double Value) : Values{Value} {}
  Lanes(Numbers Each) : Values(std::move(Each)) {}
  Lanes(abi::Spread Code) : Lanes(double(Code)) {}
  Lanes(abi::Query Code) : Lanes(double(Code)) {}
  Lanes(abi::Distribution Code) : Lanes(double(Code)) {}

  double operator[](size_t Lane) const { return Values[Values.size() == 1 ? 0 : Lane]; }

  Numbers Values;
};

using Arguments = std::vector<Lanes>;

/// Every level that this CPU can run.
inline std::vector<abi::CpuLevel> cpuLevels() {
  std::vector<abi::CpuLevel> Levels;
  for (int Level = 0; Level <= int(hostCpuLevel()); ++Level)
    Levels.push_back(abi::CpuLevel(Level));
  return Levels;
}

/// An instance of a model that has containers and one table, but no equations.
class Harness {
public:
  explicit Harness(const std::vector<abi::ContainerKind> &Kinds = {}, int64_t Width = 1,
                   abi::CpuLevel Level = hostCpuLevel()) {
    auto Nothing = [](abi::Frame *) {};
    Kernel = {Width, Level, Nothing, Nothing, Nothing, [](abi::Frame *, int64_t) {}, Nothing};
    for (abi::ContainerKind Kind : Kinds)
      Stores.push_back({"store#state", Kind, 1, 1});
    Model.UniformCount = 3;
    Model.Fills = {&ClockFill, 1};
    Model.Containers = listOf(Stores);
    Model.Tables = {&Ramp, 1};
    Model.Start = {0, abi::NoSlot};
    Model.Stop = {1, abi::NoSlot};
    Model.Dt = {2, abi::NoSlot};
    Model.RunSlot = abi::NoSlot;
    EXPECT_TRUE(Run.create(Model, Kernel) && Run.reset());
    Frame.Owner = &Run;
    Frame.Tables = &Ramp.Points;
  }

  Numbers call(void (*Operation)(abi::Frame *, const abi::Call *), int64_t Object,
               const Arguments &Given) {
    Numbers Flat;
    for (const Lanes &Argument : Given)
      for (int64_t Lane = 0; Lane < Run.width(); ++Lane)
        Flat.push_back(Argument[Lane]);
    Numbers Result(Run.width());
    abi::Call Call = {Object, 0, Flat.data(), int64_t(Given.size()), Run.width(), Result.data()};
    Operation(&Frame, &Call);
    return Result;
  }

  std::string failure(int64_t Lane) const {
    Message Why;
    Run.explainFailure(Lane, Why);
    return Why.text();
  }

  Instance Run;
  abi::Frame Frame = {};

private:
  const double Specs[3] = {0, 1000, 1};
  const abi::Fill ClockFill = {0, 3, {Specs, 3}};
  /// Table 0 is y = x, from 0 to 1.
  const double Ends[2] = {0, 1};
  double Slopes[2] = {};
  const abi::TablePoints Ramp = {abi::TableKind::Continuous,
                                 abi::makeTable(abi::TableKind::Continuous, Ends, Ends, Slopes, 2)};
  std::vector<abi::Container> Stores;
  abi::Kernel Kernel = {};
  abi::Model Model = {};
};

} // namespace xmilec::runtime

#endif
