//===- EmitStatements.cpp - Assignments and loops -------------------------===//

#include "Emitter.h"
#include "xmilec/Transforms/Passes.h"

namespace xmilec::codegen {

void Emitter::emitBlock(const ir::Block &Statements) {
  Scope Everything(*this);
  ir::Block Ordered =
      Whole.Options.Optimise && Kernel.Width == 1 ? interleaved(Statements) : Statements;
  for (const Statement &S : Ordered)
    emitStatement(S);
  Computed.clear();
  Current = nullptr;
}

/// What depends on an index is good only while the axes mean the same.
void Emitter::forgetOpen() {
  for (const Expr *E : Open)
    Known.erase(E);
  Open.clear();
  Current = nullptr;
}

void Emitter::emitStatement(const Statement &S) {
  if (!S.isLoop()) {
    emitAssignment(S);
    return;
  }
  if (S.Backward) {
    emitTrips(S, S.Trips.End - 1, S.Trips.Begin - 1, -1);
    return;
  }
  // Whole vectors, and then one shorter vector for the rest.
  int64_t Width = elementsAtOnce(S);
  int64_t Middle = S.Trips.End - S.Trips.size() % Width;
  if (Middle > S.Trips.Begin)
    emitTrips(S, S.Trips.Begin, Middle, Width);
  if (Middle < S.Trips.End)
    emitTrips(S, Middle, S.Trips.End, S.Trips.End - Middle);
}

void Emitter::emitTrips(const Statement &Loop, int64_t First, int64_t End, int64_t Step) {
  auto Trip = [&](Value *Index) {
    Scope Inside(*this);
    forgetOpen();
    Loops.emplace_back(&Loop, Index);
    Elements = std::abs(Step);
    for (const Statement &S : Loop.Body)
      emitStatement(S);
    Elements = 1;
    Loops.pop_back();
    forgetOpen();
    for (const Statement &S : Loop.Body)
      Computed.erase(S.Target);
    return nullptr;
  };
  if (First + Step == End)
    Trip(B.getInt64(First));
  else
    emitLoop(First, End, Step, Trip);
}

/// Two registers' worth hides latency, and leaves the CPU room to overlap one trip with the next.
unsigned Emitter::elementsAtOnce(const Statement &Loop) {
  if (!Whole.Options.Optimise || Loop.Carried)
    return 1;
  for (const Statement &S : Loop.Body) {
    if (S.isLoop() || lanesOf(*S.Target) > 1 || IsSerial(S.Assigned.Body))
      return 1;
    const auto Axis = llvm::find(S.AxisLoops, static_cast<int>(Loops.size()));
    if (Axis == S.AxisLoops.end() || S.Assigned.Domain[Axis - S.AxisLoops.begin()] != Loop.Trips)
      return 1;
  }
  return 2 * Kernel.doublesInRegister();
}

/// Returns the condition under which the assignment runs in this trip; null if it always does.
Value *Emitter::bindAxes(const Statement &S) {
  if (!Current || Current->AxisLoops != S.AxisLoops ||
      Current->Assigned.Domain != S.Assigned.Domain)
    forgetOpen();
  Current = &S;
  Ranges = ir::IndexRanges(S.Assigned.Domain);
  Value *Runs = nullptr;
  auto Require = [&](Value *Condition) { Runs = Runs ? B.CreateAnd(Runs, Condition) : Condition; };
  for (unsigned Axis = 0; Axis < S.AxisLoops.size(); ++Axis) {
    ir::Range Along = S.Assigned.Domain[Axis];
    if (S.AxisLoops[Axis] < 0) {
      Bound[Axis] = B.getInt64(Along.Begin);
      continue;
    }
    auto [Loop, Index] = Loops[S.AxisLoops[Axis]];
    Bound[Axis] = Index;
    if (Loop == Loops.back().first)
      VectorAxis = Axis;
    if (Along != Loop->Trips)
      Require(
          B.CreateICmpULT(B.CreateSub(Index, B.getInt64(Along.Begin)), B.getInt64(Along.size())));
  }
  if (S.Target->Held)
    Require(
        B.CreateIsNull(B.CreateLoad(B.getInt64Ty(), field(Frame, offsetof(abi::Frame, InStage)))));
  return Runs;
}

void Emitter::emitAssignment(const Statement &S) {
  const ir::Variable &Var = *S.Target;
  // Integrated is one node, but another value in each stock's equation.
  std::optional<Scope> OfStock;
  if (Var.Kind == ir::VariableKind::Stock)
    OfStock.emplace(*this);
  if (Value *Runs = bindAxes(S)) {
    if (Var.Slot != abi::NoSlot)
      emitIf(Runs, [&] { emitStore(emitBody(S.Assigned.Body)); });
    return;
  }
  Value *Result = emitBody(S.Assigned.Body);
  if (Var.Slot != abi::NoSlot)
    emitStore(Result);
  if (!Var.isState() && (Var.Axes.empty() || Var.Slot == abi::NoSlot))
    Computed[&Var] = Result;
}

} // namespace xmilec::codegen
