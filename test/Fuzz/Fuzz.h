//===- Fuzz.h - What every fuzzer has ---------------------------*- C++ -*-===//

#ifndef XMILEC_TEST_FUZZ_FUZZ_H
#define XMILEC_TEST_FUZZ_FUZZ_H

#include <cstddef>
#include <cstdint>
#include <string_view>

namespace xmilec {

/// Each fuzzer defines this. It may refuse the input in any orderly way.
void fuzz(std::string_view Input);

/// Ends the program, for the fuzzer to keep the input, unless a promise holds.
inline void insist(bool Holds) {
  if (!Holds)
    __builtin_trap();
}

} // namespace xmilec

// NOLINTNEXTLINE(misc-definitions-in-headers, readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const uint8_t *Data, size_t Size) {
  xmilec::fuzz({reinterpret_cast<const char *>(Data), Size});
  return 0;
}

#endif
