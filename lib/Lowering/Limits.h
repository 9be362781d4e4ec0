//===- Limits.h - How large a model may be ----------------------*- C++ -*-===//

#ifndef XMILEC_LIB_LOWERING_LIMITS_H
#define XMILEC_LIB_LOWERING_LIMITS_H

#include <cstddef>
#include <cstdint>

namespace xmilec::lowering {

/// In all of a model's declared variables, and in any one that the compiler adds.
constexpr int64_t MaxScalars = 50'000'000;
/// With every module and macro call written out, and those that the compiler adds.
constexpr size_t MaxVariables = 1'000'000;
/// Modules, and calls of macros that have variables.
constexpr size_t MaxScopes = 200'000;
constexpr unsigned MaxModuleDepth = 100;
/// Of macros that call one another without recursion.
constexpr unsigned MaxMacroDepth = 100;
constexpr size_t MaxMacroCalls = 500'000;
/// Of an equation with its macros written out.
constexpr unsigned MaxExpansionDepth = 1500;
/// Of SMTHN and DELAYN.
constexpr int64_t MaxDelayOrder = 100'000;
constexpr int64_t MaxDerivativeOrder = 16;
/// The copies of its variables that a module with its own DT takes.
constexpr size_t MaxSubStepVariables = 200'000;
/// The numbers that a macro with its own simulation specs carries from step to step.
constexpr int64_t MaxLoopState = 256;

} // namespace xmilec::lowering

#endif
