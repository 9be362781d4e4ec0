//===- Layout.cpp - Draws a model that has no view, with Graphviz ---------===//
//
// Graphviz only places boxes, each as large as a symbol with its label. Its nodes are numbered, so
// it never sees a user's text. It is loaded when first needed, and a page does without it.
//
//===----------------------------------------------------------------------===//

#include "Diagram.h"

#include <gvc.h>

#include <algorithm>
#include <cmath>
#include <dlfcn.h>
#include <set>
#include <sstream>

namespace xmilec::report {
namespace {

constexpr size_t MaxVariables = 5000;
/// Beyond this many in one view, arrows are left out: Graphviz is slow, and nobody could read them.
constexpr size_t MaxEdges = 300;
constexpr double PixelsPerInch = 72;
constexpr double StockHalfWidth = 22.5;
constexpr double StockHalfHeight = 17.5;
constexpr double CloudDistance = 55;

#define CALL(Function) reinterpret_cast<decltype(&(Function))>(dlsym(Library, #Function))

class Graphviz {
public:
  Graphviz() : Library(dlopen("libgvc.so.6", RTLD_LAZY)) {
    if (!Library)
      return;
    CALL(agseterr)(AGMAX);
    Context = CALL(gvContext)();
  }
  Graphviz(const Graphviz &) = delete;
  ~Graphviz() {
    if (Context)
      CALL(gvFreeContext)(Context);
  }

  /// The `plain` output for a graph in the DOT language; empty if it cannot be had.
  std::string layOut(const std::string &Source) const {
    Agraph_t *Graph = Context ? CALL(agmemread)(Source.c_str()) : nullptr;
    if (!Graph)
      return {};
    std::string Result;
    if (CALL(gvLayout)(Context, Graph, "dot") == 0) {
      char *Text = nullptr;
      unsigned Length = 0;
      if (CALL(gvRenderData)(Context, Graph, "plain", &Text, &Length) == 0)
        Result.assign(Text, Length);
      CALL(gvFreeRenderData)(Text);
      CALL(gvFreeLayout)(Context, Graph);
    }
    CALL(agclose)(Graph);
    return Result;
  }

private:
  void *Library;
  GVC_t *Context = nullptr;
};

#undef CALL

class ViewMaker {
public:
  ViewMaker(const Outline &Model, size_t Owner, StyleTable &Styles)
      : Model(Model), Owner(Owner), Place(Model.Instances[Owner]),
        Style(Styles.add(Json::object())), Dashed(Styles.add({{"line_style", "dashed"}})) {}

  /// Null if Graphviz fails.
  Json make(const Sector &Part, bool ShowsModules, const Graphviz &Engine) {
    collect(Part, ShowsModules);
    if (!readPlaces(Engine.layOut(toDot())))
      return {};
    for (auto [Flow, Ends] : Pipes)
      Items[Flow]["points"] = routePipe(Items[Flow], Ends.first, Ends.second);
    Json Links = Json::array();
    for (auto [From, To] : Edges)
      Links.push_back({{"from", From},
                       {"to", To},
                       {"style", Items[To]["type"] == "stock" ? Dashed : Style},
                       {"angle", takeOff(From, To)}});
    return {{"name", Part.Name},
            {"items", std::move(Items)},
            {"links", std::move(Links)},
            {"automatic", true}};
  }

private:
  using Stock = std::optional<size_t>;

  size_t addItem(Json Item, std::string Label) {
    std::replace(Label.begin(), Label.end(), '_', ' ');
    Item.update({{"label", std::move(Label)}, {"style", Style}});
    Items.push_back(std::move(Item));
    return Items.size() - 1;
  }

  /// The item of a variable here, which is an alias if it belongs to another sector.
  size_t itemOfVariable(size_t Index, bool IsMember = false) {
    if (!VariableItems.contains(Index)) {
      Json Item = describeItem(Model, Index);
      if (!IsMember)
        Item["alias"] = true;
      VariableItems[Index] = addItem(std::move(Item), Model.Entries[Index].Var->Id.Text);
    }
    return VariableItems[Index];
  }

