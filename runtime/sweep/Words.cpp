//===- Words.cpp - A stream of 64-bit words with a checksum ---------------===//

#include "runtime/sweep/Words.h"

#include "runtime/data/Error.h"

#include <cstring>

namespace xmilec::sweep {

void Checksum::add(const void *Data, size_t Bytes) {
  Checksum Local = *this;
  for (size_t At = 0; At < Bytes; At += sizeof(uint64_t)) {
    uint64_t Word;
    std::memcpy(&Word, static_cast<const char *>(Data) + At, sizeof Word);
    // Without the shift, two changes of sign would cancel.
    Local.Sum += Word ^ Word >> 32;
    Local.SumOfSums += Local.Sum;
  }
  *this = Local;
}

void WordWriter::write(const void *Data, size_t Bytes) {
  Check.add(Data, Bytes);
  Out(Data, Bytes);
}

void WordWriter::finish() {
  Out(&Check, sizeof Check);
}

void WordReader::read(void *Data, size_t Bytes) {
  expect(In(Data, Bytes));
  Check.add(Data, Bytes);
}

uint64_t WordReader::word() {
  uint64_t Value = 0;
  read(&Value, sizeof Value);
  return Value;
}

void WordReader::expect(bool MakesSense) const {
  if (!MakesSense)
    throw CommandError("this file is damaged, or belongs to another sweep", Origin);
}

void WordReader::finish() {
  Checksum Stored;
  expect(In(&Stored, sizeof Stored) && Stored.Sum == Check.Sum &&
         Stored.SumOfSums == Check.SumOfSums);
}

} // namespace xmilec::sweep
