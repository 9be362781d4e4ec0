//===- Image.h - Constant data made of 8-byte words -------------*- C++ -*-===//
//
// Collects the runtime's structures as plain numbers first, since making an LLVM global of each
// string and list would take longer than compiling a large model's equations.
//
//===----------------------------------------------------------------------===//

#ifndef XMILEC_LIB_CODEGEN_IMAGE_H
#define XMILEC_LIB_CODEGEN_IMAGE_H

#include <cstdint>
#include <span>
#include <string>
#include <unordered_map>
#include <vector>

namespace llvm {
class Constant;
class GlobalVariable;
class Module;
} // namespace llvm

namespace xmilec::codegen {

struct Word {
  enum class Base : uint8_t { None, Bytes, Words, Symbol };

  /// Any integer or enumeration.
  template <class Integer> Word(Integer Value) : Offset(static_cast<int64_t>(Value)) {}
  Word(double Value);
  Word(llvm::Constant *Symbol) : From(Base::Symbol), Symbol(Symbol) {}
  Word(Base From, size_t Offset) : From(From), Offset(static_cast<int64_t>(Offset)) {}

  Base From = Base::None;
  int64_t Offset = 0;
  llvm::Constant *Symbol = nullptr;
};

using Words = std::vector<Word>;

/// Adds one structure of the ABI, whose size guards against a field being left out.
template <class Structure, class... Fields> void append(Words &To, Fields... Each) {
  static_assert(sizeof...(Each) * sizeof(int64_t) == sizeof(Structure));
  (To.emplace_back(Each), ...);
}

/// Each function stores its argument and returns a pointer to it.
class Image {
public:
  Word text(const std::string &Text);
  Word numbers(std::span<const double> Values) { return bytes(std::as_bytes(Values)); }
  Word integers(std::span<const int64_t> Values) { return bytes(std::as_bytes(Values)); }
  Word words(const Words &Values);

  /// Writes everything out, and returns a global that holds Root.
  llvm::GlobalVariable *finish(llvm::Module &Unit, const Words &Root, const std::string &Name);

private:
  Word bytes(std::span<const std::byte> Values);

  std::string Bytes;
  Words Pointing;
  std::unordered_map<std::string, size_t> Texts;
};

} // namespace xmilec::codegen

#endif
