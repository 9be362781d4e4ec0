//===- Parser.cpp - Parses an equation by precedence climbing -------------===//

#include "Lexer.h"
#include "runtime/data/Text.h"
#include "xmilec/Support/Diagnostics.h"

#include <algorithm>
#include <cmath>

namespace xmilec::xmile {
namespace {

enum Precedence { Disjunction, Conjunction, Equality, Relation, Sum, Product, Exponent };

Precedence precedenceOf(Operator Which, Dialect Rules) {
  switch (Which) {
  case Operator::Or:
    return Disjunction;
  case Operator::And:
    return Conjunction;
  case Operator::Equal:
  case Operator::NotEqual:
    return Equality;
  case Operator::Add:
  case Operator::Subtract:
    return Sum;
  case Operator::Modulo:
    return Rules == Dialect::Stella ? Sum : Product;
  case Operator::Multiply:
  case Operator::Divide:
  case Operator::SafeDivide:
    return Product;
  case Operator::Power:
    return Exponent;
  default:
    return Relation;
  }
}

unsigned heightOf(const Expr &Node) {
  unsigned Height = 0;
  for (const Expr &Operand : Node.Operands)
    Height = std::max(Height, heightOf(Operand));
  return Height + 1;
}

class Parser {
public:
  Parser(std::string_view Source, const TextLocator &Locator, Dialect Rules)
      : Source(Source), Locator(Locator), Tokens(Source, Locator), Rules(Rules) {}

  Expr parseAll() {
    advance();
    if (is(TokenKind::End))
      fail("the equation is empty");
    size_t Begin = Current.Begin;
    Expr Result = parseExpression();
    if (is(TokenKind::Comma) || is(TokenKind::Semicolon))
      Result = parseList(std::move(Result), Begin);
    if (is(TokenKind::CloseParen) || is(TokenKind::CloseBracket))
      fail(spelling() + " closes nothing");
    if (!is(TokenKind::End))
      failExpecting("an operator");
    if (heightOf(Result) > MaxEquationDepth)
      throw tooDeep(Begin);
    return Result;
  }

private:
  void advance() {
    LastEnd = Current.End;
    Current = Tokens.next();
  }

  bool is(TokenKind Kind) const { return Current.Kind == Kind; }
  bool is(Operator Which) const { return is(TokenKind::Binary) && Current.Which == Which; }

  template <class Kind> bool accept(Kind Wanted) {
    if (!is(Wanted))
      return false;
    advance();
    return true;
  }

  void expect(TokenKind Kind, const char *What) {
    if (!accept(Kind))
      failExpecting(What);
  }

  std::string spelling() const {
    return data::quote(Source.substr(Current.Begin, Current.End - Current.Begin));
  }

  [[noreturn]] void fail(std::string Message) const {
    throw SyntaxError{Current.Begin, Current.End, std::move(Message)};
  }

  [[noreturn]] void failExpecting(const std::string &What) const {
    fail("expected " + What +
         (is(TokenKind::End) ? " at the end of the equation" : " before " + spelling()));
  }

  static SyntaxError tooDeep(size_t At) {
    return {At, At + 1,
            "the equation is nested too deeply: the limit is " + std::to_string(MaxEquationDepth) +
                " levels"};
  }

  /// Callers restore Depth when they have finished the level.
  void descend() {
    if (++Depth > MaxEquationDepth)
      throw tooDeep(Current.Begin);
  }

  static Expr wrap(ExprKind Kind, Expr Operand) {
    Expr Node{Kind};
    Node.Operands.push_back(std::move(Operand));
    return Node;
  }

  Expr finish(Expr Node, size_t Begin) const {
    Node.Loc = Locator(Begin, LastEnd);
    return Node;
  }

  Expr parseList(Expr First, size_t Begin) {
    Expr List = wrap(ExprKind::List, std::move(First));
    while ((accept(TokenKind::Comma) || accept(TokenKind::Semicolon)) && !is(TokenKind::End))
      List.Operands.push_back(parseExpression());
    return finish(std::move(List), Begin);
  }

  Expr parseExpression(int Lowest = Disjunction) {
    size_t Begin = Current.Begin;
    Expr Left = parseUnary();
    while (is(TokenKind::Binary) && precedenceOf(Current.Which, Rules) >= Lowest) {
      Precedence Level = precedenceOf(Current.Which, Rules);
      Left = wrap(ExprKind::Chain, std::move(Left));
      while (is(TokenKind::Binary) && precedenceOf(Current.Which, Rules) == Level) {
        Left.Operators.push_back(Current.Which);
        advance();
        Left.Operands.push_back(parseExpression(Level + 1));
      }
      Left.Loc = Locator(Begin, LastEnd);
    }
    return Left;
  }

  Expr parseUnary() {
    descend();
    size_t Begin = Current.Begin;
    Expr Result;
    if (accept(Operator::Add))
      Result = parseUnary();
    else if (accept(Operator::Subtract))
      Result = finish(wrap(ExprKind::Negate, parseUnary()), Begin);
    else if (accept(TokenKind::Not))
      Result = finish(wrap(ExprKind::Not, parseUnary()), Begin);
    else if (accept(TokenKind::LooseNot))
      Result = finish(wrap(ExprKind::Not, parseExpression(Equality)), Begin);
    else
      Result = parsePower();
    --Depth;
    return Result;
  }

  Expr parsePower() {
    size_t Begin = Current.Begin;
    Expr Base = parsePostfix();
    if (!accept(Operator::Power))
      return Base;
    Expr Power = wrap(ExprKind::Chain, std::move(Base));
    Power.Operators.push_back(Operator::Power);
    Power.Operands.push_back(parseUnary());
    return finish(std::move(Power), Begin);
  }

