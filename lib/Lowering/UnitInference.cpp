//===- UnitInference.cpp - Finds the units of an expression ---------------===//

#include "UnitInference.h"

#include <algorithm>

namespace xmilec::units {
namespace {

using xmile::Expr;
using xmile::ExprKind;
using xmile::Operator;

/// A letter for each argument, of which the last repeats, then `>` and one for the result.
///
///   x  any units, the same for every x     t  time        1  dimensionless
///   _  anything, or not known              r  1/time      n  a plain number
///   f  x/time                              a  x*time
///
/// A builtin that is not listed gives a result of unknown units.
constexpr std::pair<std::string_view, std::string_view> Signatures[] = {
    {" abs int integer round min max mean sum stddev modulo mod init previous endval maxsoft "
     "minsoft ",
     "x>x"},
    {" exp ln log10 sin cos tan arcsin arccos arctan sinh cosh tanh gammaln factorial combinations "
     "permutations ",
     "1>n"},
    {" pi inf nan isnan size rank runcount montecarlo ", "_>n"},
    {" time dt starttime stoptime initial_time final_time time_step ", "_>t"},
    {" smth1 smth3 smooth smoothi smooth3 smooth3i delay delay1 delay3 delay1i delay3i ", "xtx>x"},
    {" smthn delayn ", "xt1x>x"},
    {" step sinwave coswave runmean runmin runmax agecount ", "xt>x"},
    {" history ", "xt_>x"},
    {" ramp runcum ", "xt>a"},
    {" pulse ", "xt>f"},
    {" pulse_train ", "t>n"},
    {" trend ", "xtr>r"},
    {" forcst ", "xttr>x"},
    {" random uniform random_uniform normal lognormal logistic ", "xx_>x"},
    {" triangular ", "xxx_>x"},
    {" exprnd poisson interpolate percentile vector_elm_map ", "x_>x"},
    {" expbound logisticbound ", "xx_>x"},
    {" allocate ", "x_x_>x"},
    {" integ ", "fx>x"},
};

std::string_view findSignature(const xmile::QualifiedName &Path) {
  std::string Word = ' ' + Path.Parts.back().Key + ' ';
  for (auto [Builtins, Signature] : Signatures)
    if (Builtins.find(Word) != Builtins.npos)
      return Signature;
  return {};
}

bool isSum(const Expr &Node) {
  return Node.Kind == ExprKind::Chain &&
         std::all_of(Node.Operators.begin(), Node.Operators.end(), [](Operator Which) {
           return Which == Operator::Add || Which == Operator::Subtract;
         });
}

std::string describe(const Quantity &Found) {
  return (Found.Measure.matches({}) ? "" : "in ") + Found.Measure.spelling();
}

} // namespace

Quantity Quantity::times(const Quantity &Other, double OtherPower) const {
  if (isUnknown() || Other.isUnknown())
    return {};
  if (isKnown() || Other.isKnown())
    return of(Measure.times(Other.Measure, OtherPower));
  if (!Value || !Other.Value)
    return number();
  return number(OtherPower < 0 ? *Value / *Other.Value : *Value * *Other.Value);
}

void Inference::compare(const Expr &Term, const Quantity &Found, const Quantity &Wanted,
                        const std::string &Reason) {
  if (Found.isKnown() && Wanted.isKnown() && !Found.Measure.matches(Wanted.Measure))
    Names.report(Term.Loc, "units do not fit: " + Names.quote(Term) + " is " + describe(Found) +
                               ", but " + Reason + ' ' + describe(Wanted));
}

void Inference::agree(Agreement &Terms, const Expr &Term, const Quantity &Found) {
  if (Terms.Witness) {
    compare(Term, Found, Terms.Result, Names.quote(*Terms.Witness) + " is");
  } else if (Found.isKnown()) {
    Terms = {Found, &Term};
  } else if (Found.isUnknown()) {
    Terms.Result = {};
  }
}

void Inference::expect(const Expr &Node, const Quantity &Wanted, const std::string &Reason) {
  bool IsChoice = Node.Kind == ExprKind::If;
  if (!Wanted.isKnown() || !(IsChoice || isSum(Node) || Node.Kind == ExprKind::List))
    return compare(Node, infer(Node), Wanted, Reason);
  if (IsChoice)
    infer(Node.Operands[0]);
  for (size_t I = IsChoice; I < Node.Operands.size(); ++I)
    expect(Node.Operands[I], Wanted, Reason);
}

Quantity Inference::infer(const Expr &Node) {
  switch (Node.Kind) {
  case ExprKind::Number:
    return Quantity::number(Node.Value);
  case ExprKind::Name:
    if (std::optional<Quantity> Found = Names.variable(Node.Path))
      return *Found;
    return inferCall(Node);
  case ExprKind::Call:
    return inferCall(Node);
  case ExprKind::Apply:
  case ExprKind::Subscript:
  case ExprKind::Transpose:
    return infer(Node.Operands[0]);
  case ExprKind::Negate:
    return infer(Node.Operands[0]).times(Quantity::number(-1));
  case ExprKind::Not:
    infer(Node.Operands[0]);
    return Quantity::number();
  case ExprKind::Chain:
    return inferChain(Node);
  case ExprKind::If:
  case ExprKind::List: {
    Agreement Terms;
    for (const Expr &Operand : Node.Operands) {
      Quantity Found = infer(Operand);
      if (Node.Kind == ExprKind::List || &Operand != &Node.Operands[0])
        agree(Terms, Operand, Found);
    }
    return Terms.Result;
  }
  default:
    return {};
  }
}

Quantity Inference::inferChain(const Expr &Chain) {
  auto IsProduct = [](Operator Which) {
    return Which == Operator::Multiply || Which == Operator::Divide ||
           Which == Operator::SafeDivide;
  };
  Operator First = Chain.Operators[0];
  if (First == Operator::Power) {
    Quantity Exponent = infer(Chain.Operands[1]);
    compare(Chain.Operands[1], Exponent, Quantity::of(Unit()), "an exponent must be");
    return inferPower(Chain.Operands[0], infer(Chain.Operands[0]), Exponent);
  }
  if (std::any_of(Chain.Operators.begin(), Chain.Operators.end(), IsProduct))
    return inferProduct(Chain);
  Agreement Terms;
  for (const Expr &Operand : Chain.Operands) {
    Quantity Found = infer(Operand);
    if (First != Operator::And && First != Operator::Or)
      agree(Terms, Operand, Found);
  }
  bool IsTruth = First != Operator::Add && First != Operator::Subtract && First != Operator::Modulo;
  return IsTruth ? Quantity::number() : Terms.Result;
}

Quantity Inference::inferProduct(const Expr &Chain) {
  Quantity Result = infer(Chain.Operands[0]);
  for (size_t I = 1; I < Chain.Operands.size(); ++I) {
    Quantity Factor = infer(Chain.Operands[I]);
    if (Chain.Operators[I - 1] == Operator::Modulo) {
      compare(Chain.Operands[I], Factor, Result, "what it divides is");
      Result.Value.reset();
    } else {
      Result = Result.times(Factor, Chain.Operators[I - 1] == Operator::Multiply ? 1 : -1);
    }
  }
  return Result;
}

Quantity Inference::inferPower(const Expr &Base, const Quantity &Raised, const Quantity &Exponent) {
  if (!Raised.isKnown())
    return {Raised.State};
  if (Exponent.Value)
    return Quantity::of(Raised.Measure.raised(*Exponent.Value));
  compare(Base, Raised, Quantity::of(Unit()), "what is raised to a variable power must be");
  return Raised.Measure.matches({}) ? Raised : Quantity();
}

Quantity Inference::inferCall(const Expr &Call) {
  std::vector<Quantity> Arguments;
  for (const Expr &Operand : Call.Operands)
    Arguments.push_back(infer(Operand));
  if (std::optional<Quantity> Result = Names.callMacro(Call, Arguments))
    return *Result;
  const std::string &Key = Call.Path.Parts.back().Key;
  size_t Count = Arguments.size();
  if (Key == "sqrt" && Count == 1)
    return inferPower(Call.Operands[0], Arguments[0], Quantity::number(0.5));
  if (Key == "pow" && Count == 2)
    return inferPower(Call.Operands[0], Arguments[0], Arguments[1]);
  if (Key == "lookup" && Count == 2)
    return Arguments[0];
  if ((Key == "safediv" || Key == "xidz" || Key == "zidz") && Count >= 2) {
    Quantity Quotient = Arguments[0].times(Arguments[1], -1);
    if (Count > 2)
      compare(Call.Operands[2], Arguments[2], Quotient, "the quotient is");
    return Quotient;
  }
  if (std::string_view Signature = findSignature(Call.Path); !Signature.empty())
    return applySignature(Signature, Call, Arguments);
  // A graphical function, or an array with a flat index.
  return Names.variable(Call.Path).value_or(Quantity());
}

Quantity Inference::applySignature(std::string_view Signature, const Expr &Call,
                                   std::span<const Quantity> Arguments) {
  Quantity Rate = Quantity::number().times(Time, -1);
  Agreement Terms;
  for (size_t I = 0; I < Arguments.size(); ++I) {
    char Letter = Signature[std::min(I, Signature.size() - 3)];
    const Expr &Term = Call.Operands[I];
    std::string Place =
        "argument " + std::to_string(I + 1) + " of " + Call.Path.spelling() + " must be";
    if (Letter == 'x')
      agree(Terms, Term, Arguments[I]);
    else if (Letter == 'f')
      Terms.Result = Arguments[I].isKnown() ? Arguments[I].times(Time) : Quantity();
    else if (Letter != '_')
      compare(Term, Arguments[I],
              Letter == 't'   ? Time
              : Letter == 'r' ? Rate
                              : Quantity::of(Unit()),
              Place);
  }
  switch (Signature.back()) {
  case 'x':
    return Terms.Result;
  case 't':
    return Time;
  case 'r':
    return Rate;
  case 'n':
    return Quantity::number();
  default:
    // A number as the height of a pulse or the slope of a ramp has whatever units it needs.
    return Terms.Result.isKnown() ? Terms.Result.times(Time, Signature.back() == 'a' ? 1 : -1)
                                  : Quantity();
  }
}

} // namespace xmilec::units
