//===- Syntax.h - Names and equations as they are written -------*- C++ -*-===//
//
// The parser knows no variable and no builtin: TIME is a Name, and `table(x)`, `array(3)` and
// `ABS(x)` are all Calls.
//
//===----------------------------------------------------------------------===//

#ifndef XMILEC_XMILE_SYNTAX_H
#define XMILEC_XMILE_SYNTAX_H

#include "xmilec/Support/SourceLoc.h"

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace xmilec {
class Diagnostics;
} // namespace xmilec

namespace xmilec::xmile {

/// How deep an equation's tree may be. A run of operators of one precedence is a single level.
constexpr unsigned MaxEquationDepth = 1000;

enum class Dialect : uint8_t { Xmile, Stella };

/// The content of an element or an attribute.
struct Text {
  std::string Value;
  /// What it was read from, entities and all. For an absent element, its parent's tag, if any.
  SourceLoc Loc;

  /// Whether it holds nothing but white space and comments in braces.
  bool isBlank() const;
};

/// One name, with no qualifier. Support/Names.h explains its forms.
struct Name {
  std::string Text;
  std::string Key;
  SourceLoc Loc;

  bool empty() const { return Key.empty(); }
};

/// Takes a name as an attribute holds it, quoted or not. Dots are part of the name.
Name makeName(std::string_view Written, SourceLoc Loc = {});

/// `x`, `module.x`, `.x`, `isee.utils.find` or `Location.Boston`.
struct QualifiedName {
  /// At least one.
  std::vector<Name> Parts;
  /// Written with a leading dot.
  bool FromRoot = false;
  SourceLoc Loc;

  bool isSimple() const { return Parts.size() == 1 && !FromRoot; }
  /// The key that the parts from First on have as a single name with dots in it. Files do not
  /// always quote such names, so try this when a qualifier is unknown.
  std::string joinedKey(size_t First = 0) const;
  /// For messages.
  std::string spelling() const;
};

/// A variable, or a part of one, as named outside equations: `Labor.hiring rate[north, 2]`.
struct Reference {
  QualifiedName Variable;
  /// Each is an element, a number, a dimension or `*`.
  std::vector<Name> Subscripts;
  SourceLoc Loc;
};

/// These accept spaces, and any other character, without quotes. They cannot fail.
QualifiedName parseQualifiedName(std::string_view Written, SourceLoc Loc = {});
Reference parseReference(std::string_view Written, SourceLoc Loc = {});
/// Splits `Boston, 1` at its commas.
std::vector<Name> parseSubscripts(std::string_view Written, SourceLoc Loc = {});

enum class Operator : uint8_t {
  Power,
  Multiply,
  Divide,
  /// `a // b`
  SafeDivide,
  Modulo,
  Add,
  Subtract,
  Less,
  LessEqual,
  Greater,
  GreaterEqual,
  Equal,
  NotEqual,
  And,
  Or,
};

enum class ExprKind : uint8_t {
  /// Value. `:NA:` is one too.
  Number,
  /// Path. A macro's `x$` keeps its `$`. Words that only spaces part are joined into one name.
  Name,
  /// Path(Operands...). `IF_THEN_ELSE(c, a, b)` and `IF THEN ELSE(c, a, b)` become an If instead.
  Call,
  /// `g[north](x)`: Operands[0], a Subscript, applied to the other operands.
  Apply,
  /// Operands[0][Operands[1], ...]. Operands[0] is a Name, a Subscript or a Transpose.
  Subscript,
  /// Operands[0]'
  Transpose,
  /// Of Operands[0]. A unary plus leaves no node.
  Negate,
  Not,
  /// Two or more Operands, combined from left to right by Operators, which has one entry fewer.
  /// There may be thousands. `a^b^c` is a Chain of `a` and `b^c`.
  Chain,
  /// Condition, then, else.
  If,
  /// `5, 10, 15`; only ever a whole equation.
  List,

  // The rest are only ever subscripts.

  /// `*`. For `*:Sub` and `Sub.*`, Path is Sub; otherwise it has no parts.
  Wildcard,
  /// Operands[0]:Operands[1]
  Range,
  /// `@n`, with n, from 1, in Value.
  Position,
};

struct Expr {
  ExprKind Kind = ExprKind::Number;
  /// All of its text; Path.Loc is that of the name alone.
  SourceLoc Loc;
  double Value = 0;
  QualifiedName Path;
  std::vector<Expr> Operands;
  std::vector<Operator> Operators;
};

/// Reports one error and gives nothing if the equation is malformed or blank.
std::optional<Expr> parseEquation(const Text &Equation, Dialect Rules, Diagnostics &Diags);

} // namespace xmilec::xmile

#endif
