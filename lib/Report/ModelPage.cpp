//===- ModelPage.cpp - A model's page -------------------------------------===//

#include "ModelPage.h"

#include "Assets.h"
#include "BaseRun.h"
#include "Diagram.h"
#include "Graphs.h"
#include "runtime/data/Text.h"
#include "xmilec/Driver/Run.h"
#include "xmilec/Support/Names.h"

#include <algorithm>

namespace xmilec::report {
namespace {

constexpr size_t MaxColumns = 10'000;
constexpr size_t MaxColumnsPerArray = 12;
constexpr size_t MaxElementEquations = 24;
constexpr size_t MaxCurves = 8;
constexpr size_t MaxCurvePoints = 300;
constexpr size_t MaxTextBytes = 10'000;

std::string kindOf(const xmile::Variable &Var) {
  constexpr const char *Names[] = {"auxiliary", "flow", "stock", "table"};
  return Var.Belt ? "conveyor" : Var.IsQueue ? "queue" : Names[static_cast<size_t>(Var.Kind)];
}

std::string shorten(std::string_view Text) {
  return std::string(Text.substr(0, MaxTextBytes)) + (Text.size() > MaxTextBytes ? " [...]" : "");
}

class ModelDescriber {
public:
  ModelDescriber(const Outline &Model, Json &Page) : Model(Model), Page(Page) {}

  /// The columns that the page shows, and those among them that its graphs do.
  std::set<std::string> Wanted;
  std::set<std::string> Graphed;
  bool ArraysAreCut = false;

  void describe() {
    while (ColumnsPerArray > 1 && countColumns() > MaxColumns)
      --ColumnsPerArray;
    Page["variables"] = Json::array();
    for (size_t I = 0; I < Model.Entries.size(); ++I)
      Page["variables"].push_back(describeVariable(I));
    for (size_t I = 0; I < Model.Instances.size(); ++I)
      Page["modules"].push_back(describeInstance(I));
    Page["styles"] = Styles.list();
    Page["macros"] = Json::array();
    if (!Model.Doc.Encrypted)
      for (const xmile::Macro &Each : Model.Doc.Macros)
        Page["macros"].push_back(describeMacro(Each));

    if (ArraysAreCut)
      note("Of a large array, only the first " + std::to_string(ColumnsPerArray) +
           " elements are charted, and those that a graph names.");
    if (TablesAreCut)
      note("A long table is drawn from " + std::to_string(MaxCurvePoints) + " of its points.");
    if (Model.IsPartial)
      note("The model is too large for one page, so its innermost modules are left out.");
    if (Model.Doc.Encrypted)
      note("The model is encrypted, so its equations and tables are left out.");
  }

private:
  void note(std::string Text) { Page["notes"].push_back(std::move(Text)); }

  size_t countColumns() const {
    size_t Count = 0;
    for (const Entry &Each : Model.Entries)
      if (Each.Symbol)
        Count += std::min<size_t>(ir::elementCount(Each.Symbol->Axes), ColumnsPerArray);
    return Count;
  }

  /// Plain text, and [variable, text] for each name.
  Json linkNames(size_t Owner, const xmile::Text &Equation) const {
    xmile::Text Trimmed{std::string(data::trim(Equation.Value))};
    Json Pieces = Json::array();
    size_t Done = 0;
    for (const Mention &Name : Model.mentions(Owner, Trimmed)) {
      if (Name.End > MaxTextBytes)
        break;
      if (Name.Begin > Done)
        Pieces.push_back(Trimmed.Value.substr(Done, Name.Begin - Done));
      Pieces.push_back({Name.Target, Trimmed.Value.substr(Name.Begin, Name.End - Name.Begin)});
      Done = Name.End;
    }
    if (Done < Trimmed.Value.size())
      Pieces.push_back(shorten(std::string_view(Trimmed.Value).substr(Done)));
    return Pieces;
  }

