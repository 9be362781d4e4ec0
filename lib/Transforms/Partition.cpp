//===- Partition.cpp - Cuts each phase into blocks ------------------------===//
//
// LLVM's time grows faster than the size of a function, and small functions can be compiled side by
// side. They run as fast, since a value that crosses a cut would often have been spilled anyway.
//
//===----------------------------------------------------------------------===//

#include "xmilec/IR/Walk.h"
#include "xmilec/Transforms/Passes.h"

namespace xmilec {

using namespace ir;

static constexpr size_t NodesInBlock = 600;

static size_t countNodes(const Statement &S, Walker &Nodes) {
  size_t Count = 1;
  if (!S.isLoop())
    Nodes.walk(S.Assigned.Body, [&](const Expr *E) {
      Count += E->isConstant() ? 0 : 1;
      return true;
    });
  for (const Statement &Inner : S.Body)
    Count += countNodes(Inner, Nodes);
  return Count;
}

void partition(Module &M) {
  Walker Nodes(Walker::Calls::Skip);
  for (std::vector<Block> &Blocks : M.Order->Phases) {
    std::vector<Block> Cut;
    size_t Size = NodesInBlock;
    for (Block &Statements : Blocks) {
      for (Statement &S : Statements) {
        if (Size >= NodesInBlock) {
          Cut.emplace_back();
          Size = 0;
        }
        Size += countNodes(S, Nodes);
        Cut.back().push_back(std::move(S));
      }
    }
    Blocks = std::move(Cut);
  }
}

} // namespace xmilec
