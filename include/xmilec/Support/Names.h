//===- Names.h - When two names are one, and how to spell them --*- C++ -*-===//
//
// A name has three forms. Its text is what the author meant, with quotes and escapes removed:
// `Birth Rate`. Its key is what comparisons use: `birth_rate`. Its spelling is what an equation or
// a column's header holds: `Birth_Rate`, `"a/b"`. All are UTF-8.
//
//===----------------------------------------------------------------------===//

#ifndef XMILEC_SUPPORT_NAMES_H
#define XMILEC_SUPPORT_NAMES_H

#include <string>
#include <string_view>
#include <utility>
#include <vector>

namespace xmilec {

/// Removes enclosing quotes, if there are any, and resolves `\"`, `\\` and `\n` (to a space).
std::string unescapeName(std::string_view Written);

/// Equal for texts that XMILE takes as one name: case is folded, accents are composed, and each
/// run of white space and underscores becomes one underscore.
std::string nameKey(std::string_view Text);

/// One name, with no qualifier, as an equation would write it. Never starts a spreadsheet formula.
std::string spellName(std::string_view Text);

/// The same for an element between brackets, where a whole number needs no quotes.
std::string spellElement(std::string_view Text);

/// Finds the likeliest meaning of a name that is unknown.
class NearestName {
public:
  explicit NearestName(std::string_view Unknown);

  /// Candidate may be a text, a key or a spelling; it is suggested as given.
  void consider(std::string_view Candidate);
  /// Empty if nothing came close.
  const std::string &best() const { return Best; }
  /// `; did you mean 'x'?`, or nothing: ready to end a message.
  std::string hint() const;

private:
  std::string Key;
  std::string Best;
  size_t Limit;
};

/// The replacements that turn any spelling of the non-ASCII parts of these names, in either case,
/// composed or not, into the form that their keys have. Longer pieces come first.
std::vector<std::pair<std::string, std::string>> foldingsFor(const std::vector<std::string> &Names);

} // namespace xmilec

#endif
