//===- Message.h - The text of an error, without allocation -----*- C++ -*-===//

#ifndef XMILEC_RUNTIME_CORE_MESSAGE_H
#define XMILEC_RUNTIME_CORE_MESSAGE_H

namespace xmilec::runtime {

/// Text that is too long is cut at a whole character.
class Message {
public:
  Message() { clear(); }

  /// Both return false, so that a function can fail and say why in one statement.
  [[gnu::format(printf, 2, 3)]] bool set(const char *Format, ...);
  [[gnu::format(printf, 2, 3)]] bool add(const char *Format, ...);
  void clear() { Text[0] = 0; }
  const char *text() const { return Text; }

private:
  char Text[1024];
};

constexpr const char *OutOfMemory = "out of memory";

} // namespace xmilec::runtime

#endif
