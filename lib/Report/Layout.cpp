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

/// Beyond these Graphviz is slow, and nobody could read the result.
constexpr size_t MaxNodes = 400;
constexpr size_t MaxEdges = 1000;
constexpr double PixelsPerInch = 72;
constexpr double StockHalfWidth = 22.5;
constexpr double StockHalfHeight = 17.5;
constexpr double CloudDistance = 55;

/// Graphviz's `plain` output for a graph in the DOT language; empty if it cannot be had.
std::string runGraphviz(const std::string &Source) {
  void *Library = dlopen("libgvc.so.6", RTLD_LAZY);
  if (!Library)
    return {};
#define CALL(Function) reinterpret_cast<decltype(&(Function))>(dlsym(Library, #Function))
  CALL(agseterr)(AGMAX);
  GVC_t *Context = CALL(gvContext)();
  Agraph_t *Graph = CALL(agmemread)(Source.c_str());
  std::string Result;
  if (Graph && CALL(gvLayout)(Context, Graph, "dot") == 0) {
    char *Text = nullptr;
    unsigned Length = 0;
    if (CALL(gvRenderData)(Context, Graph, "plain", &Text, &Length) == 0)
      Result.assign(Text, Length);
    CALL(gvFreeRenderData)(Text);
    CALL(gvFreeLayout)(Context, Graph);
  }
  if (Graph)
    CALL(agclose)(Graph);
  CALL(gvFreeContext)(Context);
#undef CALL
  return Result;
}

class ViewMaker {
public:
  ViewMaker(const Outline &Model, size_t Owner, StyleTable &Styles)
      : Model(Model), Owner(Owner), Place(Model.Instances[Owner]), Style(Styles.add(Json::object())) {}

  Json make(std::string &Why) {
    if (Place.Contents->Variables.size() + Place.Children.size() <= MaxNodes)
      collect();
    if (Items.empty() || Edges.size() > MaxEdges) {
      Why = "it has no diagram, and is too large to be given one";
      return {};
    }
    if (!readPlaces(runGraphviz(toDot()))) {
      Why = "it has no diagram, and Graphviz is not installed to lay one out";
      return {};
    }
    for (auto [Flow, Ends] : Pipes)
      Items[Flow]["points"] = routePipe(Items[Flow], Ends.first, Ends.second);
    Json Links = Json::array();
    for (auto [From, To] : Edges)
      Links.push_back({{"from", From}, {"to", To}, {"style", Style}, {"angle", takeOff(From, To)}});
    return {{"name", ""}, {"items", std::move(Items)}, {"links", std::move(Links)}, {"automatic", true}};
  }

private:
  using Stock = std::optional<size_t>;

  void addItem(Json Item, std::string Label) {
    std::replace(Label.begin(), Label.end(), '_', ' ');
    Item.update({{"label", std::move(Label)}, {"style", Style}});
    Items.push_back(std::move(Item));
  }

  /// The variable's own item, or that of the module here that it is inside.
  std::optional<size_t> itemOf(size_t Index) const {
    size_t Inner = Model.Entries[Index].Owner;
    if (Inner == Owner)
      return Index - Place.FirstEntry;
    while (Inner != 0 && !ModuleItems.contains(Inner))
      Inner = Model.Instances[Inner].Parent;
    return Inner == 0 ? std::nullopt : std::optional(ModuleItems.at(Inner));
  }

  void collect() {
    const std::vector<xmile::Variable> &Variables = Place.Contents->Variables;
    for (size_t I = 0; I < Variables.size(); ++I) {
      addItem(describeItem(Model, Place.FirstEntry + I), Variables[I].Id.Text);
      if (Variables[I].Kind == xmile::VariableKind::Flow)
        Pipes.try_emplace(I);
      collectPipes(I, Variables[I]);
    }
    for (const auto &[Key, Inner] : Place.Children) {
      ModuleItems[Inner] = Items.size();
      addItem({{"type", "module"}, {"module", Key}}, Model.Instances[Inner].Holder->Id.Text);
    }
    for (size_t User = 0; User < Model.Entries.size(); ++User) {
      const Entry &Each = Model.Entries[User];
      std::optional<size_t> To = itemOf(User);
      // By custom, what gives a stock its initial value gets no arrow.
      if (!To || (!Each.Source && (Each.Owner != Owner || Each.Var->Kind == xmile::VariableKind::Stock)))
        continue;
      for (size_t Used : Model.uses(User))
        if (std::optional<size_t> From = itemOf(Used); From && From != To)
          Edges.emplace(*From, *To);
    }
  }

  void collectPipes(size_t Item, const xmile::Variable &Var) {
    for (const auto *Flows : {&Var.Outflows, &Var.Inflows})
      for (const xmile::Name &Id : *Flows) {
        std::optional<size_t> Flow = Model.find(Owner, Id.Key);
        if (!Flow || Model.Entries[*Flow].Var->Kind != xmile::VariableKind::Flow)
          continue;
        auto &Ends = Pipes[*Flow - Place.FirstEntry];
        (Flows == &Var.Outflows ? Ends.first : Ends.second) = Item;
      }
  }

  std::string toDot() const {
    std::ostringstream Out;
    Out << "digraph { rankdir=LR; splines=false; nodesep=0.15; ranksep=0.25; nslimit=20;\n"
        << "node [label=\"\", shape=box, fixedsize=true, width=1.35, height=1.05];\n";
    for (size_t I = 0; I < Items.size(); ++I)
      Out << I << (Pipes.contains(I) ? " [width=1.5]" : "") << ";\n";
    for (auto [Flow, Ends] : Pipes) {
      if (Ends.first)
        Out << *Ends.first << "->" << Flow << " [weight=100];\n";
      if (Ends.second)
        Out << Flow << "->" << *Ends.second << " [weight=100];\n";
    }
    // Feedback from a stock must not pull its chain out of line.
    for (auto [From, To] : Edges)
      Out << From << "->" << To << (Items[From]["type"] == "stock" && Pipes.contains(To) ? " [constraint=false]" : "")
          << ";\n";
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
      Items[Index].update({{"x", std::round(X * PixelsPerInch)}, {"y", std::round(-Y * PixelsPerInch)}});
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
  Json Items = Json::array();
  std::map<size_t, size_t> ModuleItems;
  /// Each flow's upstream and downstream stock.
  std::map<size_t, std::pair<Stock, Stock>> Pipes;
  std::set<std::pair<size_t, size_t>> Edges;
};

} // namespace

Json layOutView(const Outline &Model, size_t Owner, StyleTable &Styles, std::string &Why) {
  return ViewMaker(Model, Owner, Styles).make(Why);
}

} // namespace xmilec::report
