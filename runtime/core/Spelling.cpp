//===- Spelling.cpp - A name in the form in which names are compared ------===//

#include "runtime/core/Spelling.h"

#include <algorithm>

namespace xmilec::runtime {

constexpr char Dot = 1;
constexpr char Wildcard = 2;

static char lower(char C) {
  return C >= 'A' && C <= 'Z' ? char(C - 'A' + 'a') : C;
}

static bool isAscii(char C) {
  return (C & 0x80) == 0;
}

void Spelling::put(char C) {
  bool IsAtEdge = Chars.empty() || Chars.back() == Dot || C == Dot;
  if (SpaceIsDue && !IsAtEdge)
    Failed |= !Chars.push(' ');
  SpaceIsDue = false;
  // A leading dot names the root, which every path starts from anyway.
  if (C != Dot || !Chars.empty())
    Failed |= !Chars.push(C);
}

/// Puts the first character of Rest, or the longest folding that fits. Returns the bytes used.
size_t Spelling::putFolded(std::string_view Rest) {
  const abi::Folding *Best = nullptr;
  size_t BestLength = 0;
  if (!isAscii(Rest[0]) || (Rest.size() > 1 && !isAscii(Rest[1]))) {
    for (const abi::Folding &F : Foldings) {
      size_t Length = 0;
      while (Length < Rest.size() && F.From[Length] && lower(F.From[Length]) == lower(Rest[Length]))
        ++Length;
      if (!F.From[Length] && Length > BestLength) {
        Best = &F;
        BestLength = Length;
      }
    }
  }
  if (!Best) {
    put(lower(Rest[0]));
    return 1;
  }
  for (const char *C = Best->To; *C; ++C)
    put(*C);
  return BestLength;
}

void Spelling::scan(std::string_view Text, Form How, const Spelling *Expected) {
  Chars.clear();
  SpaceIsDue = false;
  bool Quoted = false;
  while (!Text.empty()) {
    char C = Text[0];
    char Next = Text.size() > 1 ? Text[1] : '\0';
    size_t Used = 1;
    if (C == '"' && How != Literal) {
      Quoted = !Quoted;
    } else if ((C == '\\' && Next == 'n') || (C == '\xC2' && Next == '\xA0')) {
      SpaceIsDue = true;
      Used = 2;
    } else if (C == '\\' && Quoted && (Next == '"' || Next == '\\')) {
      put(Next);
      Used = 2;
    } else if (C == '_' || (isAscii(C) && C <= ' ')) {
      SpaceIsDue = true;
    } else if (C == '.' && !Quoted && (How == Path || How == Pattern)) {
      put(Dot);
    } else if (C == '*' && !Quoted && How == Pattern) {
      put(Wildcard);
    } else {
      Used = putFolded(Text);
    }
    Text.remove_prefix(Used);
    int64_t Size = Chars.size();
    if (Expected && Size > 0 &&
        (Size > Expected->Chars.size() || Chars[Size - 1] != Expected->Chars[Size - 1]))
      return;
  }
}

Spelling &Spelling::read(std::string_view Text, Form How) {
  scan(Text, How, nullptr);
  return *this;
}

bool Spelling::equals(std::string_view Text, Form How, const Spelling &Other) {
  scan(Text, How, &Other);
  return !Failed && !Other.Failed && !Chars.empty() &&
         std::equal(Chars.begin(), Chars.end(), Other.Chars.begin(), Other.Chars.end());
}

bool Spelling::hasWildcard() const {
  return std::find(Chars.begin(), Chars.end(), Wildcard) != Chars.end();
}

bool Spelling::isQualified() const {
  return std::find(Chars.begin(), Chars.end(), Dot) != Chars.end();
}

int64_t Spelling::number() const {
  if (Chars.empty() || Chars.size() > 18)
    return -1;
  int64_t Value = 0;
  for (char C : Chars) {
    if (C < '0' || C > '9')
      return -1;
    Value = Value * 10 + (C - '0');
  }
  return Value;
}

bool Spelling::endsWithPath(const Spelling &Tail) const {
  int64_t Start = Chars.size() - Tail.Chars.size();
  return Start > 0 && Chars[Start - 1] == Dot &&
         std::equal(Tail.Chars.begin(), Tail.Chars.end(), Chars.begin() + Start);
}

/// Only the latest wildcard is ever tried again, which keeps the work quadratic at worst.
bool Spelling::matches(const Spelling &Wildcards) const {
  const Buffer<char> &Wanted = Wildcards.Chars;
  int64_t Place = 0;
  int64_t RetryPlace = -1;
  int64_t RetryFrom = 0;
  for (int64_t I = 0; I < Chars.size();) {
    if (Place < Wanted.size() && Wanted[Place] == Wildcard) {
      RetryPlace = ++Place;
      RetryFrom = I;
    } else if (Place < Wanted.size() && Wanted[Place] == Chars[I]) {
      ++Place;
      ++I;
    } else if (RetryPlace >= 0) {
      Place = RetryPlace;
      I = ++RetryFrom;
    } else {
      return false;
    }
  }
  return std::all_of(Wanted.begin() + Place, Wanted.end(), [](char C) { return C == Wildcard; });
}

Spelling &Spelling::dropQualifiers() {
  int64_t Start = Chars.size();
  while (Start > 0 && Chars[Start - 1] != Dot)
    --Start;
  if (Start > 0)
    std::copy(Chars.begin() + Start, Chars.end(), Chars.begin());
  Chars.truncate(Chars.size() - Start);
  return *this;
}

/// Insertions, deletions, changes and swaps of neighbours, with three rows of the usual table.
int64_t Spelling::distance(const Spelling &Other, int64_t Limit) {
  const Buffer<char> &B = Other.Chars;
  int64_t Columns = B.size() + 1;
  if (std::abs(Chars.size() - B.size()) >= Limit || !Costs.resize(3 * Columns))
    return Limit;
  auto cost = [&](int64_t I, int64_t J) -> int64_t & { return Costs[I % 3 * Columns + J]; };
  for (int64_t I = 0; I <= Chars.size(); ++I) {
    for (int64_t J = 0; J < Columns; ++J) {
      if (I == 0 || J == 0) {
        cost(I, J) = I + J;
        continue;
      }
      int64_t Changed = cost(I - 1, J - 1) + (Chars[I - 1] != B[J - 1]);
      cost(I, J) = std::min({Changed, cost(I - 1, J) + 1, cost(I, J - 1) + 1});
      if (I > 1 && J > 1 && Chars[I - 1] == B[J - 2] && Chars[I - 2] == B[J - 1])
        cost(I, J) = std::min(cost(I, J), cost(I - 2, J - 2) + 1);
    }
  }
  return cost(Chars.size(), B.size());
}

} // namespace xmilec::runtime
