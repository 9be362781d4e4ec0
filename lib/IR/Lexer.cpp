//===- Lexer.cpp - Cuts the IR's text into tokens -------------------------===//

#include "Lexer.h"
#include "Keywords.h"

#include <charconv>

namespace xmilec::ir {

Lexer::Lexer(uint32_t File, std::string_view Text)
    : File(File), Text(Text), Token(Text.substr(0, 0)) {
  take();
}

SourceLoc Lexer::loc() const {
  return {File, static_cast<uint32_t>(Token.data() - Text.data()),
          static_cast<uint32_t>(Token.size())};
}

size_t Lexer::tokenLength(size_t Start) const {
  size_t End = Start;
  while (End < Text.size() && keywords::isPlain(Text[End]))
    ++End;
  if (End > Start || Start == Text.size())
    return End - Start;
  if (Text[Start] == '"')
    for (++End; End < Text.size() && Text[End] != '"'; ++End)
      End += Text[End] == '\\';
  return End + 1 - Start;
}

std::string_view Lexer::take() {
  std::string_view Taken = Token;
  size_t Start = loc().Offset + Token.size();
  Start = std::min(Text.find_first_not_of(" \t\r", Start), Text.size());
  if (Start < Text.size() && Text[Start] == ';')
    Start = std::min(Text.find('\n', Start), Text.size());
  Token = Text.substr(Start, tokenLength(Start));
  return Taken;
}

bool Lexer::accept(std::string_view Wanted) {
  if (Token != Wanted)
    return false;
  take();
  return true;
}

void Lexer::expect(std::string_view Wanted) {
  if (!accept(Wanted))
    fail("expected " + (Wanted == "\n" ? "the end of the line" : "'" + std::string(Wanted) + "'"));
}

void Lexer::fail(std::string Message) const {
  throw SyntaxError{loc(), std::move(Message)};
}

std::string Lexer::string() {
  if (Token.size() < 2 || Token.front() != '"' || Token.back() != '"')
    fail("expected a quoted string");
  std::string_view Quoted = take();
  std::string Value;
  for (size_t I = 1; I + 1 < Quoted.size(); ++I) {
    bool Escaped = Quoted[I] == '\\';
    I += Escaped;
    Value += Escaped && Quoted[I] == 'n' ? '\n' : Quoted[I];
  }
  return Value;
}

std::string Lexer::reference() {
  expect("@");
  return !atEnd() && keywords::isPlain(Token.front()) ? std::string(take()) : string();
}

template <class Number> static bool readAll(std::string_view Word, Number &Value) {
  const char *End = Word.data() + Word.size();
  std::from_chars_result Read = std::from_chars(Word.data(), End, Value);
  return Read.ec == std::errc() && Read.ptr == End;
}

double Lexer::number() {
  double Value = 0;
  if (!readAll(Token, Value))
    fail("expected a number");
  take();
  return Value;
}

int64_t Lexer::integer(int64_t Least, int64_t Most, size_t Skip) {
  int64_t Value = 0;
  if (Skip > Token.size() || !readAll(Token.substr(Skip), Value) || Value < Least || Value > Most)
    fail("expected a whole number from " + std::to_string(Least) + " to " + std::to_string(Most));
  take();
  return Value;
}

} // namespace xmilec::ir
