//===- Digest.cpp - SHA-256 of a sequence of fields -----------------------===//

#include "lib/Driver/Digest.h"

// The newer interface first loads OpenSSL's configuration and providers, which would take as long
// as the rest of a cached run.
#define OPENSSL_SUPPRESS_DEPRECATED
#include <openssl/sha.h>

namespace xmilec::driver {

Digest::Digest() : State(std::make_unique<SHA256_CTX>()) {
  SHA256_Init(State.get());
}

Digest::~Digest() = default;

Digest &Digest::add(std::string_view Field) {
  addNumber(Field.size());
  SHA256_Update(State.get(), Field.data(), Field.size());
  return *this;
}

Digest &Digest::addNumber(uint64_t Field) {
  SHA256_Update(State.get(), &Field, sizeof(Field));
  return *this;
}

std::string Digest::finish() {
  unsigned char Bytes[SHA256_DIGEST_LENGTH];
  SHA256_Final(Bytes, State.get());
  constexpr std::string_view Digits = "0123456789abcdef";
  std::string Text;
  for (unsigned char Byte : Bytes) {
    Text += Digits[Byte >> 4];
    Text += Digits[Byte & 15];
  }
  return Text;
}

} // namespace xmilec::driver
