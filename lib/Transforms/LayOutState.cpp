//===- LayOutState.cpp - Gives slots to what must be in memory ------------===//
//
// An auxiliary needs none if the runtime does not read it, and each reader has its value at hand: a
// scalar in the same block, or an array's element in the same trip of the same loop.
//
//===----------------------------------------------------------------------===//

#include "Dependencies.h"
#include "EquationGraph.h"
#include "xmilec/Transforms/Passes.h"

#include <algorithm>
#include <unordered_map>

namespace xmilec {

using namespace ir;

namespace {

/// Slots in a cache line. Long arrays start on one, for whole vector loads.
constexpr int64_t Alignment = 8;

int64_t aligned(int64_t Slot) {
  return (Slot + Alignment - 1) / Alignment * Alignment;
}

class StorageFinder {
public:
  explicit StorageFinder(const Module &M) : NeedsSlot(M.variableIdLimit()) {
    for (uint32_t Root : allRoots(M))
      NeedsSlot[Root] = true;
    for (const Variable *Var : M.Variables) {
      if (Var->Rate)
        NeedsSlot[Var->Rate->Id] = true;
      for (const Variable *Part : Var->Parts)
        if (Part && NeedsSlot[Var->Id])
          NeedsSlot[Part->Id] = true;
      if (Var->Kind != VariableKind::Aux || Var->Held)
        NeedsSlot[Var->Id] = true;
    }
    MustBeDense = NeedsSlot;
    for (const std::vector<Block> &Blocks : M.Order->Phases) {
      for (const Block &Statements : Blocks) {
        Scalars.clear();
        visit(Statements, {});
      }
    }
  }

  std::vector<bool> NeedsSlot;
  /// What the runtime sees, and what is read at subscripts that may be out of range.
  std::vector<bool> MustBeDense;

private:
  using Writers = std::unordered_map<const Variable *, const Statement *>;

  void visit(const Block &Body, const Box &Loops) {
    Writers InThisTrip;
    for (const Statement &S : Body) {
      if (S.isLoop()) {
        Box Inner = Loops;
        Inner.push_back(S.Trips);
        visit(S.Body, Inner);
        continue;
      }
      bool EveryTrip = runsEveryTrip(S, Loops);
      for (const Read &Each : findReads(S.Assigned)) {
        if (Each.IsInFunction || !isAtHand(Each, S, EveryTrip ? InThisTrip : None))
          NeedsSlot[Each.Var->Id] = true;
        if (Each.MayMiss)
          MustBeDense[Each.Var->Id] = true;
      }
      if (S.Target->Axes.empty())
        Scalars[S.Target] = &S;
      else if (EveryTrip && !Loops.empty())
        InThisTrip[S.Target] = &S;
    }
  }

  /// Whether the loops are just its own, in the order of its axes.
  static bool runsEveryTrip(const Statement &S, const Box &Loops) {
    std::vector<int> Driven = S.AxisLoops;
    std::erase(Driven, -1);
    return Driven.size() == Loops.size() && std::ranges::is_sorted(Driven) &&
           loopRanges(S.Assigned.Domain) == Loops;
  }

  bool isAtHand(const Read &Each, const Statement &Reader, const Writers &InThisTrip) const {
    auto Found = InThisTrip.find(Each.Var);
    if (Found == InThisTrip.end())
      return Scalars.contains(Each.Var);
    return isAligned(Reader.Assigned.Domain, Each.Load, Found->second->Assigned.Domain);
  }

  Writers Scalars;
  Writers None;
};

class SlotGiver {
public:
  explicit SlotGiver(Module &M) : M(M), Storage(M) {}

  void run() {
    giveAll(false);
    M.Slots.UniformCount = Next = aligned(Next);
    giveSolverVectors();
    giveAll(true);
    M.Slots.VaryingCount = aligned(Next) - M.Slots.UniformCount;
    M.Slots.Done = true;
  }

private:
  void give(Variable &Var) {
    Var.Slot = Next;
    Next += Var.size();
  }

  /// A vector that straddles two cache lines takes twice as long to load.
  void padRows(Variable &Var) {
    if (Var.Axes.size() < 2)
      return;
    const Dimension *&Row = Var.Axes.back();
    if (Row->Size >= 4 * Alignment && Row->Size % Alignment != 0)
      Row = M.addDimension(Row->Name + "#padded", aligned(Row->Size));
  }

  /// Data comes first, so that few fills cover it; then what each step touches, side by side.
  void giveAll(bool Varying) {
    auto Group = [](const Variable *Var) {
      if (!Var->Data.empty())
        return 0;
      return Var->isState() || Var->When >= Phase::Evaluate ? 2 : 1;
    };
    std::vector<Variable *> Order = M.Variables;
    std::ranges::sort(Order, {}, [&](auto *Var) { return std::pair(Group(Var), Var->Id); });
    for (Variable *Var : Order) {
      if (Var->Varies != Varying || !Storage.NeedsSlot[Var->Id] || Var->Slot != abi::NoSlot ||
          Var->Kind == VariableKind::Split)
        continue;
      if (!Storage.MustBeDense[Var->Id])
        padRows(*Var);
      if (Var->size() >= 2 * Alignment)
        Next = aligned(Next);
      give(*Var);
    }
  }

  void giveSolverVectors() {
    std::vector<Variable *> Stocks;
    std::ranges::copy_if(M.Variables, std::back_inserter(Stocks), &Variable::Rate);
    std::ranges::sort(Stocks, {}, [](auto *Var) { return std::pair(Var->StepTotal, Var->Id); });
    M.Slots.FirstStock = Next;
    for (Variable *Stock : Stocks) {
      give(*Stock);
      M.Slots.TotalCount += Stock->StepTotal ? Stock->size() : 0;
    }
    M.Slots.StockCount = Next - M.Slots.FirstStock;
    M.Slots.FirstRate = Next = aligned(Next);
    for (Variable *Stock : Stocks)
      give(*Stock->Rate);
  }

  Module &M;
  StorageFinder Storage;
  int64_t Next = 0;
};

} // namespace

void layOutState(Module &M) {
  SlotGiver(M).run();
}

} // namespace xmilec
