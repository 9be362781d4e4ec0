//===- Expr.cpp - The names and signatures of expressions -----------------===//

#include "xmilec/IR/Expr.h"
#include "xmilec/IR/Schedule.h"

#include <cmath>

namespace xmilec::ir {

std::string_view spelling(Op Kind) {
  static constexpr std::string_view Spellings[] = {
#define IR_OP(Name, Spelling, Signature) Spelling,
#include "xmilec/IR/Ops.def"
  };
  return Spellings[static_cast<size_t>(Kind)];
}

std::string_view signature(Op Kind) {
  static constexpr std::string_view Signatures[] = {
#define IR_OP(Name, Spelling, Signature) Signature,
#include "xmilec/IR/Ops.def"
  };
  return Signatures[static_cast<size_t>(Kind)];
}

std::string_view spelling(Operation Which) {
  static constexpr std::string_view Spellings[] = {
#define XR_OPERATION(Name, Symbol, Subject) #Symbol,
#include "runtime/core/Operations.def"
  };
  return Spellings[static_cast<size_t>(Which)];
}

OperationSubject subject(Operation Which) {
  static constexpr OperationSubject Subjects[] = {
#define XR_OPERATION(Name, Symbol, Subject) OperationSubject::Subject,
#include "runtime/core/Operations.def"
  };
  return Subjects[static_cast<size_t>(Which)];
}

double identityOf(Op Reduction) {
  static constexpr double Identities[] = {0, 1, HUGE_VAL, -HUGE_VAL};
  return Identities[static_cast<size_t>(Reduction) - static_cast<size_t>(Op::Sum)];
}

Op combinerOf(Op Reduction) {
  static constexpr Op Combiners[] = {Op::Add, Op::Mul, Op::Min, Op::Max};
  return Combiners[static_cast<size_t>(Reduction) - static_cast<size_t>(Op::Sum)];
}

bool isSerial(const Expr *E) {
  return E->Kind == Op::Call || (E->Kind == Op::Runtime && (E->Var || E->Points));
}

std::string_view spelling(Phase When) {
  static constexpr std::string_view Spellings[] = {"prepare", "initialize", "derive", "evaluate",
                                                   "report",  "rates",      "advance"};
  return Spellings[static_cast<size_t>(When)];
}

} // namespace xmilec::ir