  void addDefinitions(const Entry &Shown, Json &Out) {
    auto Add = [&](const xmile::Definition &Part, const std::string &Element) {
      for (auto [Role, Equation] : equationsOf(Part))
        Out["equations"].push_back(Json::array({Element, Role, linkNames(Shown.Owner, *Equation)}));
      addCurve(Shown, Part, Element, Out);
    };
    Add(*Shown.Var, "");
    const std::vector<xmile::Element> &Elements = Shown.Var->Elements;
    for (size_t I = 0; I < std::min(Elements.size(), MaxElementEquations); ++I) {
      std::string Label;
      for (const xmile::Name &Subscript : Elements[I].Subscripts)
        Label += (Label.empty() ? "[" : ",") + spellElement(Subscript.Text);
      Add(Elements[I], Label + ']');
    }
    if (Elements.size() > MaxElementEquations)
      Out["moreElements"] = Elements.size() - MaxElementEquations;
  }

  void addCurve(const Entry &Shown, const xmile::Definition &Part, const std::string &Label,
                Json &Out) {
    if (!Part.Table || Out["curves"].size() == MaxCurves)
      return;
    const xmile::GraphicalFunction *Curve = &*Part.Table;
    if (std::optional<size_t> Named = Model.find(Shown.Owner, Curve->Id.Key);
        Named && Curve->X.empty())
      if (const auto &Other = Model.Entries[*Named].Var->Table)
        Curve = &*Other;
    size_t Stride = strideFor(Curve->X.size(), MaxCurvePoints);
    TablesAreCut |= Stride > 1;
    Out["curves"].push_back({{"label", Label},
                             {"discrete", Curve->Kind == abi::TableKind::Discrete},
                             {"x", packNumbers(everyNth(Curve->X, Stride), 8)},
                             {"y", packNumbers(everyNth(Curve->Y, Stride), 8)}});
  }

  void addShape(const ir::Symbol &Symbol, Json &Out) {
    for (const ir::Dimension *Axis : Symbol.Axes)
      Out["dimensions"].push_back(Axis->Name);
    if (Symbol.Kind == abi::SymbolKind::Table)
      return;
    std::vector<std::string> Columns = columnsOf(Symbol, ColumnsPerArray);
    Wanted.insert(Columns.begin(), Columns.end());
    if (Symbol.Axes.empty())
      return;
    Out["size"] = ir::elementCount(Symbol.Axes);
    ArraysAreCut |= Out["size"] != Columns.size();
    for (const std::string &Column : Columns)
      Out["elements"].push_back(Column.substr(Symbol.Name.size()));
  }

  Json describeVariable(size_t Index) {
    const Entry &Shown = Model.Entries[Index];
    const xmile::Variable &Var = *Shown.Var;
    std::string Name = Shown.Symbol ? Shown.Symbol->Name
                                    : Model.Instances[Shown.Owner].Prefix + spellName(Var.Id.Text);
    Json Out = {{"name", Name}, {"kind", kindOf(Var)}, {"module", Shown.Owner}};
    if (!Shown.Uses.empty())
      Out["uses"] = Shown.Uses;
    if (!Var.Units.isBlank())
      Out["units"] = shorten(data::trim(Var.Units.Value));
    if (!Var.Documentation.empty())
      Out["doc"] = shorten(Var.Documentation);
    if (Var.Leak)
      Out["leaks"] = true;
    if (Var.NonNegative)
      Out["nonNegative"] = true;
    if (Shown.Symbol)
      addShape(*Shown.Symbol, Out);
    if (Shown.Source) {
      Out["source"] = *Shown.Source;
      return Out;
    }
    for (auto [Key, Flows] : {std::pair{"inflows", &Var.Inflows}, {"outflows", &Var.Outflows}})
      for (const xmile::Name &Flow : *Flows)
        if (std::optional<size_t> Found = Model.find(Shown.Owner, Flow.Key))
          Out[Key].push_back(*Found);
    if (Model.Doc.Encrypted)
      return Out;
    addDefinitions(Shown, Out);
    return Out;
  }

  static Json describeMacro(const xmile::Macro &Each) {
    std::string Head = spellName(Each.Id.Text) + '(';
    for (const xmile::Macro::Parameter &Parameter : Each.Parameters)
      Head += (Head.ends_with('(') ? "" : ", ") + spellName(Parameter.Id.Text);
    Json Lines = Json::array({Json::array({"result", shorten(data::trim(Each.Equation.Value))})});
    for (const xmile::Variable &Var : Each.Body.Variables)
      if (Var.Visibility != xmile::Access::Input)
        Lines.push_back(Json::array(
            {kindOf(Var) + ' ' + spellName(Var.Id.Text), shorten(data::trim(Var.Equation.Value))}));
    return {{"name", Head + ')'}, {"doc", shorten(Each.Documentation)}, {"lines", Lines}};
  }

