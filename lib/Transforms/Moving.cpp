//===- Moving.cpp - Moves an expression into a variable of its own --------===//

#include "Moving.h"
#include "xmilec/IR/Walk.h"

namespace xmilec {

using namespace ir;

bool isPinned(const Expr *E) {
  return E->Kind == Op::Call || E->Kind == Op::Integrated || E->Kind == Op::Soft ||
         E->Kind == Op::InitialPass || (E->Kind == Op::Runtime && E->Var);
}

const Expr *moveToVariable(Module &M, const Variable &Owner, const Box &Domain, const Expr *E,
                           const char *Role) {
  Shape Axes;
  std::vector<const Expr *> Subscripts;
  std::vector<const Expr *> Renamed(Domain.size());
  for (unsigned Axis = 0; Axis < Domain.size(); ++Axis) {
    if (!(E->FreeIndices >> Axis & 1))
      continue;
    Range Along = Domain[Axis];
    const Dimension *Whole = Owner.Axes[Axis];
    auto Shifted = [&](const Expr *Index, int64_t By) {
      return By ? M.make(Op::Add, {Index, M.indexConstant(By)}) : Index;
    };
    Renamed[Axis] = Shifted(M.index(Axes.size()), Along.Begin);
    Subscripts.push_back(Shifted(M.index(Axis), -Along.Begin));
    Axes.push_back(
        Along.size() == Whole->Size ? Whole : M.addDimension(Whole->Name + "#part", Along.size()));
  }
  Memo<const Expr *> Rename([&](const Expr *Node) {
    if (Node->Kind == Op::Index && Node->Binder < Domain.size())
      return Renamed[Node->Binder];
    return Node->FreeIndices ? mapOperands(M, Node, std::ref(Rename)) : Node;
  });
  Variable *Moved = M.addVariable(Owner.Name + Role, VariableKind::Aux, Axes, Owner.Loc);
  Moved->Value = {{wholeBox(Axes), Rename(E), Owner.Loc}};
  return M.load(Moved, Subscripts);
}

} // namespace xmilec
