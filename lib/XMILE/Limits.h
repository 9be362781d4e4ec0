//===- Limits.h - How large a model's files may be --------------*- C++ -*-===//

#ifndef XMILEC_LIB_XMILE_LIMITS_H
#define XMILEC_LIB_XMILE_LIMITS_H

#include <cstdint>

namespace xmilec::xmile {

constexpr uint64_t MaxFileBytes = uint64_t(64) << 20;
/// Of all the files of one whole-model.
constexpr uint64_t MaxTotalBytes = uint64_t(256) << 20;
constexpr uint64_t MaxXmlNodes = 4'000'000;
constexpr unsigned MaxFiles = 2000;

constexpr unsigned MaxXmlDepth = 200;
constexpr unsigned MaxIncludeDepth = 50;
constexpr unsigned MaxModuleDepth = 100;
constexpr uint64_t MaxModuleInstances = 100'000;
constexpr uint64_t MaxEquationTokens = 1'000'000;
constexpr uint64_t MaxNameBytes = 10'000;
constexpr int64_t MaxDimensionSize = 1'000'000'000;
/// Of each part that is unpacked.
constexpr uint64_t MaxWorkbookPartBytes = uint64_t(128) << 20;

} // namespace xmilec::xmile

#endif
