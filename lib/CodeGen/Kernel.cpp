//===- Kernel.cpp - The functions of a kernel -----------------------------===//

#include "Kernel.h"
#include "Emitter.h"

namespace xmilec::codegen {

using ir::Phase;

static llvm::Function *declare(llvm::Module &Unit, const std::string &Name, bool TakesCount) {
  llvm::LLVMContext &Context = Unit.getContext();
  std::vector<llvm::Type *> Types{llvm::PointerType::getUnqual(Context)};
  if (TakesCount)
    Types.push_back(llvm::Type::getInt64Ty(Context));
  auto *Type = llvm::FunctionType::get(llvm::Type::getVoidTy(Context), Types, false);
  auto *Declared = llvm::cast<llvm::Function>(Unit.getOrInsertFunction(Name, Type).getCallee());
  Declared->setVisibility(llvm::GlobalValue::HiddenVisibility);
  Declared->setDoesNotThrow();
  return Declared;
}

llvm::Constant *declareEntry(llvm::Module &Unit, const KernelPlan &Kernel, std::string_view Entry) {
  return declare(Unit, Kernel.entryName(Entry), Entry == "run");
}

bool hasBlockFunctions(const Plan &Whole, Phase When) {
  return !Whole.StepIsSmall || (When != Phase::Evaluate && When != Phase::Advance);
}

void emitBlock(llvm::Module &Unit, const Plan &Whole, const KernelPlan &Kernel, Phase When,
               size_t Number) {
  Emitter Code(Whole, Kernel, declare(Unit, Kernel.blockName(When, Number), false));
  Code.emitBlock((*Whole.M.Order)[When][Number]);
  Code.emitReturn();
}

void emitEntries(llvm::Module &Unit, const Plan &Whole, const KernelPlan &Kernel) {
  for (Phase When :
       {Phase::Prepare, Phase::Initialize, Phase::Derive, Phase::Report, Phase::Rates}) {
    Emitter Code(Whole, Kernel, declare(Unit, Kernel.entryName(spelling(When)), false));
    Code.emitPhase(When);
    Code.emitReturn();
  }
  Emitter(Whole, Kernel, declare(Unit, Kernel.entryName("run"), true)).emitRun();
}

void Emitter::emitPhase(Phase When) {
  const std::vector<ir::Block> &Blocks = (*M.Order)[When];
  for (size_t I = 0; I < Blocks.size(); ++I) {
    if (hasBlockFunctions(Whole, When))
      B.CreateCall(declare(*Into->getParent(), Kernel.blockName(When, I), false), {Frame});
    else
      emitBlock(Blocks[I]);
  }
}

/// Returns each variable that was moved, with the address of its slot.
std::vector<std::pair<const ir::Variable *, Value *>> Emitter::moveStateToRegisters() {
  std::vector<std::pair<const ir::Variable *, Value *>> Moved;
  for (const ir::Variable *Var : findStepVariables(M)) {
    if (!Var->Axes.empty())
      continue;
    Moved.emplace_back(Var, addressOf(*Var, nullptr));
    Value *Before = loadElements(*Var, B.getInt64(0));
    Homes[Var] = allocate(Before->getType());
    B.CreateStore(Before, Homes[Var]);
  }
  return Moved;
}

void Emitter::emitRun() {
  Value *Count = Into->getArg(1);
  auto Moved = Whole.StepIsSmall ? moveStateToRegisters() : decltype(moveStateToRegisters())();
  Value *StepField = field(Frame, offsetof(abi::Frame, Step));
  Value *LastStep = B.CreateAdd(B.CreateLoad(B.getInt64Ty(), StepField), Count);
  llvm::BasicBlock *Head = llvm::BasicBlock::Create(B.getContext(), "step", Into);
  B.CreateBr(Head);
  B.SetInsertPoint(Head);
  emitIf(B.CreateICmpSGT(Count, B.getInt64(0)), [&] {
    emitPhase(Phase::Advance);
    B.CreateStore(B.CreateAdd(B.CreateLoad(B.getInt64Ty(), StepField), B.getInt64(1)), StepField);
  });
  emitPhase(Phase::Evaluate);
  Value *GoOn = B.CreateICmpSLT(B.CreateLoad(B.getInt64Ty(), StepField), LastStep);
  if (M.Alarm) {
    Value *Alarm = emitBinary(ir::Op::NotEqual, loadElements(*M.Alarm, B.getInt64(0)), number(0));
    GoOn = B.CreateAnd(GoOn, B.CreateNot(any(Alarm)));
  }
  llvm::BasicBlock *Done = llvm::BasicBlock::Create(B.getContext(), "done", Into);
  B.CreateCondBr(GoOn, Head, Done);
  B.SetInsertPoint(Done);
  for (auto [Var, Slot] : Moved)
    if (Var->isState() || (Var->Kind == ir::VariableKind::Aux && Var->When == Phase::Evaluate))
      B.CreateAlignedStore(loadElements(*Var, B.getInt64(0)), Slot, llvm::Align(sizeof(double)));
  emitReturn();
}

} // namespace xmilec::codegen