  /// The item of the module here that holds an instance, if there is one.
  std::optional<size_t> itemOfModule(size_t Inner) {
    while (Inner != 0 && Model.Instances[Inner].Parent != Owner)
      Inner = Model.Instances[Inner].Parent;
    if (Inner == 0)
      return std::nullopt;
    const xmile::Name &Id = Model.Instances[Inner].Holder->Id;
    if (!ModuleItems.contains(Inner))
      ModuleItems[Inner] = addItem({{"type", "module"}, {"module", Id.Key}}, Id.Text);
    return ModuleItems[Inner];
  }

  void addEdge(size_t Used, size_t To) {
    if (Edges.size() == MaxEdges)
      return;
    size_t Home = Model.Entries[Used].Owner;
    std::optional<size_t> From = Home == Owner ? itemOfVariable(Used) : itemOfModule(Home);
    if (From && From != To)
      Edges.emplace(*From, To);
  }

  void collect(const Sector &Part, bool ShowsModules) {
    for (size_t Member : Part.Members)
      if (size_t Item = itemOfVariable(Place.FirstEntry + Member, true);
          Items[Item]["type"] == "flow")
        Pipes.try_emplace(Item);
    for (size_t Index = Place.FirstEntry;
         Index < Place.FirstEntry + Place.Contents->Variables.size(); ++Index)
      collectPipes(Index);
    for (size_t Item = 0; Item < Part.Members.size(); ++Item) {
      const Entry &User = Model.Entries[Place.FirstEntry + Part.Members[Item]];
      for (size_t Used : User.Uses) {
        // A stock's flows here are pipes. One in another sector gets an arrow, as its start does.
        auto Drawn = VariableItems.find(Used);
        if (Items[Item]["type"] != "stock" || Drawn == VariableItems.end() ||
            !Pipes.contains(Drawn->second))
          addEdge(Used, Item);
      }
    }
    if (!ShowsModules)
      return;
    for (const auto &Child : Place.Children)
      itemOfModule(Child.second);
    for (const Entry &Input : Model.Entries)
      if (std::optional<size_t> To = Input.Source ? itemOfModule(Input.Owner) : std::nullopt)
        addEdge(*Input.Source, *To);
  }

  void collectPipes(size_t Index) {
    const xmile::Variable &Var = *Model.Entries[Index].Var;
    for (const auto *Flows : {&Var.Outflows, &Var.Inflows})
      for (const xmile::Name &Id : *Flows) {
        auto Flow = VariableItems.find(Model.find(Owner, Id.Key).value_or(Index));
        if (Flow == VariableItems.end() || !Pipes.contains(Flow->second))
          continue;
        auto &Ends = Pipes[Flow->second];
        (Flows == &Var.Outflows ? Ends.first : Ends.second) = itemOfVariable(Index);
      }
  }

  /// In inches. The label is on one side, and the box is centred on the symbol.
  double heightOf(size_t Item) const {
    constexpr double LettersPerLine = 13;
    double Lines = std::ceil(static_cast<double>(Items[Item]["label"].get<std::string>().size()) /
                             LettersPerLine);
    return (Items[Item]["type"] == "stock" ? 0.9 : 0.45) + 0.24 * std::min(Lines, 8.0);
  }

  std::string toDot() const {
    std::ostringstream Out;
    Out << "digraph { rankdir=LR; splines=false; nodesep=0.1; ranksep=0.25; nslimit=20;\n"
        << "node [label=\"\", shape=box, fixedsize=true];\n";
    for (size_t I = 0; I < Items.size(); ++I)
      Out << I << " [width=" << (Pipes.contains(I) ? 1.5 : 1.35) << ", height=" << heightOf(I)
          << "];\n";
    for (auto [Flow, Ends] : Pipes) {
      if (Ends.first)
        Out << *Ends.first << "->" << Flow << " [weight=100];\n";
      if (Ends.second)
        Out << Flow << "->" << *Ends.second << " [weight=100];\n";
    }
    for (auto [From, To] : Edges) {
      // Feedback must not pull a chain out of line.
      bool IsFeedback = Pipes.contains(From) ||
                        (Items[From]["type"] == "stock" && !Items[From].contains("alias"));
      Out << From << "->" << To << (IsFeedback ? " [constraint=false];\n" : ";\n");
    }
    return Out.str() + "}\n";
  }

