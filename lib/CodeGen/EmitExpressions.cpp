//===- EmitExpressions.cpp - Arithmetic, choices and reductions -----------===//

#include "Emitter.h"

#include <utility>

namespace xmilec::codegen {

using ir::Op;

/// The cost of an arm from which a branch around it pays: when all lanes agree, and when they may
/// not.
static constexpr double WorthABranch = 16;
static constexpr double WorthATestOfLanes = 40;

void Emitter::countUses(const Expr *Body) {
  Uses.clear();
  Nodes.walk(Body, [&](const Expr *E) {
    for (const Expr *Operand : E->Operands)
      ++Uses[Operand];
    return true;
  });
}

Value *Emitter::emitBody(const Expr *Body) {
  countUses(Body);
  return emit(Body);
}

Value *Emitter::emit(const Expr *E) {
  if (Value *Earlier = Known.lookup(E))
    return Earlier;
  Value *Result = compute(E);
  // Loading again is no dearer than reloading a spilled register.
  if (!E->isConstant() && (E->Kind != Op::Load || !E->Operands.empty())) {
    Known[E] = Result;
    Learnt.push_back(E);
    if (E->FreeIndices)
      Open.push_back(E);
  }
  return Result;
}

Value *Emitter::compute(const Expr *E) {
  switch (E->Kind) {
  case Op::Load:
    return emitLoad(E);
  case Op::Select:
    return emitSelect(E);
  case Op::Lookup:
    return emitLookup(E);
  case Op::Runtime:
    return emitRuntime(E);
  case Op::Call:
    return emitCall(E);
  default:
    break;
  }
  if (E->isReduction() && E->integer() == 0)
    return number(identityOf(E->Kind));
  if (E->isReduction())
    return emitOver(E, [&](Value *) { return emit(E->operand(0)); });
  if (E->Operands.empty())
    return emitLeaf(E);
  Value *First = emit(E->operand(0));
  if (E->Operands.size() == 1)
    return emitUnary(E->Kind, First);
  return emitBinary(E->Kind, First, emit(E->operand(1)));
}

Value *Emitter::emitLeaf(const Expr *E) {
  switch (E->Kind) {
  case Op::Index:
    if (Elements > 1 && E->Binder == VectorAxis)
      return B.CreateAdd(widen(Bound[E->Binder], Elements), multiples(1, Elements));
    return Bound[E->Binder];
  case Op::Argument:
    return Arguments[E->Binder];
  case Op::StepCount:
    return B.CreateSIToFP(B.CreateLoad(B.getInt64Ty(), field(Frame, offsetof(abi::Frame, Step))),
                          B.getDoubleTy());
  case Op::StageFraction:
    return B.CreateLoad(B.getDoubleTy(), field(Frame, offsetof(abi::Frame, Fraction)));
  case Op::Integrated:
    return emitOwnElement();
  default:
    break;
  }
  if (E->Result == ir::Type::Index)
    return B.getInt64(E->integer());
  return E->Result == ir::Type::Truth ? B.getInt1(E->Value != 0) : number(E->Value);
}

Value *Emitter::emitUnary(Op Kind, Value *X) {
  unsigned Width = widthOf(X);
  switch (Kind) {
  case Op::Neg:
    return B.CreateFNeg(X);
  case Op::Abs:
    return B.CreateUnaryIntrinsic(llvm::Intrinsic::fabs, X);
  case Op::Floor:
    return B.CreateUnaryIntrinsic(llvm::Intrinsic::floor, X);
  case Op::Sqrt:
    return B.CreateUnaryIntrinsic(llvm::Intrinsic::sqrt, X);
  case Op::Not:
    return B.CreateNot(X);
  case Op::ToNumber:
    return B.CreateSIToFP(X, numberType(Width));
  case Op::ToIndex: {
    Value *Fits = emitBinary(Op::LessEqual, emitUnary(Op::Abs, X), number(ir::LargestIndex));
    Value *Whole32 = B.CreateFPToSI(select(Fits, emitUnary(Op::Floor, X), number(-1)),
                                    X->getType()->getWithNewType(B.getInt32Ty()));
    return B.CreateSExt(Whole32, X->getType()->getWithNewType(B.getInt64Ty()));
  }
  default:
    return emitMaths(Kind, {X});
  }
}

Value *Emitter::emitBinary(Op Kind, Value *X, Value *Y) {
  unsigned Width = std::max(widthOf(X), widthOf(Y));
  X = widen(X, Width);
  Y = widen(Y, Width);
  bool OnIndices = X->getType()->isIntOrIntVectorTy();
  // clang-format off
  switch (Kind) {
  case Op::Add: return OnIndices ? B.CreateAdd(X, Y) : B.CreateFAdd(X, Y);
  case Op::Sub: return OnIndices ? B.CreateSub(X, Y) : B.CreateFSub(X, Y);
  case Op::Mul: return OnIndices ? B.CreateMul(X, Y) : B.CreateFMul(X, Y);
  case Op::Div: return B.CreateFDiv(X, Y);
  case Op::Min: return B.CreateSelect(B.CreateFCmpOLT(Y, X), Y, X);
  case Op::Max: return B.CreateSelect(B.CreateFCmpOGT(Y, X), Y, X);
  case Op::Less: return OnIndices ? B.CreateICmpULT(X, Y) : B.CreateFCmpOLT(X, Y);
  case Op::LessEqual: return B.CreateFCmpOLE(X, Y);
  case Op::Equal: return B.CreateFCmpOEQ(X, Y);
  case Op::NotEqual: return B.CreateFCmpUNE(X, Y);
  case Op::And: return B.CreateAnd(X, Y);
  case Op::Or: return B.CreateOr(X, Y);
  default: return emitMaths(Kind, {X, Y});
  }
  // clang-format on
}

Value *Emitter::emitSelect(const Expr *E) {
  Value *Condition = emit(E->operand(0));
  Value *Then = emitArm(E->operand(1), Condition, false);
  return select(Condition, Then, emitArm(E->operand(2), Condition, true));
}

Value *Emitter::emitArm(const Expr *Arm, Value *Condition, bool Negate) {
  double Threshold = widthOf(Condition) == 1 ? WorthABranch : WorthATestOfLanes;
  bool MustBranch = HasCall(Arm);
  if (!MustBranch && (!Whole.Options.Optimise || Cost(Arm) < Threshold))
    return emit(Arm);
  if (prepareArm(Arm) < Threshold && !MustBranch)
    return emit(Arm);
  Value *Taken = Negate ? B.CreateNot(Condition) : Condition;
  Value *Outer = Active;
  if (widthOf(Taken) > 1)
    Active = Taken = Outer ? B.CreateAnd(Outer, Taken) : Taken;
  Value *Result = computeIf(any(Taken), [&] { return emit(Arm); });
  Active = Outer;
  return Result;
}

/// Computes ahead of a branch what the arm shares with the rest of its equation, so that no node is
/// written twice. Returns the cost of what is left.
double Emitter::prepareArm(const Expr *E) {
  if (Known.contains(E) || E->Operands.empty())
    return 0;
  if (Uses.lookup(E) > 1 && E->Kind != Op::Pack) {
    if (!HasCall(E))
      emit(E);
    return 0;
  }
  if (E->bindsIndex())
    return Cost(E);
  double Left = ownCost(E);
  for (const Expr *Operand : E->Operands)
    Left += prepareArm(Operand);
  return Left;
}

Value *Emitter::emitOver(const Expr *Binding, llvm::function_ref<Value *(Value *)> Body) {
  unsigned Binder = Binding->Binder;
  Value *Outer = Bound[Binder];
  ir::Range OuterRange = std::exchange(Ranges[Binder], {0, Binding->integer()});
  // If the index hides another of its number, what is known of that one is put aside.
  llvm::DenseMap<const Expr *, Value *> Hidden;
  if (Outer)
    Hidden.swap(Known);
  auto Trip = [&](Value *Index) { return Body(Bound[Binder] = Index); };
  Value *Total = emitLoop(0, Binding->integer(), 1, Trip, Binding->Kind);
  if (Outer)
    Hidden.swap(Known);
  Bound[Binder] = Outer;
  Ranges[Binder] = OuterRange;
  return Total;
}

/// The most lanes that a value can have, known before it is emitted.
unsigned Emitter::widthOf(const Expr *E) {
  if (Elements > 1)
    return E->FreeIndices >> VectorAxis & 1 ? Elements : 1;
  if (Kernel.Width == 1 || OwnLane)
    return 1;
  bool Varies = false;
  NodesAndCallees.walk(E, [&](const Expr *Node) {
    Varies |= Node->Var && Node->Var->Varies;
    return !Varies;
  });
  return Varies ? Kernel.Width : 1;
}

} // namespace xmilec::codegen
