//===- Image.cpp - Constant data made of 8-byte words ---------------------===//

#include "Image.h"

#include <llvm/IR/Constants.h>
#include <llvm/IR/Module.h>

#include <bit>

namespace xmilec::codegen {

Word::Word(double Value) : Offset(std::bit_cast<int64_t>(Value)) {}

Word Image::text(const std::string &Text) {
  auto [Entry, IsNew] = Texts.try_emplace(Text, Bytes.size());
  if (IsNew)
    Bytes.append(Text).push_back('\0');
  return {Word::Base::Bytes, Entry->second};
}

Word Image::bytes(std::span<const std::byte> Values) {
  if (Values.empty())
    return 0;
  Bytes.resize(llvm::alignTo(Bytes.size(), sizeof(double)));
  Word Start(Word::Base::Bytes, Bytes.size());
  Bytes.append(reinterpret_cast<const char *>(Values.data()), Values.size());
  return Start;
}

Word Image::words(const Words &Values) {
  if (Values.empty())
    return 0;
  Word Start(Word::Base::Words, Pointing.size() * sizeof(int64_t));
  Pointing.insert(Pointing.end(), Values.begin(), Values.end());
  return Start;
}

llvm::GlobalVariable *Image::finish(llvm::Module &Unit, const Words &Root,
                                    const std::string &Name) {
  llvm::LLVMContext &Context = Unit.getContext();
  llvm::Type *Int64 = llvm::Type::getInt64Ty(Context);
  auto AddGlobal = [&](llvm::Type *Type, const std::string &GlobalName) {
    auto *Global = new llvm::GlobalVariable(
        Unit, Type, /*isConstant=*/true, llvm::GlobalValue::InternalLinkage, nullptr, GlobalName);
    Global->setAlignment(llvm::Align(sizeof(double)));
    return Global;
  };
  llvm::Constant *Text = llvm::ConstantDataArray::getString(Context, Bytes);
  llvm::GlobalVariable *ByteGlobal = AddGlobal(Text->getType(), Name + ".bytes");
  llvm::GlobalVariable *WordGlobal =
      AddGlobal(llvm::ArrayType::get(Int64, Pointing.size()), Name + ".words");
  llvm::GlobalVariable *RootGlobal = AddGlobal(llvm::ArrayType::get(Int64, Root.size()), Name);

  auto ToConstant = [&](const Word &Each) -> llvm::Constant * {
    llvm::Constant *Offset = llvm::ConstantInt::get(Int64, Each.Offset);
    llvm::Constant *Bases[] = {nullptr, ByteGlobal, WordGlobal, Each.Symbol};
    llvm::Constant *Base = Bases[static_cast<size_t>(Each.From)];
    return Base ? llvm::ConstantExpr::getAdd(llvm::ConstantExpr::getPtrToInt(Base, Int64), Offset)
                : Offset;
  };
  auto Initialize = [&](llvm::GlobalVariable *Global, const Words &Values) {
    std::vector<llvm::Constant *> Constants;
    Constants.reserve(Values.size());
    for (const Word &Each : Values)
      Constants.push_back(ToConstant(Each));
    Global->setInitializer(
        llvm::ConstantArray::get(llvm::cast<llvm::ArrayType>(Global->getValueType()), Constants));
  };
  ByteGlobal->setInitializer(Text);
  Initialize(WordGlobal, Pointing);
  Initialize(RootGlobal, Root);
  return RootGlobal;
}

} // namespace xmilec::codegen