  bool readPlaces(const std::string &Plain) {
    std::istringstream Lines(Plain);
    size_t Placed = 0;
    for (std::string Line; std::getline(Lines, Line);) {
      std::istringstream Fields(Line);
      std::string Kind;
      size_t Index = 0;
      double X = 0;
      double Y = 0;
      if (!(Fields >> Kind >> Index >> X >> Y) || Kind != "node" || Index >= Items.size())
        continue;
      Items[Index].update(
          {{"x", std::round(X * PixelsPerInch)}, {"y", std::round(-Y * PixelsPerInch)}});
      ++Placed;
    }
    return Placed == Items.size();
  }

  /// The points from the valve to a stock's edge, or to a cloud on the given side.
  std::vector<std::array<double, 2>> routeEnd(const Json &Valve, Stock End, double Side) const {
    double X = Valve["x"];
    double Y = Valve["y"];
    if (!End)
      return {{X + Side * CloudDistance, Y}};
    double StockX = Items[*End]["x"];
    double StockY = Items[*End]["y"];
    if (std::abs(StockY - Y) < StockHalfHeight)
      return {{StockX - std::copysign(StockHalfWidth, StockX - X), Y}};
    double Lane = StockX - std::copysign(StockHalfWidth / 2, StockX - X);
    return {{Lane, Y}, {Lane, StockY - std::copysign(StockHalfHeight, StockY - Y)}};
  }

  Json routePipe(const Json &Valve, Stock From, Stock To) const {
    auto Points = routeEnd(Valve, From, -1);
    std::reverse(Points.begin(), Points.end());
    for (auto Point : routeEnd(Valve, To, 1))
      Points.push_back(Point);
    return Points;
  }

  /// A slight curve, and more of one where the arrow would run along a pipe.
  double takeOff(size_t From, size_t To) const {
    double Across = Items[To]["x"].get<double>() - Items[From]["x"].get<double>();
    double Up = Items[From]["y"].get<double>() - Items[To]["y"].get<double>();
    bool IsAlongPipe = std::abs(Up) < StockHalfHeight && Items[From]["type"] != "aux";
    double Bend = IsAlongPipe ? 50 : Up >= 0 ? -15 : 15;
    return std::round(std::atan2(Up, Across) * 180 / M_PI + (Across < 0 ? -Bend : Bend));
  }

  const Outline &Model;
  size_t Owner;
  const Instance &Place;
  size_t Style;
  /// For what gives a stock its initial value.
  size_t Dashed;
  Json Items = Json::array();
  std::map<size_t, size_t> VariableItems;
  std::map<size_t, size_t> ModuleItems;
  /// Each flow's upstream and downstream stock.
  std::map<size_t, std::pair<Stock, Stock>> Pipes;
  std::set<std::pair<size_t, size_t>> Edges;
};

} // namespace

Json layOutViews(const Outline &Model, size_t Owner, StyleTable &Styles, std::string &Why) {
  Json Views = Json::array();
  const Instance &Place = Model.Instances[Owner];
  if (Place.Contents->Variables.size() > MaxVariables || Place.Children.size() > MaxEdges) {
    Why = "it has no diagram, and is too large to be given one";
    return Views;
  }
  Graphviz Engine;
  for (const Sector &Part : findSectors(Model, Owner)) {
    Views.push_back(ViewMaker(Model, Owner, Styles).make(Part, Views.empty(), Engine));
    if (Views.back().is_null()) {
      Why = "it has no diagram, and Graphviz is not installed to lay one out";
      return Json::array();
    }
  }
  return Views;
}

} // namespace xmilec::report
