//===- BuiltinsArrays.cpp - Functions of arrays ---------------------------===//

#include "Translator.h"

namespace xmilec::lowering {

using abi::Query;

namespace {

/// With one argument, a whole array or a container; with more, any mix of arrays and numbers.
std::vector<ArrayValue> readAll(Call &C) {
  if (C.count() == 1)
    return {C.T.array(C.syntax(0))};
  std::vector<ArrayValue> Arguments;
  for (const xmile::Expr &Argument : C.Syntax.Operands) {
    Arguments.push_back(C.T.numberOrArray(Argument));
    if (Arguments.back().Body.isSet())
      Arguments.back().Container.reset();
  }
  return Arguments;
}

Term countCells(Call &C, const ArrayValue &Array) {
  if (Array.Container)
    return queryContainer(C.T, *Array.Container, Query::Size);
  if (Array.Mask.isSet())
    return Array.reduce(Op::Sum, C.Ctx.B.number(1));
  return C.Ctx.B.number(static_cast<double>(Array.size()));
}

Term reduceAll(Call &C, const std::vector<ArrayValue> &Arguments, Op Reduction, Op Between,
               Query What) {
  Term Result;
  for (const ArrayValue &Array : Arguments) {
    Term Part = Array.Container ? queryContainer(C.T, *Array.Container, What)
                                : Array.reduce(Reduction, Array.Body);
    Result = Result.isSet() ? compute(Between, Result, Part) : Part;
  }
  return Result;
}

template <Op Reduction, Op Between, Query What> Term reduction(Call &C) {
  return reduceAll(C, readAll(C), Reduction, Between, What);
}

Term mean(Call &C) {
  std::vector<ArrayValue> Arguments = readAll(C);
  if (Arguments.size() == 1 && Arguments[0].Container)
    return queryContainer(C.T, *Arguments[0].Container, Query::Mean);
  Term Count = C.Ctx.B.number(0);
  for (const ArrayValue &Array : Arguments)
    Count = Count + countCells(C, Array);
  return reduceAll(C, Arguments, Op::Sum, Op::Add, Query::Sum) / Count;
}

Term deviation(Call &C) {
  const ArrayValue &Array = C.array(0);
  if (Array.Container)
    return queryContainer(C.T, *Array.Container, Query::StdDev);
  Term Count = countCells(C, Array);
  Term Mean = Array.reduce(Op::Sum, Array.Body) / Count;
  Term Gap = Array.Body - Hidden(C.T, "mean", {Mean}).aux(Mean);
  return compute(Op::Sqrt, Array.reduce(Op::Sum, Gap * Gap) / Count);
}

Term size(Call &C) {
  if (const ir::Dimension *Dim = C.T.namedDimension(C.syntax(0)))
    return C.Ctx.B.number(static_cast<double>(Dim->Size));
  return countCells(C, C.T.array(C.syntax(0)));
}

/// Reports an argument that is not a plain array, or that has not as many cells as another.
bool requireCells(Call &C, size_t Position, const ArrayValue &Array, const ArrayValue &Like) {
  if (!Array.Body.isSet() || Array.Mask.isSet())
    C.fail(Position, "needs an array of a fixed size here");
  else if (Array.size() != Like.size())
    C.fail(Position, "needs arrays of one size, but this is " + describe(Array.Axes) +
                         " and another is " + describe(Like.Axes));
  else
    return true;
  return false;
}

Term rank(Call &C) {
  const ArrayValue &Array = C.array(0);
  const xmile::Expr &Which = C.syntax(1);
  bool IsLast = Which.Kind == xmile::ExprKind::Name && Which.Path.joinedKey() == "size" &&
                !C.T.Home.find("size");
  Term Rank = IsLast ? countCells(C, Array) : floor(C.T.number(Which));
  if (Array.Container && !C.has(2))
    return queryContainer(C.T, *Array.Container, Query::Rank, Rank);
  const ArrayValue &Ties = C.has(2) ? C.array(2) : Array;
  if (!requireCells(C, 0, Array, Array) || !requireCells(C, C.has(2) ? 2 : 0, Ties, Array))
    return Rank;
  Term Found = C.Ctx.B.runtime(Operation::Rank, {Rank, Array.reduce(Op::Pack, Array.Body),
                                                 Ties.reduce(Op::Pack, Ties.Body)});
  return select(equal(Found, Found), Found, C.Ctx.M.InvalidIndexValue);
}

/// Interpolates along each axis after those that Chosen has an index for.
Term interpolateFrom(Call &C, const Terms &Shares, Terms &Chosen) {
  const ArrayValue &Array = C.array(0);
  size_t Along = Chosen.size();
  if (Along == Shares.size())
    return Array.at(Chosen);
  auto Last = static_cast<double>(Array.Axes[Along]->Size - 1);
  Term Where = min(max(Shares[Along], 0), 1) * Last;
  Term Below = floor(Where);
  Chosen.push_back(Below.asIndex());
  Term Low = interpolateFrom(C, Shares, Chosen);
  Chosen.back() = min(Below + 1, Last).asIndex();
  Term High = interpolateFrom(C, Shares, Chosen);
  Chosen.pop_back();
  return Low + (High - Low) * (Where - Below);
}

Term interpolate(Call &C) {
  const ArrayValue &Array = C.array(0);
  if (!requireCells(C, 0, Array, Array))
    return C[1];
  if (C.count() != Array.Axes.size() + 1)
    return C.fail(0, "takes one position for each dimension of its array, which is " +
                         describe(Array.Axes));
  Terms Shares{C[1]};
  for (size_t I = 2; I < C.count(); ++I)
    Shares.push_back(C.T.number(C.syntax(I)));
  Terms Chosen;
  return interpolateFrom(C, Shares, Chosen);
}

Term percentile(Call &C) {
  const ArrayValue &Array = C.array(0);
  if (!requireCells(C, 0, Array, Array))
    return C[1];
  if (Array.size() != 1)
    return C.fail(0,
                  "is not supported for more than one cell, and this is " + describe(Array.Axes));
  Term Cell = Array.at(Terms(Array.Axes.size(), C.Ctx.B.indexConstant(0)));
  return C.has(2) ? select(C[1] > C[2], 0, Cell) : Cell;
}

/// Those who ask for a share of something, as functions of an index that runs over them.
struct Claims {
  Axis Each;
  Term Want;
  Term Priority;
  Term Width;
  Term Shape;
};

Term allocateAmong(Call &C, Term Supply, const Claims &All, Term Claimant) {
  Builder &B = C.Ctx.B;
  unsigned Binder = All.Each.Index.E->Binder;
  auto Over = [&](Op Kind, Term Body) { return B.reduce(Kind, Binder, All.Each.Dim->Size, Body); };
  auto Own = [&](Term Body) { return B.substitute(Body, {{Binder, Claimant}}); };
  Term Level = B.runtime(Operation::AllocationLevel,
                         {Supply, Over(Op::Pack, All.Want), Over(Op::Pack, All.Priority),
                          Over(Op::Pack, All.Width), Over(Op::Pack, All.Shape)});
  Level = Hidden(C.T, "level", {Level}).aux(Level);
  Term Share = B.runtime(Operation::AllocationShare,
                         {Level, Own(All.Priority), Own(All.Width), Own(All.Shape)});
  Term Ahead = Over(Op::Sum, select(All.Priority > Own(All.Priority), All.Want, 0));
  Term Equals = Over(Op::Sum, select(equal(All.Priority, Own(All.Priority)), All.Want, 0));
  Term StrictShare = select(Equals > 0, min(max((Supply - Ahead) / Equals, 0), 1), 0);
  Term Given = Own(All.Want) * select(Over(Op::Greatest, All.Width) > 0, Share, StrictShare);
  return select(C.T.isInRange(Claimant, All.Each.Dim->Size), Given, C.Ctx.M.InvalidIndexValue);
}

Term allocate(Call &C) {
  const ArrayValue &Wants = C.array(2);
  if (!requireCells(C, 2, Wants, Wants) || !requireCells(C, 3, C.array(3), Wants))
    return C[0];
  Claims All{C.T.bind(C.Ctx.Dimensions.unnamed(Wants.size()))};
  auto Cell = [&](const ArrayValue &Array) {
    return Array.at(C.Ctx.B.unflatten(Array.Axes, All.Each.Index));
  };
  auto NumberOrCell = [&](size_t Position) {
    ArrayValue Given = C.T.numberOrArray(C.syntax(Position));
    return requireCells(C, Position, Given, Given.Axes.empty() ? Given : Wants) ? Cell(Given)
                                                                                : C[0];
  };
  All.Want = Cell(Wants);
  All.Priority = Cell(C.array(3));
  All.Width = NumberOrCell(4);
  All.Shape = C.has(5) ? NumberOrCell(5) : C.Ctx.B.number(1);
  return allocateAmong(C, C[0], All, (C[1] - 1).asIndex());
}

/// Vensim's vector functions name one element, and work on the row that it is in.
std::optional<Place> readElement(Call &C, size_t Position, size_t LeastRank) {
  const xmile::Expr &Argument = C.syntax(Position);
  std::optional<Place> At = C.T.place(Argument);
  if (At && At->Owner->Value && At->Indices.size() >= LeastRank)
    return At;
  C.fail(Position, "needs an element of an array of at least " +
                       countOf(static_cast<int64_t>(LeastRank), "dimension") + " here");
  return std::nullopt;
}

/// Where a row is: all of the last dimension, or the part of it that the last subscript names.
struct Row {
  const ir::Dimension *Dim = nullptr;
  /// The named element's place in it.
  Term Current;
};

Row rowOf(Call &C, size_t Position, const Place &At) {
  const xmile::Expr &Argument = C.syntax(Position);
  const ir::Dimension *Whole = At.Owner->Axes.back();
  const ir::Dimension *Named = Argument.Kind == xmile::ExprKind::Subscript
                                   ? C.T.namedDimension(Argument.Operands.back())
                                   : nullptr;
  if (!Named || C.Ctx.Dimensions.fit({Named}, Whole) != Fit::Total)
    Named = Whole;
  return {Named, C.Ctx.Dimensions.translate({Whole, At.Indices.back()}, Named)};
}

Term loadAlong(Call &C, Place At, size_t AxisNumber, const Axis &Along) {
  At.Indices[AxisNumber] = C.Ctx.Dimensions.translate(Along, At.Owner->Axes[AxisNumber]);
  return C.Ctx.B.load(At.Owner->Value, At.Indices);
}

Term allocateAvailable(Call &C) {
  std::optional<Place> Want = readElement(C, 0, 1);
  std::optional<Place> Profile = readElement(C, 1, 2);
  if (!Want || !Profile)
    return C[2];
  Row Claimants = rowOf(C, 0, *Want);
  Claims All{C.T.bind(Claimants.Dim)};
  All.Want = loadAlong(C, *Want, Want->Indices.size() - 1, All.Each);
  for (Term *Column : {&All.Shape, &All.Priority, &All.Width}) {
    *Column = loadAlong(C, *Profile, Profile->Indices.size() - 2, All.Each);
    Profile->Indices.back() = C.Ctx.B.shift(Profile->Indices.back(), 1);
  }
  return allocateAmong(C, C[2], All, Claimants.Current);
}

Term sortOrder(Call &C) {
  std::optional<Place> At = readElement(C, 0, 1);
  if (!At)
    return C[1];
  Row Sorted = rowOf(C, 0, *At);
  Axis Along = C.T.bind(Sorted.Dim);
  Term Cell = loadAlong(C, *At, At->Indices.size() - 1, Along);
  Term Keys = C.Ctx.B.reduce(Op::Pack, Along.Index.E->Binder, Along.Dim->Size,
                             select(C[1] > 0, Cell, 0 - Cell));
  return C.Ctx.B.runtime(Operation::Rank, {Sorted.Current + 1, Keys, Keys}) - 1;
}

Term elementMap(Call &C) {
  std::optional<Place> At = readElement(C, 0, 1);
  if (!At)
    return C[1];
  Builder &B = C.Ctx.B;
  const ir::Shape &Axes = At->Owner->Axes;
  return B.load(At->Owner->Value, B.unflatten(Axes, B.flatten(Axes, At->Indices) + floor(C[1])));
}

Term vectorSelect(Call &C) {
  Term Value;
  ArrayValue Chosen = C.T.gather(std::span(C.Syntax.Operands).first(2), [&] {
    Term Weight = C.T.number(C.syntax(0));
    Value = C.T.number(C.syntax(1));
    return Weight;
  });
  constexpr double FirstUnweighted = 6;
  Term IsWeighted = C[3] < FirstUnweighted;
  Term Action = select(IsWeighted, C[3], C[3] - FirstUnweighted);
  Term Cell = select(IsWeighted, Chosen.Body * Value, Value);
  auto Over = [&](Op Kind, Operand Counted, double Otherwise) {
    return Chosen.reduce(Kind, select(Chosen.Body, Counted, Otherwise));
  };
  Term Count = Over(Op::Sum, 1, 0);
  Term Sum = Over(Op::Sum, Cell, 0);
  Term Result = select(equal(Action, 4), Sum / Count, NotANumber);
  Result = select(equal(Action, 3), Over(Op::Greatest, Cell, -Infinity), Result);
  Result = select(equal(Action, 2), Over(Op::Least, Cell, Infinity), Result);
  Result = select(equal(Action, 1), Over(Op::Product, Cell, 1), Result);
  return select(Count > 0, select(equal(Action, 0), Sum, Result), C[2]);
}

} // namespace

BuiltinGroup arrayBuiltins() {
  using enum Vendor;
  return {
      "Arrays",
      "`A` is an array, a slice or an expression of them. The first eight also take one graphical "
      "function, for its y values, or one conveyor or queue, for its contents.",
      {
          {Standard, "SUM(&A, ...)", "The sum", reduction<Op::Sum, Op::Add, Query::Sum>},
          {Stella, "PROD(&A, ...)", "The product", reduction<Op::Product, Op::Mul, Query::Product>},
          {Standard, "MIN(&A, ...)", "The least of an array, or of several numbers and arrays",
           reduction<Op::Least, Op::Min, Query::Min>},
          {Standard, "MAX(&A, ...)", "Likewise, the greatest",
           reduction<Op::Greatest, Op::Max, Query::Max>},
          {Standard, "MEAN(&A, ...)", "Likewise, the mean", mean},
          {Standard, "STDDEV(A[])", "The standard deviation, dividing by the number of cells",
           deviation},
          {Standard, "SIZE(&A)", "The number of cells, or of a dimension's elements", size},
          {Standard, "RANK(A[], &n, B[]?)",
           "The row-major position, from 1, of the `n`th smallest cell. Ties go by `B`, and then "
           "by position",
           rank},
          {Stella, "INTERPOLATE(A[], u, ...)",
           "Reads linearly between cells that are spread evenly from 0 to 1; one `u` for each "
           "dimension",
           interpolate},
          {Stella, "PERCENTILE(A[], p, q?)",
           "For an array of one cell only: that cell, or 0 if `p > q`", percentile},
          {Stella, "ALLOCATE(supply, i, want[], priority[], &width, &shape?)",
           "What claimant `i` gets of `supply`. Priorities are blurred over `width`, by `shape` 1 "
           "(uniform, the default), 2 (triangular), 3 (normal) or 4 (Laplace). With a `width` of "
           "0 the highest is served first",
           allocate},
          {Vensim, "ALLOCATE_AVAILABLE(&want, &profile, supply)",
           "The same for the element `want[D]`; from `profile[D, first]` on come its shape, "
           "priority and width",
           allocateAvailable},
          {Vensim, "VECTOR_SELECT(&A, &B, none, action, &errors)",
           "Over the cells where `A` is not 0, of `A*B`: the sum for `action` 0, then product, "
           "least, greatest and mean. 6 to 10 give the same of `B`. `none` if there is no such "
           "cell",
           vectorSelect},
          {Vensim, "VECTOR_ELM_MAP(&cell, n)",
           "The cell `n` places after `cell`, in row-major order", elementMap},
          {Vensim, "VECTOR_SORT_ORDER(&cell, up)",
           "Along the last dimension, the position from 0 of the element that sorting puts in the "
           "place of `cell`; descending unless `up` is above 0",
           sortOrder},
      }};
}

} // namespace xmilec::lowering
