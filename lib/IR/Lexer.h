//===- Lexer.h - Cuts the IR's text into tokens -----------------*- C++ -*-===//

#ifndef XMILEC_LIB_IR_LEXER_H
#define XMILEC_LIB_IR_LEXER_H

#include "xmilec/Support/SourceLoc.h"

#include <string>
#include <string_view>

namespace xmilec::ir {

/// Ends parsing: the text is ours or a test's, so the first fault is enough.
struct SyntaxError {
  SourceLoc Loc;
  std::string Message;
};

/// Tokens are words (numbers among them), quoted strings, line ends and single signs. A comment
/// runs from `;` to the end of its line.
class Lexer {
public:
  Lexer(uint32_t File, std::string_view Text);

  std::string_view peek() const { return Token; }
  bool atEnd() const { return Token.empty(); }
  SourceLoc loc() const;
  std::string_view take();
  bool accept(std::string_view Wanted);
  void expect(std::string_view Wanted);
  [[noreturn]] void fail(std::string Message) const;

  std::string string();
  /// `@name` or `@"name"`.
  std::string reference();
  double number();
  /// A whole number from Least to Most, after the first Skip characters of a word.
  int64_t integer(int64_t Least, int64_t Most, size_t Skip = 0);

private:
  size_t tokenLength(size_t Start) const;

  uint32_t File;
  std::string_view Text;
  std::string_view Token;
};

} // namespace xmilec::ir

#endif
