//===- Estimate.cpp - What a constant expression is worth at present ------===//

#include "Estimate.h"

#include "Stages.h"

#include <algorithm>

namespace xmilec::lowering {
namespace {

constexpr int64_t MostElements = 256;
constexpr unsigned LongestChain = 30;
/// An equation that is read for an estimate may need estimates too.
constexpr unsigned DeepestExpansion = 100;

class Estimator {
public:
  explicit Estimator(Context &Ctx) : Ctx(Ctx) {}

  Term evaluate(const ir::Expr *E) {
    if (auto Found = Known.find(E); Found != Known.end())
      return Found->second;
    Term Result = Ctx.B.mapOperands(E, [&](const ir::Expr *Part) { return evaluate(Part); });
    if (E->Kind == Op::Load && Depth < LongestChain) {
      Temporarily Deeper(Depth, Depth + 1);
      Term Body = definitionOf(Result.E);
      Term Value = Body.isSet() ? evaluate(Body.E) : Result;
      Result = Value.constant() ? Value : Result;
    }
    return Known[E] = Result;
  }

private:
  Term definitionOf(const ir::Expr *Load) {
    ir::Variable *Var = Load->Var;
    bool IsSteady = Var->Kind == ir::VariableKind::Aux ||
                    (Var->Kind == ir::VariableKind::Memory && Var->Next.empty());
    if (!IsSteady || !std::ranges::all_of(Load->Operands, &ir::Expr::isConstant))
      return {};
    auto Owner = Ctx.Owners.find(Var);
    if (Owner != Ctx.Owners.end() && Ctx.ExpansionDepth < DeepestExpansion)
      defineEquations(Ctx, *Owner->second);
    IndexMap Indices;
    for (const ir::Expr *Index : Load->Operands)
      Indices.emplace_back(Indices.size(), Ctx.B.wrap(Index));
    auto Holds = [](ir::Range Along, const ir::Expr *Index) {
      return Along.contains({Index->integer(), Index->integer() + 1});
    };
    for (const ir::Equation &Piece : Var->Value.empty() ? Var->Initial : Var->Value)
      if (std::ranges::equal(Piece.Domain, Load->Operands, Holds))
        return Ctx.B.substitute(Ctx.B.wrap(Piece.Body), Indices);
    return {};
  }

  Context &Ctx;
  unsigned Depth = 0;
  std::unordered_map<const ir::Expr *, Term> Known;
};

} // namespace

std::vector<double> estimate(Context &Ctx, Term Value, const ir::Shape &Axes) {
  Estimator Present(Ctx);
  std::vector<double> Values;
  int64_t Count = Value.freeIndices() ? std::min(ir::elementCount(Axes), MostElements) : 1;
  for (int64_t Element = 0; Element < Count; ++Element) {
    IndexMap Indices;
    for (ir::Range Along : elementBox(Axes, Element))
      Indices.emplace_back(Indices.size(), Ctx.B.indexConstant(Along.Begin));
    if (auto Found = Present.evaluate(Ctx.B.substitute(Value, Indices).E).constant())
      Values.push_back(*Found);
  }
  return Values;
}

} // namespace xmilec::lowering
