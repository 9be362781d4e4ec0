//===- EmitLookup.cpp - Graphical functions -------------------------------===//
//
// Each computes abi::lookup, to the bit. A table that is compiled in is read without branches or
// gathers: its segment comes from a multiplication if the points are evenly spaced, else from
// counting comparisons, and in lanes its numbers come from permutes or blends. Any other table goes
// to the runtime.
//
//===----------------------------------------------------------------------===//

#include "Emitter.h"
#include "runtime/core/Lookup.h"

#include <llvm/Analysis/VectorUtils.h>
#include <llvm/IR/IntrinsicsX86.h>

#include <cmath>

namespace xmilec::codegen {

using ir::Op;

static constexpr int64_t MostPermuted = 16;
static constexpr int64_t MostBlended = 6;
static constexpr int64_t MostCounted = 6;

/// A factor for which `(x - X[0]) * factor` has the segment as its whole part, if there is one.
/// That is monotonic in x, so it is right everywhere if it is right on both sides of every point.
static std::optional<double> findEvenSpacing(const abi::Table &Points) {
  double First = Points.X[0];
  double Factor = static_cast<double>(Points.Count - 1) / (Points.X[Points.Count - 1] - First);
  for (int64_t I = 1; I < Points.Count; ++I) {
    auto Segment = static_cast<double>(I);
    if (std::floor((Points.X[I] - First) * Factor) != Segment ||
        std::floor((std::nextafter(Points.X[I], -HUGE_VAL) - First) * Factor) != Segment - 1)
      return std::nullopt;
  }
  return Points.Count > 3 ? std::optional(Factor) : std::nullopt;
}

Value *Emitter::emitLookup(const Expr *E) {
  const ir::Table &Table = *E->Points;
  Value *X = emit(E->operand(1));
  if (const ir::Table::Curve *Curve = Table.Settable ? nullptr : Table.curveAt(E->operand(0))) {
    std::vector<double> Slopes(Curve->X.size());
    abi::Table Points = abi::makeTable(Curve->Kind, Curve->X.data(), Curve->Y.data(), Slopes.data(),
                                       std::ssize(Slopes));
    if (Value *Y = Whole.Options.Optimise ? emitInlineLookup(Points, X) : nullptr)
      return Y;
  }
  Value *Which = emitBinary(Op::Add, emitElement(E->operand(0), std::ssize(Table.Curves)),
                            B.getInt64(Whole.FirstCurve.at(&Table)));
  Value *Tables = B.CreateLoad(B.getPtrTy(), field(Frame, offsetof(abi::Frame, Tables)));
  if (unsigned Width = widthOf(Which); Width > 1) {
    return inMemory({widen(X, Width)}, [&](Values Buffers, Value *) {
      B.CreateAlignedStore(Which, scratch(1, Width), llvm::Align(64));
      callExternal("xr_lookup_each", B.getVoidTy(),
                   {Tables, scratch(1, Width), Buffers[0], B.getInt64(Width)});
    });
  }
  Value *Points =
      B.CreateGEP(llvm::ArrayType::get(B.getInt8Ty(), sizeof(abi::Table)), Tables, Which);
  if (widthOf(X) == 1)
    return callExternal("xr_lookup", B.getDoubleTy(), {Points, X});
  return inMemory({X}, [&](Values Buffers, Value *Count) {
    callExternal(forLevel("xr_lookup_many"), B.getVoidTy(), {Points, Buffers[0], Count});
  });
}

/// Null if the runtime would be as quick.
Value *Emitter::emitInlineLookup(const abi::Table &Points, Value *X) {
  unsigned Width = widthOf(X);
  bool CanPermute = Kernel.Level == abi::CpuLevel::Avx512 && Width % 8 == 0;
  bool Blends = Width > 1 && (!CanPermute || Points.Count <= 2);
  if (Width == 1 ? Points.Count > 4 * Kernel.doublesInRegister() && !findEvenSpacing(Points)
                 : Points.Count > (Blends ? MostBlended : MostPermuted))
    return nullptr;
  Value *Segment = Blends ? nullptr : emitSegment(Points, X);
  auto Read = [&](const double *Column) {
    if (Segment)
      return pick({Column, static_cast<size_t>(Points.Count)}, Segment);
    Value *Chosen = number(Column[0]);
    for (int64_t I = 1; I < Points.Count; ++I)
      Chosen = select(emitBinary(Op::LessEqual, number(Points.X[I]), X), number(Column[I]), Chosen);
    return Chosen;
  };
  Value *Clamped = X;
  if (Points.Low > -HUGE_VAL)
    Clamped = emitBinary(Op::Min, emitBinary(Op::Max, X, number(Points.Low)), number(Points.High));
  Value *Beyond = emitBinary(Op::Sub, Clamped, Read(Points.X));
  Value *Rise = emitBinary(Op::Mul, Beyond, Read(Points.Slope));
  return emitBinary(Op::Add, Read(Points.Y), Rise);
}

Value *Emitter::emitSegment(const abi::Table &Points, Value *X) {
  llvm::ArrayRef<double> Xs(Points.X, Points.Count);
  llvm::Type *IndexType = X->getType()->getWithNewType(B.getInt64Ty());
  if (std::optional<double> Factor = findEvenSpacing(Points)) {
    // With X as the second operand, NaN gives the first point.
    Value *Inside = emitBinary(Op::Min, number(Xs.back()), emitBinary(Op::Max, number(Xs[0]), X));
    Value *Along = Xs[0] == 0 ? Inside : emitBinary(Op::Sub, Inside, number(Xs[0]));
    return B.CreateFPToSI(*Factor == 1 ? Along : emitBinary(Op::Mul, Along, number(*Factor)),
                          IndexType);
  }
  Value *Segment = llvm::Constant::getNullValue(IndexType);
  if (widthOf(X) == 1 && Xs.size() > 2) {
    std::vector<double> Later(Xs.begin() + 1, Xs.end());
    Later.resize(llvm::PowerOf2Ceil(Later.size()), NAN);
    Value *Passed =
        emitBinary(Op::LessEqual, llvm::ConstantDataVector::get(B.getContext(), Later), X);
    Value *Bits = B.CreateZExt(B.CreateBitCast(Passed, B.getIntNTy(Later.size())), IndexType);
    return B.CreateUnaryIntrinsic(llvm::Intrinsic::ctpop, Bits);
  }
  if (Points.Count <= MostCounted) {
    for (size_t I = 1; I < Xs.size(); ++I)
      Segment = select(emitBinary(Op::LessEqual, number(Xs[I]), X), B.getInt64(I), Segment);
    return Segment;
  }
  for (int64_t Left = Points.Count; Left > 1; Left -= Left / 2) {
    Value *Probe = emitBinary(Op::Add, Segment, B.getInt64(Left / 2));
    Value *There = Left == Points.Count ? number(Xs[Left / 2]) : pick(Xs, Probe);
    Segment = select(emitBinary(Op::LessEqual, There, X), Probe, Segment);
  }
  return Segment;
}

Value *Emitter::pick(llvm::ArrayRef<double> Numbers, Value *Index) {
  if (widthOf(Index) == 1)
    return B.CreateLoad(B.getDoubleTy(), at(constantArray(Numbers), Index));
  std::vector<double> Padded(Numbers.begin(), Numbers.end());
  Padded.resize(MostPermuted);
  Value *Low = llvm::ConstantDataVector::get(B.getContext(), llvm::ArrayRef(Padded).take_front(8));
  Value *High = llvm::ConstantDataVector::get(B.getContext(), llvm::ArrayRef(Padded).take_back(8));
  Values Registers;
  for (unsigned First = 0; First < widthOf(Index); First += 8) {
    Value *Eight = B.CreateShuffleVector(Index, llvm::createSequentialMask(First, 8, 0));
    Registers.push_back(
        Numbers.size() <= 8
            ? B.CreateIntrinsic(llvm::Intrinsic::x86_avx512_permvar_df_512, {}, {Low, Eight})
            : B.CreateIntrinsic(llvm::Intrinsic::x86_avx512_vpermi2var_pd_512, {},
                                {Low, Eight, High}));
  }
  return Registers.size() == 1 ? Registers[0] : llvm::concatenateVectors(B, Registers);
}

Value *Emitter::constantArray(llvm::ArrayRef<double> Numbers) {
  llvm::Constant *Data = llvm::ConstantDataArray::get(B.getContext(), Numbers);
  Value *&Array = ConstantArrays[Data];
  if (!Array)
    Array = new llvm::GlobalVariable(*Into->getParent(), Data->getType(), /*isConstant=*/true,
                                     llvm::GlobalValue::PrivateLinkage, Data, "points");
  return Array;
}

} // namespace xmilec::codegen
