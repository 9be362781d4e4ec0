//===- Module.cpp - Makes and owns the parts of a module ------------------===//

#include "xmilec/IR/Module.h"

#include <algorithm>
#include <bit>
#include <deque>
#include <memory_resource>
#include <unordered_map>
#include <unordered_set>

namespace xmilec::ir {

int64_t elementCount(const Shape &Axes) {
  int64_t Count = 1;
  for (const Dimension *Axis : Axes)
    Count *= Axis->Size;
  return Count;
}

int64_t elementCount(const Box &Domain) {
  int64_t Count = 1;
  for (Range Along : Domain)
    Count *= Along.size();
  return Count;
}

Box wholeBox(const Shape &Axes) {
  Box Whole;
  for (const Dimension *Axis : Axes)
    Whole.push_back({0, Axis->Size});
  return Whole;
}

const Table::Curve *Table::curveAt(const Expr *Element) const {
  if (Curves.size() == 1)
    return Curves.data();
  if (!Element->isConstant())
    return nullptr;
  return &Curves[std::clamp<int64_t>(Element->integer(), 0, std::ssize(Curves) - 1)];
}

namespace {

struct ExprHash {
  size_t operator()(const Expr *E) const {
    uint64_t Hash = static_cast<uint64_t>(E->Kind) << 32 | E->Binder;
    auto Mix = [&](uint64_t Word) { Hash = (std::rotl(Hash, 23) ^ Word) * 0x9e3779b97f4a7c15; };
    Mix(std::bit_cast<uint64_t>(E->Value));
    Mix(E->Var ? E->Var->Id : reinterpret_cast<uintptr_t>(E->Points));
    for (const Expr *Operand : E->Operands)
      Mix(Operand->Id);
    return Hash ^ Hash >> 32;
  }
};

struct ExprEqual {
  bool operator()(const Expr *A, const Expr *B) const {
    return A->Kind == B->Kind && A->Result == B->Result && A->Which == B->Which &&
           A->Binder == B->Binder &&
           std::bit_cast<uint64_t>(A->Value) == std::bit_cast<uint64_t>(B->Value) &&
           A->Var == B->Var && A->Points == B->Points && A->Callee == B->Callee &&
           std::ranges::equal(A->Operands, B->Operands);
  }
};

class NameSet {
public:
  std::string claim(std::string Name) {
    auto [Entry, IsNew] = Suffixes.try_emplace(Name, 1);
    unsigned &Suffix = Entry->second;
    std::string Unique = Name;
    while (!IsNew) {
      Unique = Name + "#" + std::to_string(++Suffix);
      IsNew = Suffixes.try_emplace(Unique, 1).second;
    }
    return Unique;
  }

private:
  std::unordered_map<std::string, unsigned> Suffixes;
};

uint64_t freeIndices(const Expr &E) {
  uint64_t Bit = uint64_t{1} << (E.Binder % MaxIndices);
  uint64_t Free = E.Kind == Op::Index ? Bit : 0;
  for (const Expr *Operand : E.Operands)
    Free |= Operand->FreeIndices;
  return E.bindsIndex() ? Free & ~Bit : Free;
}

Type resultType(Op Kind, std::span<const Expr *const> Operands) {
  switch (signature(Kind).front()) {
  case 't':
    return Type::Truth;
  case 'i':
    return Type::Index;
  case 'a':
    return Operands.empty() ? Type::Number : Operands.back()->Result;
  default:
    return Type::Number;
  }
}

std::vector<const Expr *> prepend(const Expr *First, std::span<const Expr *const> Rest) {
  std::vector<const Expr *> All{First};
  All.insert(All.end(), Rest.begin(), Rest.end());
  return All;
}

} // namespace

struct Module::Storage {
  std::pmr::monotonic_buffer_resource Arena;
  std::pmr::unordered_set<const Expr *, ExprHash, ExprEqual> Exprs{&Arena};
  /// Also those that a pass has dropped, since dead expressions still point to them.
  std::deque<Variable> Variables;
  NameSet DimensionNames, VariableNames, TableNames, FunctionNames;
};

Module::Module() : Store(std::make_unique<Storage>()) {}
Module::~Module() = default;

uint32_t Module::variableIdLimit() const {
  return Store->Variables.size();
}
uint32_t Module::exprIdLimit() const {
  return Store->Exprs.size();
}

Dimension *Module::addDimension(std::string NewName, int64_t Size,
                                std::vector<std::string> Elements) {
  Dimensions.push_back(std::make_unique<Dimension>(
      Dimension{Store->DimensionNames.claim(std::move(NewName)), Size, std::move(Elements)}));
  return Dimensions.back().get();
}

Variable *Module::addVariable(std::string NewName, VariableKind Kind, Shape Axes, SourceLoc Loc) {
  Variable &Var = Store->Variables.emplace_back();
  Var.Name = Store->VariableNames.claim(std::move(NewName));
  Var.Kind = Kind;
  Var.Axes = std::move(Axes);
  Var.Loc = Loc;
  Var.Id = Store->Variables.size() - 1;
  Variables.push_back(&Var);
  return &Var;
}

Table *Module::addTable(std::string NewName) {
  Tables.push_back(std::make_unique<Table>(Table{Store->TableNames.claim(std::move(NewName))}));
  return Tables.back().get();
}

Function *Module::addFunction(std::string NewName, unsigned ArgumentCount) {
  Functions.push_back(std::make_unique<Function>(
      Function{Store->FunctionNames.claim(std::move(NewName)), ArgumentCount}));
  return Functions.back().get();
}

const Expr *Module::intern(const Expr &Pattern) {
  if (auto Found = Store->Exprs.find(&Pattern); Found != Store->Exprs.end())
    return *Found;
  std::pmr::polymorphic_allocator<> Allocator(&Store->Arena);
  Expr *Node = Allocator.new_object<Expr>(Pattern);
  if (size_t Count = Pattern.Operands.size()) {
    const Expr **Operands = Allocator.allocate_object<const Expr *>(Count);
    std::ranges::copy(Pattern.Operands, Operands);
    Node->Operands = {Operands, Count};
  }
  Node->FreeIndices = freeIndices(*Node);
  Node->Id = Store->Exprs.size();
  Store->Exprs.insert(Node);
  return Node;
}

const Expr *Module::withOperands(const Expr *E, std::span<const Expr *const> Operands) {
  if (std::ranges::equal(E->Operands, Operands))
    return E;
  Expr Pattern = *E;
  Pattern.Operands = Operands;
  return intern(Pattern);
}

const Expr *Module::number(double Value) {
  return intern({.Value = Value});
}

const Expr *Module::truth(bool Value) {
  return intern({.Result = Type::Truth, .Value = Value ? 1.0 : 0.0});
}

const Expr *Module::indexConstant(int64_t Value) {
  return intern({.Result = Type::Index, .Value = static_cast<double>(Value)});
}

const Expr *Module::index(unsigned Binder) {
  return intern({.Kind = Op::Index, .Result = Type::Index, .Binder = Binder});
}

const Expr *Module::argument(unsigned Position) {
  return intern({.Kind = Op::Argument, .Binder = Position});
}

const Expr *Module::load(Variable *Var, std::span<const Expr *const> Indices) {
  return intern({.Kind = Op::Load, .Var = Var, .Operands = Indices});
}

const Expr *Module::load(Variable *Var) {
  std::vector<const Expr *> Indices(Var->Axes.size());
  for (unsigned Axis = 0; Axis < Indices.size(); ++Axis)
    Indices[Axis] = index(Axis);
  return load(Var, Indices);
}

const Expr *Module::make(Op Kind, std::initializer_list<const Expr *> Operands) {
  return make(Kind, std::span(Operands.begin(), Operands.size()));
}

const Expr *Module::make(Op Kind, std::span<const Expr *const> Operands) {
  return intern({.Kind = Kind, .Result = resultType(Kind, Operands), .Operands = Operands});
}

const Expr *Module::reduce(Op Kind, unsigned Binder, int64_t Count, const Expr *Body) {
  return intern({.Kind = Kind,
                 .Binder = Binder,
                 .Value = static_cast<double>(Count),
                 .Operands = {&Body, 1}});
}

const Expr *Module::lookup(Table *Points, const Expr *Element, const Expr *X) {
  const Expr *Operands[] = {Element, X};
  return intern({.Kind = Op::Lookup, .Points = Points, .Operands = Operands});
}

const Expr *Module::call(Function *Callee, std::span<const Expr *const> Arguments) {
  return intern({.Kind = Op::Call, .Callee = Callee, .Operands = Arguments});
}

const Expr *Module::runtime(Operation Which, std::span<const Expr *const> Arguments) {
  return intern({.Kind = Op::Runtime, .Which = Which, .Operands = Arguments});
}

const Expr *Module::runtime(Operation Which, Variable *Container, const Expr *Element,
                            std::span<const Expr *const> Arguments) {
  std::vector<const Expr *> Operands = prepend(Element, Arguments);
  return intern({.Kind = Op::Runtime, .Which = Which, .Var = Container, .Operands = Operands});
}

const Expr *Module::runtime(Operation Which, Table *Points, const Expr *Element,
                            std::span<const Expr *const> Arguments) {
  std::vector<const Expr *> Operands = prepend(Element, Arguments);
  return intern({.Kind = Op::Runtime, .Which = Which, .Points = Points, .Operands = Operands});
}

} // namespace xmilec::ir
