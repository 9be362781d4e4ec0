//===- BuiltinsContainers.cpp - Functions of tables and conveyors ---------===//

#include "Translator.h"

namespace xmilec::lowering {
namespace {

/// Use takes the table, and which of its curves.
Term withTable(Call &C, const std::function<Term(ir::Table *, Term)> &Use) {
  std::optional<Place> At = C.T.container(C.syntax(0));
  if (At && At->Owner->Points)
    return C.T.withElement(*At, [&](Term Element) { return Use(At->Owner->Points, Element); });
  return C.T.refuse(C.syntax(0), C.name() + " needs a graphical function here");
}

Term lookup(Call &C) {
  return withTable(
      C, [&](ir::Table *Points, Term Element) { return C.Ctx.B.lookup(Points, Element, C[1]); });
}

template <Operation Which> Term askTable(Call &C) {
  Operands Arguments;
  for (size_t I = 1; I < C.Arguments.size(); ++I)
    Arguments.push_back(C.has(I) ? Operand(C[I]) : Operand(NotANumber));
  return withTable(C, [&](ir::Table *Points, Term Element) {
    return C.Ctx.B.runtime(Which, Points, Element, Arguments);
  });
}

Term askContents(Translator &T, const Place &At, Operation Which, const Operands &Question) {
  auto Ask = [&](ir::Variable *State) {
    Operands Arguments{T.B.load(State, At.Indices)};
    Arguments.insert(Arguments.end(), Question.begin(), Question.end());
    return T.withElement(
        At, [&](Term Element) { return T.B.runtime(Which, State, Element, Arguments); });
  };
  Term Answer = Ask(At.Owner->State);
  if (!At.Owner->FirstState)
    return Answer;
  return select(T.B.make(Op::InitialPass), Ask(At.Owner->FirstState), Answer);
}

Term ageCount(Call &C) {
  std::optional<Place> At = C.T.container(C.syntax(0));
  if (!At || !At->Owner->isConveyor())
    return C.T.refuse(C.syntax(0), C.name() + " needs a conveyor here");
  return askContents(C.T, *At, Operation::ConveyorAgeCount, {C[1], C[2]});
}

} // namespace

Term queryContainer(Translator &T, const Place &At, abi::Query What, Operand Position) {
  Operands Arguments{static_cast<double>(What), Position, T.Ctx.M.InvalidIndexValue};
  if (!At.Owner->Points)
    return askContents(T, At, Operation::ContainerQuery, Arguments);
  return T.withElement(At, [&](Term Element) {
    return T.B.runtime(Operation::TableQuery, At.Owner->Points, Element, Arguments);
  });
}

BuiltinGroup containerBuiltins() {
  using enum Vendor;
  return {
      "Graphical functions and conveyors",
      "`g` is a graphical function or a variable that has one, with subscripts if it is an array.",
      {
          {Stella, "LOOKUP(&g, x)", "`g(x)`", lookup},
          {Vensim, "LOOKUP_BACKWARD(&g, x)", "The y of the nearest point at or before `x`",
           askTable<Operation::LookupBackward>},
          {Vensim, "LOOKUP_FORWARD(&g, x)", "The y of the nearest point at or after `x`",
           askTable<Operation::LookupForward>},
          {Stella, "LOOKUPINV(&g, y)",
           "The least x at which `g` is `y`, or else the x of the point whose y is nearest",
           askTable<Operation::LookupInverse>},
          {Stella, "LOOKUPAREA(&g, to?, from?)",
           "The area under `g`; there is none beyond its ends unless it extrapolates",
           askTable<Operation::LookupArea>},
          {Stella, "LOOKUPMEAN(&g, to?, from?)", "The mean x, taking `g` as a density",
           askTable<Operation::LookupMean>},
          {Stella, "AGECOUNT(&conveyor, from, to = INF)",
           "What has been on the conveyor for at least `from`, and less than `to`", ageCount},
      }};
}

} // namespace xmilec::lowering
