//===- Message.cpp - The text of an error, without allocation -------------===//

#include "runtime/core/Message.h"

#include <cstdarg>
#include <cstdio>
#include <cstring>

namespace xmilec::runtime {

static void print(char *Text, size_t Size, const char *Format, va_list Arguments) {
  int Length = std::vsnprintf(Text, Size, Format, Arguments);
  if (Length < 0 || size_t(Length) < Size)
    return;
  // Drop the last character, of which only some bytes may have fitted.
  size_t End = Size - 1;
  while (End > 0 && (Text[--End] & 0xC0) == 0x80)
    continue;
  Text[End] = 0;
}

bool Message::set(const char *Format, ...) {
  va_list Arguments;
  va_start(Arguments, Format);
  print(Text, sizeof Text, Format, Arguments);
  va_end(Arguments);
  return false;
}

bool Message::add(const char *Format, ...) {
  size_t Used = std::strlen(Text);
  va_list Arguments;
  va_start(Arguments, Format);
  print(Text + Used, sizeof Text - Used, Format, Arguments);
  va_end(Arguments);
  return false;
}

} // namespace xmilec::runtime
