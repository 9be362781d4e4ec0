//===- Api.cpp - The C API under a model's own prefix ---------------------===//

#include "Kernel.h"

#include <llvm/IR/IRBuilder.h>
#include <llvm/IR/Module.h>

namespace xmilec::codegen {

static llvm::Type *typeFor(char Letter, llvm::IRBuilder<> &B) {
  switch (Letter) {
  case 'v':
    return B.getVoidTy();
  case 'i':
    return B.getInt32Ty();
  case 'l':
    return B.getInt64Ty();
  case 'd':
    return B.getDoubleTy();
  default:
    return B.getPtrTy();
  }
}

/// Model is null if the runtime's function does not take it.
static void emitWrapper(llvm::Module &Unit, const std::string &Prefix, const std::string &Name,
                        std::string_view Signature, llvm::Constant *Model) {
  llvm::IRBuilder<> B(Unit.getContext());
  llvm::Type *Result = typeFor(Signature[0], B);
  std::vector<llvm::Type *> Types;
  for (char Letter : Signature.substr(2))
    Types.push_back(typeFor(Letter, B));
  llvm::Function *Wrapper =
      llvm::Function::Create(llvm::FunctionType::get(Result, Types, false),
                             llvm::GlobalValue::ExternalLinkage, Prefix + "_" + Name, Unit);
  Wrapper->addFnAttr("target-cpu", "x86-64");
  Wrapper->addFnAttr("target-features", "");
  std::vector<llvm::Value *> Arguments;
  if (Model) {
    Arguments.push_back(Model);
    Types.insert(Types.begin(), B.getPtrTy());
  }
  for (llvm::Argument &Argument : Wrapper->args())
    Arguments.push_back(&Argument);
  B.SetInsertPoint(llvm::BasicBlock::Create(Unit.getContext(), "", Wrapper));
  llvm::CallInst *Call = B.CreateCall(
      Unit.getOrInsertFunction("xr_api_" + Name, llvm::FunctionType::get(Result, Types, false)),
      Arguments);
  Call->setTailCall();
  B.CreateRet(Result->isVoidTy() ? nullptr : Call);
}

void emitApi(llvm::Module &Unit, const std::string &Prefix, llvm::Constant *Model) {
#define XR_API(Name, Signature, TakesModel)                                                        \
  emitWrapper(Unit, Prefix, #Name, Signature, (TakesModel) ? Model : nullptr);
#include "runtime/core/Api.def"
}

} // namespace xmilec::codegen
