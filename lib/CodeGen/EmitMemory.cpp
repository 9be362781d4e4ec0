//===- EmitMemory.cpp - Loads and stores of variables ---------------------===//

#include "Emitter.h"

namespace xmilec::codegen {

using ir::Op;

static constexpr llvm::Align OfDouble = llvm::Align::Constant<sizeof(double)>();

/// Of an element's first lane, or in a function of its own lane. Element may be a vector.
Value *Emitter::addressOf(const ir::Variable &Var, Value *Element) {
  if (Value *Home = Homes.lookup(&Var))
    return Home;
  int64_t Lanes = lanesOf(Var);
  int64_t Uniform = M.Slots.UniformCount;
  Value *Base =
      at(Slots, B.getInt64(Var.Varies ? Uniform + (Var.Slot - Uniform) * Lanes : Var.Slot));
  if (Lanes > 1 && OwnLane)
    Base = at(Base, B.CreateBinaryIntrinsic(llvm::Intrinsic::smax, OwnLane, B.getInt64(0)));
  if (Var.Axes.empty())
    return Base;
  return at(Base, Lanes > 1 ? emitBinary(Op::Mul, Element, B.getInt64(Lanes)) : Element);
}

Value *Emitter::loadElements(const ir::Variable &Var, Value *Element) {
  unsigned Lanes = OwnLane ? 1 : lanesOf(Var);
  Value *Address = addressOf(Var, Element);
  if (widthOf(Element) == 1)
    return B.CreateAlignedLoad(numberType(Lanes), Address, OfDouble, Var.Name);
  if (Lanes > 1)
    Address = at(Address, multiples(1, Lanes));
  return B.CreateMaskedGather(numberType(widthOf(Element)), Address, OfDouble);
}

/// How an index changes from one element of a vector to the next, if by a constant.
std::optional<int64_t> Emitter::strideOf(const Expr *Index) const {
  if (Elements == 1 || !(Index->FreeIndices >> VectorAxis & 1))
    return 0;
  if (Index->Kind == Op::Index)
    return 1;
  if (Index->Kind != Op::Add && Index->Kind != Op::Sub)
    return std::nullopt;
  std::optional<int64_t> Left = strideOf(Index->operand(0));
  std::optional<int64_t> Right = strideOf(Index->operand(1));
  if (!Left || !Right)
    return std::nullopt;
  return Index->Kind == Op::Add ? *Left + *Right : *Left - *Right;
}

/// For the first element of a vector, an index that has a stride.
Value *Emitter::emitFirst(const Expr *Index) {
  if (Elements == 1 || !(Index->FreeIndices >> VectorAxis & 1))
    return emit(Index);
  if (Index->Kind == Op::Index)
    return Bound[VectorAxis];
  Value *Left = emitFirst(Index->operand(0));
  return emitBinary(Index->Kind, Left, emitFirst(Index->operand(1)));
}

Value *Emitter::loadRun(const ir::Variable &Var, ElementRun Run) {
  if (Run.Stride == 0)
    return loadElements(Var, Run.First);
  if (Run.Stride == 1)
    return B.CreateAlignedLoad(numberType(Elements), addressOf(Var, Run.First), OfDouble, Var.Name);
  return loadElements(Var, emitBinary(Op::Add, Run.First, multiples(Run.Stride, Elements)));
}

void Emitter::addAxis(ElementRun &Run, int64_t Size, Value *First, int64_t Stride) {
  Value *Before = Run.First ? emitBinary(Op::Mul, Run.First, B.getInt64(Size)) : nullptr;
  Run.First = Before ? emitBinary(Op::Add, Before, First) : First;
  Run.Stride = Run.Stride * Size + Stride;
}

/// A subscript that is out of range is replaced by 0, and what that loads by the invalid value.
Value *Emitter::emitLoad(const Expr *Load) {
  const ir::Variable &Var = *Load->Var;
  if (Ranges.isOutOfBounds(Load))
    return number(M.InvalidIndexValue);
  if (Value *AtHand = Computed.lookup(&Var))
    return AtHand;
  if (Var.Axes.empty())
    return loadElements(Var, B.getInt64(0));
  ElementRun Run;
  Value *AllInRange = nullptr;
  auto IsSafe = [&](size_t Axis) {
    return ir::Range{0, Var.Axes[Axis]->Size}.contains(Ranges.of(Load->operand(Axis)));
  };
  bool HasStrides = true;
  for (size_t Axis = 0; Axis < Var.Axes.size(); ++Axis) {
    std::optional<int64_t> Stride = strideOf(Load->operand(Axis));
    HasStrides &= Stride == 0 || (Stride && IsSafe(Axis));
  }
  for (size_t Axis = 0; Axis < Load->Operands.size(); ++Axis) {
    const Expr *Subscript = Load->operand(Axis);
    int64_t Size = Load->Var->Axes[Axis]->Size;
    Value *Index = HasStrides ? emitFirst(Subscript) : emit(Subscript);
    if (!IsSafe(Axis)) {
      Value *InRange = emitBinary(Op::Less, Index, B.getInt64(Size));
      AllInRange = AllInRange ? emitBinary(Op::And, InRange, AllInRange) : InRange;
      Index = select(InRange, Index, B.getInt64(0));
    }
    addAxis(Run, Size, Index, HasStrides ? strideOf(Subscript).value_or(0) : 0);
  }
  Value *Loaded = loadRun(Var, Run);
  return AllInRange ? select(AllInRange, Loaded, number(M.InvalidIndexValue)) : Loaded;
}

/// The index of a table or container, kept inside its array whatever it is.
Value *Emitter::emitElement(const Expr *Index, int64_t Count) {
  if (Count == 1)
    return B.getInt64(0);
  Value *Element = emit(Index);
  if (ir::Range{0, Count}.contains(Ranges.of(Index)))
    return Element;
  Value *Last = widen(B.getInt64(Count - 1), widthOf(Element));
  Element = B.CreateBinaryIntrinsic(llvm::Intrinsic::smin, Element, Last);
  return B.CreateBinaryIntrinsic(llvm::Intrinsic::smax, Element,
                                 llvm::Constant::getNullValue(Element->getType()));
}

Emitter::ElementRun Emitter::ownElements() {
  ElementRun Run;
  const ir::Shape &Axes = Current->Target->Axes;
  for (unsigned Axis = 0; Axis < Axes.size(); ++Axis)
    addAxis(Run, Axes[Axis]->Size, Bound[Axis], Elements > 1 && Axis == VectorAxis);
  return Run.First ? Run : ElementRun{B.getInt64(0)};
}

Value *Emitter::emitOwnElement() {
  return loadRun(*Current->Target, ownElements());
}

void Emitter::emitStore(Value *Result) {
  const ir::Variable &Var = *Current->Target;
  ElementRun Run = ownElements();
  Result = widen(Result, std::max(Elements, lanesOf(Var)));
  if (Run.Stride <= 1) {
    B.CreateAlignedStore(Result, addressOf(Var, Run.First), OfDouble);
    return;
  }
  Value *Each = emitBinary(Op::Add, Run.First, multiples(Run.Stride, Elements));
  B.CreateMaskedScatter(Result, addressOf(Var, Each), OfDouble);
}

} // namespace xmilec::codegen
