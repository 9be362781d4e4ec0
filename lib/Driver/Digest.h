//===- Digest.h - SHA-256 of a sequence of fields ---------------*- C++ -*-===//

#ifndef XMILEC_LIB_DRIVER_DIGEST_H
#define XMILEC_LIB_DRIVER_DIGEST_H

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>

struct SHA256state_st;

namespace xmilec::driver {

class Digest {
public:
  static constexpr size_t HexLength = 64;

  Digest();
  ~Digest();

  /// The length counts too, so that "ab", "c" differs from "a", "bc".
  Digest &add(std::string_view Field);
  Digest &addNumber(uint64_t Field);
  /// In hexadecimal. Nothing may be added afterwards.
  std::string finish();

private:
  std::unique_ptr<SHA256state_st> State;
};

} // namespace xmilec::driver

#endif
