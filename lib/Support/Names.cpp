//===- Names.cpp - When two names are one, and how to spell them ----------===//

#include "xmilec/Support/Names.h"

#include <unicode/locid.h>
#include <unicode/normalizer2.h>
#include <unicode/uchar.h>
#include <unicode/uniset.h>
#include <unicode/unistr.h>

#include <algorithm>
#include <map>
#include <new>
#include <numeric>
#include <set>

namespace xmilec {
namespace {

/// Longer names get no suggestion, which would take time quadratic in their length.
constexpr size_t MaxSuggestedBytes = 256;

bool isAscii(std::string_view Text) {
  return std::none_of(Text.begin(), Text.end(), [](char Byte) { return Byte & 0x80; });
}

bool isDigit(char C) {
  return C >= '0' && C <= '9';
}

bool isWordByte(char C) {
  return (C & 0x80) || isDigit(C) || ((C | 0x20) >= 'a' && (C | 0x20) <= 'z') || C == '_' ||
         C == '$';
}

icu::UnicodeString widen(std::string_view Text) {
  return icu::UnicodeString::fromUTF8({Text.data(), static_cast<int32_t>(Text.size())});
}

std::string narrow(const icu::UnicodeString &Text) {
  std::string Result;
  return Text.toUTF8String(Result);
}

icu::UnicodeString normalize(const icu::UnicodeString &Text, UNormalization2Mode Mode) {
  UErrorCode Status = U_ZERO_ERROR;
  const icu::Normalizer2 *Form = icu::Normalizer2::getInstance(nullptr, "nfc", Mode, Status);
  // The tables are compiled into ICU, so only memory can be lacking.
  if (U_FAILURE(Status))
    throw std::bad_alloc();
  return Form->normalize(Text, Status);
}

icu::UnicodeString compose(const icu::UnicodeString &Text) {
  return normalize(Text, UNORM2_COMPOSE);
}

icu::UnicodeString decompose(const icu::UnicodeString &Text) {
  return normalize(Text, UNORM2_DECOMPOSE);
}

icu::UnicodeString fold(const icu::UnicodeString &Text) {
  return compose(decompose(Text).foldCase());
}

/// Makes each run of white space one underscore, and drops those at the ends.
std::string joinWords(std::string_view Text) {
  std::string Result;
  Result.reserve(Text.size());
  bool AfterSpace = false;
  for (size_t I = 0; I < Text.size(); ++I) {
    bool IsNoBreakSpace = Text[I] == '\xC2' && Text.substr(I + 1, 1) == "\xA0";
    if (IsNoBreakSpace || Text[I] == '_' || static_cast<unsigned char>(Text[I]) <= ' ') {
      I += IsNoBreakSpace;
      AfterSpace = true;
      continue;
    }
    if (AfterSpace && !Result.empty())
      Result += '_';
    AfterSpace = false;
    Result += Text[I];
  }
  if (Result.empty() && Text.find('_') != Text.npos)
    return "_";
  return Result;
}

bool needsQuotes(const std::string &Words) {
  if (Words.empty() || isDigit(Words[0]) || Words[0] == '$' || Words[0] == '_')
    return true;
  // Some spreadsheets start a formula at a full-width sign.
  if (Words.starts_with("\xEF\xBC") || !std::all_of(Words.begin(), Words.end(), isWordByte))
    return true;
  if (Words.size() > 4)
    return false;
  std::string Key = nameKey(Words);
  for (const char *Keyword : {"and", "or", "not", "mod", "if", "then", "else"})
    if (Key == Keyword)
      return true;
  return false;
}

/// Counts insertions, deletions, changes and swaps of neighbours, giving up past Limit.
size_t editDistance(const std::string &A, const std::string &B, size_t Limit) {
  std::vector<size_t> Older(B.size() + 1);
  std::vector<size_t> Last(B.size() + 1);
  std::vector<size_t> Row(B.size() + 1);
  std::iota(Row.begin(), Row.end(), 0);
  for (size_t I = 1; I <= A.size(); ++I) {
    Older.swap(Last);
    Last.swap(Row);
    Row[0] = I;
    for (size_t J = 1; J <= B.size(); ++J) {
      Row[J] = std::min({Last[J] + 1, Row[J - 1] + 1, Last[J - 1] + (A[I - 1] != B[J - 1])});
      if (I > 1 && J > 1 && A[I - 1] == B[J - 2] && A[I - 2] == B[J - 1])
        Row[J] = std::min(Row[J], Older[J - 2] + 1);
    }
    if (*std::min_element(Row.begin(), Row.end()) > Limit)
      return Limit + 1;
  }
  return Row.back();
}

/// Adds the ways to write one letter, with its accents, that differ from its folded form.
void addVariants(const icu::UnicodeString &Letter, std::map<std::string, std::string> &Foldings) {
  icu::UnicodeString Folded = fold(Letter);
  icu::UnicodeSet Cases;
  Cases.add(Letter).add(Folded).closeOver(USET_CASE_INSENSITIVE);
  std::vector<icu::UnicodeString> Variants{
      Letter, icu::UnicodeString(Folded).toUpper(icu::Locale::getRoot())};
  for (int32_t Range = 0; Range < Cases.getRangeCount(); ++Range)
    for (UChar32 C = Cases.getRangeStart(Range); C <= Cases.getRangeEnd(Range); ++C)
      Variants.emplace_back(C);
  for (const icu::UnicodeString &Variant : Variants) {
    if (fold(Variant) != Folded)
      continue;
    for (const icu::UnicodeString &Form : {Variant, compose(Variant), decompose(Variant)})
      if (Form != Folded && !isAscii(narrow(Form)))
        Foldings.emplace(narrow(Form), narrow(Folded));
  }
}

} // namespace

std::string unescapeName(std::string_view Written) {
  size_t First = Written.find_first_not_of(" \t\r\n");
  if (First == Written.npos)
    return {};
  Written = Written.substr(First, Written.find_last_not_of(" \t\r\n") + 1 - First);
  bool Quoted = Written.size() >= 2 && Written.front() == '"' && Written.back() == '"';
  std::string Result;
  Result.reserve(Written.size());
  size_t Quotes = 0;
  for (size_t I = 0; I < Written.size(); ++I) {
    char Next = I + 1 < Written.size() ? Written[I + 1] : '\0';
    if (Written[I] == '\\' && (Next == 'n' || Next == '"' || Next == '\\')) {
      Result += Next == 'n' ? ' ' : Next;
      ++I;
      continue;
    }
    Quotes += Written[I] == '"';
    Result += Written[I];
  }
  return Quoted && Quotes == 2 ? Result.substr(1, Result.size() - 2) : Result;
}

std::string nameKey(std::string_view Text) {
  std::string Key = joinWords(Text);
  if (!isAscii(Key))
    return narrow(fold(widen(Key)));
  for (char &C : Key)
    if (C >= 'A' && C <= 'Z')
      C += 'a' - 'A';
  return Key;
}

std::string spellName(std::string_view Text) {
  std::string Words = joinWords(Text);
  if (!isAscii(Words))
    Words = narrow(compose(widen(Words)));
  if (!needsQuotes(Words))
    return Words;
  std::string Result = "\"";
  for (char C : Words) {
    if (C == '"' || C == '\\')
      Result += '\\';
    Result += C;
  }
  return Result + '"';
}

std::string spellElement(std::string_view Text) {
  if (!Text.empty() && std::all_of(Text.begin(), Text.end(), isDigit))
    return std::string(Text);
  return spellName(Text);
}

NearestName::NearestName(std::string_view Unknown)
    : Key(nameKey(unescapeName(Unknown))), Limit(std::min<size_t>((Key.size() + 1) / 3, 6)) {}

void NearestName::consider(std::string_view Candidate) {
  if (Key.size() > MaxSuggestedBytes || (!Best.empty() && Limit == 0))
    return;
  // Once there is a candidate, Limit is its distance, and a rival must be strictly nearer.
  size_t Allowed = Best.empty() ? Limit : Limit - 1;
  if (Candidate.size() + Allowed < Key.size())
    return;
  std::string Other = nameKey(unescapeName(Candidate));
  if (Other.size() > Key.size() + Allowed)
    return;
  size_t Distance = editDistance(Key, Other, Allowed);
  if (Distance > Allowed)
    return;
  Best = Candidate;
  Limit = Distance;
}

std::string NearestName::hint() const {
  return Best.empty() ? "" : "; did you mean '" + Best + "'?";
}

std::vector<std::pair<std::string, std::string>>
foldingsFor(const std::vector<std::string> &Names) {
  std::set<icu::UnicodeString> Letters;
  for (const std::string &Name : Names) {
    if (isAscii(Name))
      continue;
    icu::UnicodeString Text = compose(widen(Name));
    for (int32_t Start = 0, End = 0; Start < Text.length(); Start = End) {
      End = Text.moveIndex32(Start, 1);
      while (End < Text.length() && u_getCombiningClass(Text.char32At(End)) != 0)
        End = Text.moveIndex32(End, 1);
      if (End - Start > 1 || Text[Start] >= 0x80)
        Letters.emplace(Text, Start, End - Start);
    }
  }
  std::map<std::string, std::string> Foldings;
  for (const icu::UnicodeString &Letter : Letters)
    addVariants(Letter, Foldings);
  std::vector<std::pair<std::string, std::string>> Result(Foldings.begin(), Foldings.end());
  std::sort(Result.begin(), Result.end(), [](const auto &A, const auto &B) {
    return std::pair(B.first.size(), A.first) < std::pair(A.first.size(), B.first);
  });
  return Result;
}

} // namespace xmilec
