//===- Spelling.h - A name in the form in which names are compared -*- C++ -*-===//
//
// That form is folded and has no quotes. White space and underscores are one space, and none at
// either end. Control characters stand for the dots between modules, and for wildcards.
//
//===----------------------------------------------------------------------===//

#ifndef XMILEC_RUNTIME_CORE_SPELLING_H
#define XMILEC_RUNTIME_CORE_SPELLING_H

#include "runtime/core/Abi.h"
#include "runtime/core/Buffer.h"

#include <string_view>

namespace xmilec::runtime {

class Spelling {
public:
  enum Form {
    /// Outside quotes, a dot follows a module.
    Path,
    /// And `*` is a wildcard.
    Pattern,
    /// Quotes are taken off, but a dot is only a dot.
    Flat,
    /// Quotes are characters too.
    Literal,
  };

  explicit Spelling(const abi::Model &M) : Foldings(M.Foldings) {}

  /// Replaces the name that this holds.
  Spelling &read(std::string_view Text, Form How);
  /// Whether Text reads as Other. It stops early, so what this then holds is of no use.
  bool equals(std::string_view Text, Form How, const Spelling &Other);
  /// Whether memory ever ran out, which cuts a name short.
  bool failed() const { return Failed; }

  bool hasWildcard() const;
  bool isQualified() const;
  /// The whole number that it spells, or -1.
  int64_t number() const;
  bool endsWithPath(const Spelling &Tail) const;
  bool matches(const Spelling &Wildcards) const;
  Spelling &dropQualifiers();

  /// The most edits by which a name may differ from this one and still be suggested.
  int64_t nearness() const { return (Chars.size() + 2) / 3; }
  /// The edits that turn one into the other, or at least Limit if they are that many.
  int64_t distance(const Spelling &Other, int64_t Limit);

private:
  void scan(std::string_view Text, Form How, const Spelling *Expected);
  size_t putFolded(std::string_view Rest);
  void put(char C);

  abi::List<abi::Folding> Foldings;
  Buffer<char> Chars;
  Buffer<int64_t> Costs;
  bool SpaceIsDue = false;
  bool Failed = false;
};

} // namespace xmilec::runtime

#endif
