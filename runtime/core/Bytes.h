//===- Bytes.h - Reading and writing the words of a snapshot ----*- C++ -*-===//

#ifndef XMILEC_RUNTIME_CORE_BYTES_H
#define XMILEC_RUNTIME_CORE_BYTES_H

#include <bit>
#include <cstdint>
#include <cstring>
#include <string_view>

namespace xmilec::runtime {

static_assert(std::endian::native == std::endian::little, "snapshots are little-endian");

/// Counts every byte, and writes them if it has somewhere to.
class ByteWriter {
public:
  explicit ByteWriter(char *Data) : Data(Data) {}

  size_t size() const { return Size; }
  void integer(int64_t Value) { bytes(&Value, sizeof Value); }
  void number(double Value) { bytes(&Value, sizeof Value); }
  void numbers(const double *Values, int64_t Count) {
    integer(Count);
    bytes(Values, Count * sizeof(double));
  }
  void text(std::string_view Text) {
    integer(int64_t(Text.size()));
    bytes(Text.data(), Text.size());
  }
  /// What Body writes, after its length, so that a reader can pass over it.
  template <class Work> void block(Work Body) {
    size_t Start = Size;
    integer(0);
    Body();
    uint64_t Length = Size - Start - sizeof Length;
    if (Data)
      std::memcpy(Data + Start, &Length, sizeof Length);
  }

private:
  void bytes(const void *From, size_t Count) {
    if (Data && Count > 0)
      std::memcpy(Data + Size, From, Count);
    Size += Count;
  }

  char *Data;
  size_t Size = 0;
};

/// After any fault it gives zeros, and ok() is false.
class ByteReader {
public:
  explicit ByteReader(std::string_view Bytes) : Rest(Bytes) {}

  bool ok() const { return IsOk; }
  bool atEnd() const { return Rest.empty(); }
  bool require(bool Condition) {
    if (!Condition) {
      IsOk = false;
      Rest = {};
    }
    return IsOk;
  }

  int64_t integer() {
    int64_t Value = 0;
    if (require(Rest.size() >= sizeof Value)) {
      std::memcpy(&Value, Rest.data(), sizeof Value);
      Rest.remove_prefix(sizeof Value);
    }
    return Value;
  }
  /// Low after a fault.
  int64_t integerIn(int64_t Low, int64_t High) {
    int64_t Value = integer();
    return require(Value >= Low && Value <= High) ? Value : Low;
  }
  double number() { return std::bit_cast<double>(integer()); }
  /// The length of a list, which must fit in what is left.
  int64_t count(size_t BytesEach = sizeof(double)) {
    int64_t Count = integer();
    return require(uint64_t(Count) <= Rest.size() / BytesEach) ? Count : 0;
  }
  std::string_view text() {
    size_t Length = count(1);
    std::string_view Text(Rest.data(), Length);
    Rest.remove_prefix(Length);
    return Text;
  }
  ByteReader block() { return ByteReader(text()); }

private:
  std::string_view Rest;
  bool IsOk = true;
};

} // namespace xmilec::runtime

#endif
