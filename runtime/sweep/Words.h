//===- Words.h - A stream of 64-bit words with a checksum -------*- C++ -*-===//
//
// The form in which a sweep's state goes to a file or to another process. Words are little-endian.
//
//===----------------------------------------------------------------------===//

#ifndef XMILEC_RUNTIME_SWEEP_WORDS_H
#define XMILEC_RUNTIME_SWEEP_WORDS_H

#include <cstddef>
#include <cstdint>
#include <functional>
#include <string>

namespace xmilec::sweep {

/// Fletcher's checksum, on words.
struct Checksum {
  uint64_t Sum = 1;
  uint64_t SumOfSums = 0;

  void add(const void *Data, size_t Bytes);
};

class WordWriter {
public:
  using Sink = std::function<void(const void *, size_t)>;
  explicit WordWriter(Sink Out) : Out(std::move(Out)) {}

  /// Bytes is a multiple of 8.
  void write(const void *Data, size_t Bytes);
  void word(uint64_t Value) { write(&Value, sizeof Value); }
  /// Adds the checksum.
  void finish();

private:
  Sink Out;
  Checksum Check;
};

/// Throws a CommandError that names its origin if the words are cut short or make no sense.
class WordReader {
public:
  /// Returns false if there are too few bytes.
  using Source = std::function<bool(void *, size_t)>;
  WordReader(Source In, std::string Origin) : In(std::move(In)), Origin(std::move(Origin)) {}

  void read(void *Data, size_t Bytes);
  uint64_t word();
  void expect(bool MakesSense) const;
  /// Compares the checksum.
  void finish();

private:
  Source In;
  std::string Origin;
  Checksum Check;
};

} // namespace xmilec::sweep

#endif
