//===- FuseLoops.cpp - Joins loops of one shape ---------------------------===//
//
// Two loop nests can be one if they run over the same ranges and each trip needs only that trip's
// elements. Every statement gets a level: how many other kinds of dependence lie between it and the
// end of the phase. Those of one level and shape are joined. A statement thus comes as late as it
// can, beside its readers, so that layout can keep its value in a register.
//
//===----------------------------------------------------------------------===//

#include "EquationGraph.h"
#include "xmilec/IR/Walk.h"
#include "xmilec/Transforms/Passes.h"

#include <algorithm>
#include <map>
#include <tuple>

namespace xmilec {

using namespace ir;

namespace {

/// Keeps a loop's body, and so the time to compile it, in bounds.
constexpr size_t MostStatementsInLoop = 48;

Block &innermostBody(Statement &Loop) {
  Statement *Inner = &Loop;
  while (Inner->Body.size() == 1 && Inner->Body[0].isLoop())
    Inner = Inner->Body.data();
  return Inner->Body;
}

/// What statements must have in common to be joined. A recurrence is like no other.
struct Form {
  Box Ranges;
  size_t Recurrence = 0;
  // Loops are vectorised as a whole, so these are kept apart.
  bool Varies = false;
  bool IsSerial = false;

  auto operator<=>(const Form &) const = default;
};

class Fuser {
public:
  explicit Fuser(Block &Statements) : Statements(Statements) {
    for (size_t I = 0; I < Statements.size(); ++I) {
      bool Carried = collect(Statements[I], I);
      const Definition &Last = Definitions.back();
      if (!Statements[I].isLoop())
        Forms.emplace_back();
      else if (Carried || innermostBody(Statements[I]).size() > 1)
        Forms.push_back({{}, I + 1});
      else
        Forms.push_back(
            {loopRanges(Last.Piece->Domain), 0, Last.Var->Varies, IsSerial(Last.Piece->Body)});
    }
  }

  Block fuse() {
    std::vector<unsigned> Levels = findLevels();
    std::map<std::pair<unsigned, Form>, size_t> FirstOfGroup;
    std::vector<std::tuple<int64_t, size_t, size_t>> Order;
    for (size_t I = 0; I < Statements.size(); ++I)
      Order.emplace_back(-int64_t{Levels[I]},
                         FirstOfGroup.try_emplace({Levels[I], Forms[I]}, I).first->second, I);
    std::ranges::sort(Order);
    Block Fused;
    for (auto [Level, Group, I] : Order) {
      Statement &Next = Statements[I];
      if (I != Group && Next.isLoop() && innermostBody(Fused.back()).size() < MostStatementsInLoop)
        innermostBody(Fused.back()).push_back(std::move(innermostBody(Next)[0]));
      else
        Fused.push_back(std::move(Next));
    }
    return Fused;
  }

private:
  /// Returns whether a loop of the statement is carried.
  bool collect(Statement &S, size_t Top) {
    bool Carried = S.Carried;
    for (Statement &Inner : S.Body)
      Carried |= collect(Inner, Top);
    if (!S.isLoop()) {
      Definitions.push_back({S.Target, &S.Assigned});
      Tops.push_back(Top);
    }
    return Carried;
  }

  std::vector<unsigned> findLevels() const {
    EquationGraph Equations(Definitions);
    std::vector<unsigned> Levels(Statements.size());
    for (auto Node = static_cast<uint32_t>(Definitions.size()); Node-- > 0;) {
      size_t User = Tops[Node];
      for (const Dependence &Edge : Equations.Edges[Node]) {
        size_t Needed = Tops[Edge.On];
        bool CanJoin = Forms[User] == Forms[Needed] && Equations.isElementwise(Node, Edge);
        if (Needed != User)
          Levels[Needed] = std::max(Levels[Needed], Levels[User] + (CanJoin ? 0 : 1));
      }
    }
    return Levels;
  }

  Block &Statements;
  std::vector<Form> Forms;
  std::vector<Definition> Definitions;
  /// For each definition, the statement of the block that holds it.
  std::vector<size_t> Tops;
  Finder IsSerial{isSerial};
};

} // namespace

void fuseLoops(Module &M) {
  for (std::vector<Block> &Blocks : M.Order->Phases)
    for (Block &Statements : Blocks)
      Statements = Fuser(Statements).fuse();
}

} // namespace xmilec