  /// Modules that share a model share its diagram.
  size_t diagramOf(size_t Owner) {
    const xmile::Model &Contents = *Model.Instances[Owner].Contents;
    auto [Place, IsNew] = Diagrams.emplace(&Contents, Diagrams.size());
    if (!IsNew)
      return Place->second;
    Json Views = describeViews(Model, Owner, Styles);
    std::string Why = "it is empty";
    if (Views.empty() && !(Contents.Variables.empty() && Contents.Modules.empty()))
      Views = layOutViews(Model, Owner, Styles, Why);
    Page["diagrams"].push_back({{"why", Views.empty() ? Why : ""}, {"views", std::move(Views)}});
    return Place->second;
  }

  Json describeInstance(size_t Index) {
    const Instance &Place = Model.Instances[Index];
    Json Out = {{"first", Place.FirstEntry},
                {"count", Place.Contents->Variables.size()},
                {"children", Place.Children},
                {"diagram", diagramOf(Index)},
                {"graphs", describeGraphs(Model, Index)}};
    for (const Json &Graph : Out["graphs"])
      for (const Json &Plot : Graph["plots"])
        if (Model.Entries[Plot["variable"]].Symbol->Kind != abi::SymbolKind::Table)
          Wanted.insert(*Graphed.insert(Plot["column"].get<std::string>()).first);
    if (Place.Holder)
      Out.update({{"name", Place.Holder->Id.Text},
                  {"path", Place.Prefix.substr(0, Place.Prefix.size() - 1)},
                  {"parent", Place.Parent},
                  {"doc", shorten(Place.Holder->Documentation)}});
    return Out;
  }

  const Outline &Model;
  Json &Page;
  StyleTable Styles;
  std::map<const xmile::Model *, size_t> Diagrams;
  size_t ColumnsPerArray = MaxColumnsPerArray;
  bool TablesAreCut = false;
};

/// What makes this run differ from the equations on the page.
Json describeChanges(const xmile::Document &Doc, const sweep::Scenario &Base, bool UsesControls) {
  Json Changes = Json::array();
  for (const xmile::DataLink &Link : Doc.Imports)
    if (Link.Enabled && !Link.OnDemand)
      Changes.push_back("the import " +
                        Link.Resource.substr(Link.Resource.find_last_of("/\\") + 1));
  if (UsesControls && Doc.Controls && !Doc.Controls->Children.empty())
    Changes.push_back("the controls saved in the file");
  for (const std::string &File : Base.DataFiles)
    Changes.push_back("--data " + File);
  for (const sweep::Setting &Set : Base.Settings)
    Changes.push_back("--set " + sweep::spell(Set));
  if (Base.Seed)
    Changes.push_back("--seed " + std::to_string(*Base.Seed));
  return Changes;
}

} // namespace

std::string makeModelPage(driver::Compilation &Model, cli::RunOptions Run) {
  driver::AnalysedModel Analysed = Model.analyse(driver::optionsForRun(Run));
  const xmile::Document &Doc = Model.document();
  std::string File = Doc.Path.substr(Doc.Path.rfind('/') + 1);
  Json Page = {{"title", Doc.Title.empty() ? File : Doc.Title},
               {"file", File},
               {"author", Doc.Author},
               {"product", Doc.Product},
               {"specs", Json::parse(Analysed.Description)["sim_specs"]},
               {"changes", describeChanges(Doc, Run.Base, Model.options().UseControls)},
               {"notes", Json::array()}};
  Outline Parts(Doc, *Analysed.Module, Model.diagnostics().sources());
  ModelDescriber Describer(Parts, Page);
  Describer.describe();
  if (!Run.Base.Variables.empty())
    Page["notes"].push_back("Only the variables named by --var have results.");
  else if (Describer.ArraysAreCut || Parts.IsPartial)
    Run.Base.Variables.assign(Describer.Wanted.begin(), Describer.Wanted.end());
  addBaseRun(Model, std::move(Run), Describer.Wanted.size(), Describer.Graphed, Page);
  return renderPage(Page, {XmilecGeometryScript, XmilecDiagramScript, XmilecGraphsScript,
                           XmilecCardsScript, XmilecModelScript});
}

} // namespace xmilec::report
