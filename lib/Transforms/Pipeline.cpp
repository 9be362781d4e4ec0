//===- Pipeline.cpp - The order of the passes -----------------------------===//

#include "xmilec/Transforms/Pipeline.h"
#include "xmilec/IR/Text.h"
#include "xmilec/Support/Diagnostics.h"
#include "xmilec/Transforms/Passes.h"

#include <algorithm>

namespace xmilec {

template <void Run(ir::Module &)> static void cannotFail(ir::Module &M, Diagnostics &) {
  Run(M);
}

std::span<const Pass> allPasses() {
  static constexpr Pass Passes[] = {
      {"find-uses", false, cannotFail<findUses>},
      {"specialise", false, cannotFail<specialise>},
      {"split-initial", false, cannotFail<splitInitial>},
      {"resolve-cycles", false, resolveCycles},
      {"integrate", false, cannotFail<integrate>},
      {"fold", false, cannotFail<foldConstants>},
      {"dead-code", false, cannotFail<removeDeadCode>},
      {"unroll", false, cannotFail<unrollSmallArrays>},
      {"scalarise", false, cannotFail<scalarise>},
      {"reroll", false, cannotFail<rerollElements>},
      {"peel", false, cannotFail<peelEdges>},
      {"share", false, cannotFail<shareSubexpressions>},
      {"hoist", false, cannotFail<hoist>},
      {"stage-updates", false, cannotFail<stageUpdates>},
      {"find-varying", false, cannotFail<findVarying>},
      {"assign-phases", false, cannotFail<assignPhases>},
      {"sort", false, sortDependencies},
      {"fuse", true, cannotFail<fuseLoops>},
      {"partition", true, cannotFail<partition>},
      {"interleave", true, cannotFail<interleave>},
      {"layout", true, cannotFail<layOutState>},
  };
  return Passes;
}

static bool runUnverified(std::string_view Name, ir::Module &M, Diagnostics &Diags) {
  std::span<const Pass> Passes = allPasses();
  auto Found = std::ranges::find(Passes, Name, &Pass::Name);
  if (Found == Passes.end())
    Diags.error({}, "there is no pass '" + std::string(Name) + "'");
  else if (Found->NeedsSchedule != M.Order.has_value())
    Diags.error({}, "pass '" + std::string(Name) + "' must come " +
                        (Found->NeedsSchedule ? "after" : "before") + " 'sort'");
  else
    Found->Run(M, Diags);
  return !Diags.hasErrors();
}

bool runPass(std::string_view Name, ir::Module &M, Diagnostics &Diags) {
  return runUnverified(Name, M, Diags) && ir::verify(M, Diags);
}

static bool runPasses(std::initializer_list<std::string_view> Names, ir::Module &M,
                      Diagnostics &Diags) {
  return std::ranges::all_of(Names, [&](std::string_view Name) { return runPass(Name, M, Diags); });
}

bool analyse(ir::Module &M, Diagnostics &Diags) {
  // Cycles are judged before anything is folded or dropped, so that neither the errors nor the
  // order of limited flows depends on the build's options.
  return ir::verify(M, Diags) &&
         runPasses({"find-uses", "specialise", "split-initial", "resolve-cycles"}, M, Diags);
}

static bool optimise(ir::Module &M, Diagnostics &Diags) {
  // Fold before unrolling, whose budget should go to live code. Unrolled arrays become scalars,
  // which fold one by one; that can make computed subscripts constant, so it is done twice.
  // What is still an array is then put in its best form for loops. Sharing precedes hoisting, so
  // that a hoisted value is made once.
  return runPasses({"fold", "dead-code", "unroll", "scalarise", "fold", "scalarise", "fold",
                    "dead-code", "reroll", "peel", "share", "hoist", "fold"},
                   M, Diags);
}

bool schedule(ir::Module &M, bool Optimise, Diagnostics &Diags) {
  // Dead code goes at every level: a variable that nothing needs would have no phase. Optimising
  // cuts arrays in new ways, so recurrences are looked at again before they are sorted.
  return runPasses({"integrate", "dead-code"}, M, Diags) && (!Optimise || optimise(M, Diags)) &&
         runPasses({"stage-updates", "dead-code", "resolve-cycles", "find-varying", "assign-phases",
                    "sort"},
                   M, Diags) &&
         (!Optimise || runPass("fuse", M, Diags)) && runPasses({"partition", "layout"}, M, Diags);
}

} // namespace xmilec
