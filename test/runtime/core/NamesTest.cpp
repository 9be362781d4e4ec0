//===- NamesTest.cpp - Finding variables by name --------------------------===//

#include "runtime/core/Names.h"

#include "test/runtime/core/Harness.h"

namespace xmilec::runtime {
namespace {

class NamesTest : public testing::Test {
protected:
  NamesTest() {
    add("Birth_Rate");
    add("hares.population", "farm.field.hares.population");
    add("sales", "sales", {Axes, 2});
    add("\"a.b/c*\"");
    add("\"cost_[total]\"");
    add("Größe");
    add("\"say_\\\"hi\\\"\"");
    add("share", "share", {Axes, 1});
    Model.Symbols = listOf(Symbols);
    Model.Foldings = {Foldings, 4};
  }

  void add(const char *Name, const char *Path = nullptr,
           abi::List<const abi::Dimension *> Shape = {}) {
    int64_t Count = 1;
    for (const abi::Dimension *Axis : Shape)
      Count *= Axis->Size;
    int64_t First = Symbols.empty() ? 0 : Symbols.back().FirstScalar + Symbols.back().Count;
    Symbols.push_back({Name, Path ? Path : Name, abi::SymbolKind::Aux, Shape, First, Count});
  }

  /// The columns that a name selects, or the error.
  std::string select(std::string_view Text) {
    Selection Found;
    Message Why;
    if (!selectScalars(Model, Text, Found, Why))
      return Why.text();
    std::string Columns;
    for (Scalar S : Found.Scalars)
      Columns += (Columns.empty() ? "" : " ") + columnName<std::string>(Model, S);
    return Columns;
  }

  const char *Cities[3] = {"Boston", "New_York", "\"1\""};
  const abi::Dimension City = {"City", 3, Cities};
  const abi::Dimension Size = {"Size", 2, nullptr};
  const abi::Dimension *Axes[2] = {&City, &Size};
  const abi::Folding Foldings[4] = {{"ö", "ö"}, {"Ö", "ö"}, {"o\xCC\x88", "ö"}, {"ß", "ss"}};
  std::vector<abi::Symbol> Symbols;
  abi::Model Model = {};
};

TEST_F(NamesTest, EveryColumnNameFindsItsScalar) {
  EXPECT_EQ(scalarCount(Model), 15);
  for (int64_t Index = 0; Index < scalarCount(Model); ++Index)
    EXPECT_EQ(findScalar(Model, columnName<std::string>(Model, scalarAt(Model, Index))), Index);
}

TEST_F(NamesTest, AnySpellingWillDo) {
  for (const char *Text :
       {"birth rate", "\"BIRTH\\nRATE\"", " _birth__ rate ", ".Birth_Rate", "birth\xC2\xA0rate"})
    EXPECT_EQ(select(Text), "Birth_Rate") << Text;
  for (const char *Text :
       {"Hares.Population", "farm.field.hares.population", "field . \"hares\".population"})
    EXPECT_EQ(select(Text), "hares.population") << Text;
  for (const char *Text : {"GRÖSSE", "gro\xCC\x88ße"})
    EXPECT_EQ(select(Text), "Größe") << Text;
}

TEST_F(NamesTest, AShellMayHaveTakenTheQuotes) {
  EXPECT_EQ(select("a.b/c*"), "\"a.b/c*\"");
  EXPECT_EQ(select("cost [total]"), "\"cost_[total]\"");
  EXPECT_EQ(select("say \"hi\""), "\"say_\\\"hi\\\"\"");
}

TEST_F(NamesTest, SubscriptsAndWildcards) {
  EXPECT_EQ(select("sales[ new york , 2 ]"), "sales[New_York,2]");
  EXPECT_EQ(select("sales[2,*]"), "sales[New_York,1] sales[New_York,2]");
  EXPECT_EQ(select("sales[B*,Size]"), "sales[Boston,1] sales[Boston,2]");
  EXPECT_EQ(select("share"), "share[Boston] share[New_York] share[\"1\"]");
  EXPECT_EQ(select("s*[boston]"), "share[Boston]");
  EXPECT_EQ(select("*rate"), "Birth_Rate");
  EXPECT_EQ(select("farm.*"), "hares.population");
  for (const char *Text : {"share", "share[*]", "*rate", "", "population"})
    EXPECT_EQ(findScalar(Model, Text), -1) << Text;
}

TEST_F(NamesTest, ErrorsSuggestWhatWasMeant) {
  EXPECT_EQ(select("brith_rate"), "unknown variable 'brith_rate'; did you mean 'Birth_Rate'?");
  EXPECT_EQ(select("population"),
            "unknown variable 'population'; did you mean 'hares.population'?");
  EXPECT_EQ(select("zebra"), "unknown variable 'zebra'");
  EXPECT_EQ(select("z*"), "no variable matches 'z*'");
  EXPECT_EQ(select("share[Bostn]"),
            "'share' has no element 'Bostn' in its dimension City; did you mean 'Boston'?");
  EXPECT_EQ(select("sales[Boston,3]"),
            "'sales' has no element '3' in its dimension Size, which runs from 1 to 2");
  EXPECT_EQ(select("sales[Boston]"), "'sales' takes 2 subscripts, not 1: [City, Size]");
  EXPECT_EQ(select("birth_rate[1]"), "'Birth_Rate' is not an array, so it takes no subscripts");
  EXPECT_EQ(select("sales[1"), "'sales[1' has a quote or a bracket that is not closed");
  EXPECT_LT(select(std::string(1000000, 'x')).size(), 300U);
}

TEST_F(NamesTest, AColumnNameIsCutToFit) {
  char Text[6];
  EXPECT_EQ(writeColumnName(Model, {2, 0}, Text, sizeof Text), 15U);
  EXPECT_STREQ(Text, "sales");
}

} // namespace
} // namespace xmilec::runtime