  Expr parsePostfix() {
    size_t Begin = Current.Begin;
    unsigned OuterDepth = Depth;
    for (Expr Node = parsePrimary();; descend()) {
      bool IsSubscript = Node.Kind == ExprKind::Subscript;
      bool IsArray = IsSubscript || Node.Kind == ExprKind::Name || Node.Kind == ExprKind::Transpose;
      if (accept(TokenKind::Apostrophe)) {
        Node = wrap(ExprKind::Transpose, std::move(Node));
      } else if (IsArray && accept(TokenKind::OpenBracket)) {
        Node = wrap(ExprKind::Subscript, std::move(Node));
        do
          Node.Operands.push_back(parseSubscript());
        while (accept(TokenKind::Comma));
        expect(TokenKind::CloseBracket, "',' or ']'");
      } else if (IsSubscript && accept(TokenKind::OpenParen)) {
        Node = wrap(ExprKind::Apply, std::move(Node));
        parseArguments(Node);
      } else {
        Depth = OuterDepth;
        return Node;
      }
      Node.Loc = Locator(Begin, LastEnd);
    }
  }

  Expr parseSubscript() {
    size_t Begin = Current.Begin;
    bool IsStar = accept(Operator::Multiply);
    if (IsStar || is(TokenKind::NamedWildcard)) {
      Expr Wildcard{ExprKind::Wildcard};
      if (!IsStar || accept(TokenKind::Colon)) {
        if (IsStar && !is(TokenKind::Name))
          failExpecting("the name of a dimension");
        Wildcard.Path = std::move(Current.Path);
        advance();
      }
      return finish(std::move(Wildcard), Begin);
    }
    if (accept(TokenKind::At)) {
      if (!is(TokenKind::Number) || Current.Value < 1 || Current.Value != std::floor(Current.Value))
        fail("'@' needs the position of a dimension, counted from 1");
      Expr Position{ExprKind::Position, {}, Current.Value};
      advance();
      return finish(std::move(Position), Begin);
    }
    Expr First = parseExpression();
    if (!accept(TokenKind::Colon))
      return First;
    Expr Range = wrap(ExprKind::Range, std::move(First));
    Range.Operands.push_back(parseExpression());
    return finish(std::move(Range), Begin);
  }

  void parseArguments(Expr &Call) {
    if (accept(TokenKind::CloseParen))
      return;
    do
      Call.Operands.push_back(parseExpression());
    while (accept(TokenKind::Comma));
    expect(TokenKind::CloseParen, "',' or ')'");
  }

  Expr parsePrimary() {
    size_t Begin = Current.Begin;
    if (is(TokenKind::Number)) {
      Expr Number{ExprKind::Number, {}, Current.Value};
      advance();
      return finish(std::move(Number), Begin);
    }
    if (accept(TokenKind::OpenParen)) {
      Expr Inner = parseExpression();
      expect(TokenKind::CloseParen, "')'");
      return Inner;
    }
    if (accept(TokenKind::If))
      return parseIf(Begin);
    // Where no operator can stand, MOD is a function or a variable.
    if (is(Operator::Modulo)) {
      SourceLoc Loc = Locator(Begin, Current.End);
      Current.Path = {{makeName("MOD", Loc)}, false, Loc};
    } else if (!is(TokenKind::Name)) {
      failExpecting("a value");
    }
    return parseNameOrCall();
  }

  Expr parseNameOrCall() {
    size_t Begin = Current.Begin;
    Expr Node{ExprKind::Name};
    Node.Path = std::move(Current.Path);
    advance();
    if (accept(TokenKind::OpenParen)) {
      if (Node.Path.isSimple() && Node.Path.Parts[0].Key == "if_then_else")
        return parseIfFunction(Begin);
      Node.Kind = ExprKind::Call;
      parseArguments(Node);
    }
    return finish(std::move(Node), Begin);
  }

  Expr parseIf(size_t Begin) {
    if (accept(TokenKind::Then)) {
      expect(TokenKind::Else, "a condition between IF and THEN, or ELSE");
      expect(TokenKind::OpenParen, "'('");
      return parseIfFunction(Begin);
    }
    Expr Choice = wrap(ExprKind::If, parseExpression());
    expect(TokenKind::Then, "THEN");
    Choice.Operands.push_back(parseExpression());
    expect(TokenKind::Else, "ELSE");
    Choice.Operands.push_back(parseExpression());
    return finish(std::move(Choice), Begin);
  }

  Expr parseIfFunction(size_t Begin) {
    Expr Choice{ExprKind::If};
    parseArguments(Choice);
    if (Choice.Operands.size() != 3)
      throw SyntaxError{Begin, LastEnd,
                        "IF_THEN_ELSE takes 3 arguments, not " +
                            std::to_string(Choice.Operands.size())};
    return finish(std::move(Choice), Begin);
  }

  std::string_view Source;
  const TextLocator &Locator;
  Lexer Tokens;
  Dialect Rules;
  Token Current;
  size_t LastEnd = 0;
  unsigned Depth = 0;
};

} // namespace

std::optional<Expr> parseEquation(const Text &Equation, Dialect Rules, Diagnostics &Diags) {
  TextLocator Locator(Equation, Diags.sources());
  try {
    return Parser(Equation.Value, Locator, Rules).parseAll();
  } catch (const SyntaxError &Error) {
    Diags.error(Locator(Error.Begin, Error.End), Error.Message);
    return std::nullopt;
  }
}

} // namespace xmilec::xmile
