//===- Diagram.cpp - Reads the views that an author drew ------------------===//

#include "Diagram.h"

#include "runtime/data/Text.h"

#include <algorithm>
#include <cmath>

namespace xmilec::report {
namespace {

using xmile::XmlElement;

constexpr double MaxCoordinate = 1e6;

constexpr const char *StyleAttributes[] = {
    "color",       "background",  "font_color",      "font_size",    "font_family",
    "font_weight", "font_style",  "text_decoration", "text_align",   "vertical_text_align",
    "label_side",  "label_angle", "border_color",    "border_width", "border_style",
    "line_style",  "appearance",  "isee:thickness",  "isee:type",    "delay_mark",
    "polarity",    "orientation"};

std::optional<double> numberOf(const XmlElement &Node, const char *Attribute) {
  std::optional<double> Value = data::parseNumber(Node.value(Attribute));
  if (!Value || !(std::abs(*Value) < MaxCoordinate))
    return std::nullopt;
  return std::round(*Value * 10) / 10;
}

Json pointsOf(const XmlElement &Node) {
  Json Points = Json::array();
  if (const XmlElement *List = Node.child("pts"))
    for (const XmlElement &Point : List->Children)
      if (auto X = numberOf(Point, "x"), Y = numberOf(Point, "y"); X && Y)
        Points.push_back({*X, *Y});
  return Points;
}

/// A name as it is drawn: with its line breaks, and spaces for underscores.
std::string labelOf(std::string_view Written) {
  std::string Label;
  for (size_t Break = 0; Break != Written.npos;
       Written.remove_prefix(Break == Written.npos ? 0 : Break + 2)) {
    Break = Written.starts_with('"') ? Written.npos : Written.find("\\n");
    Label += xmile::makeName(Written.substr(0, Break)).Text + (Break == Written.npos ? "" : "\n");
  }
  std::replace(Label.begin(), Label.end(), '_', ' ');
  return Label;
}

class ViewReader {
public:
  ViewReader(const Outline &Model, size_t Owner, const XmlElement &View, StyleTable &Styles)
      : Model(Model), Owner(Owner), Contents(*Model.Instances[Owner].Contents), View(View),
        Styles(Styles) {
    for (const XmlElement *Sheet :
         {View.child("style"), Contents.Views->child("style"), Contents.Style})
      if (Sheet)
        Sheets.push_back(Sheet);
  }

  /// Null if it shows no variable and no module.
  Json read() {
    for (const XmlElement &Node : View.Children)
      if (Node.Tag == "stock" || Node.Tag == "flow" || Node.Tag == "aux" || Node.Tag == "module" ||
          Node.Tag == "isee:placeholder")
        addSymbol(Node, Node.value("name"));
    for (const XmlElement &Node : View.Children)
      if (Node.Tag == "alias")
        addSymbol(Node, Node.childText("of"));
    if (Items.empty())
      return {};
    for (const XmlElement &Node : View.Children) {
      if (Node.Tag == "connector")
        addLink(Node);
      else if (Node.Tag == "text_box" || Node.Tag == "group" || Node.Tag == "isee:loop_indicator")
        addAnnotation(Node);
    }
    std::string_view Name = View.value(View.attribute("name") ? "name" : "isee:name");
    return {{"name", Name}, {"items", std::move(Items)}, {"links", std::move(Links)}};
  }

private:
  /// The nearest first. A style for the kind of object, at any level, beats a general one.
  std::vector<const XmlElement *> cascade(const XmlElement &Node, std::string_view Tag,
                                          const XmlElement *Original = nullptr) const {
    std::vector<const XmlElement *> Sources{&Node};
    if (Original)
      Sources.push_back(Original);
    for (const XmlElement *Sheet : Sheets)
      if (const XmlElement *Specific = Sheet->child(Tag))
        Sources.push_back(Specific);
    Sources.insert(Sources.end(), Sheets.begin(), Sheets.end());
    return Sources;
  }

  size_t styleOf(const std::vector<const XmlElement *> &Sources) {
    Json Style = Json::object();
    for (const char *Attribute : StyleAttributes)
      for (const XmlElement *Source : Sources) {
        // Where the original's label went says nothing about an alias's.
        bool IsPlacement = std::string_view(Attribute).starts_with("label_");
        if (IsPlacement && Source != Sources[0] && Source->attribute("name"))
          continue;
        if (!Source->value(Attribute).empty() && !Style.contains(Attribute))
          Style[Attribute] = Source->value(Attribute).substr(0, 60);
      }
    return Styles.add(Style);
  }

  /// With a size of its own, an object's position is its corner; otherwise it is its centre.
  static bool place(const XmlElement &Node, Json &Item) {
    std::optional<double> X = numberOf(Node, "x");
    std::optional<double> Y = numberOf(Node, "y");
    if (!X || !Y)
      return false;
    double Width = numberOf(Node, "width").value_or(0);
    double Height = numberOf(Node, "height").value_or(0);
    if (Width > 0 && Height > 0)
      Item.update({{"x", *X + Width / 2}, {"y", *Y + Height / 2}, {"w", Width}, {"h", Height}});
    else
      Item.update({{"x", *X}, {"y", *Y}});
    return true;
  }

  void applyShape(const std::vector<const XmlElement *> &Sources, Json &Item) const {
    const char *Setting = Item["type"] == "aux" ? "isee:converter_size" : "isee:name_only_modules";
    bool ByView = (Item["type"] == "aux" && View.value(Setting) == "name_only") ||
                  (Item["type"] == "module" && View.value(Setting) == "true");
    for (const XmlElement *Source : Sources) {
      const XmlElement *Shape = Source->child("shape");
      if (!Shape)
        continue;
      Item["shape"] = Shape->value("type");
      if (auto Width = numberOf(*Shape, "width"), Height = numberOf(*Shape, "height");
          Width > 0.0 && Height > 0.0)
        Item.update({{"w", *Width}, {"h", *Height}});
      ByView &= !Source->attribute("x");
      break;
    }
    if (ByView)
      Item["shape"] = "name_only";
  }

  Json identify(const XmlElement &Node, const std::string &Key) const {
    if (std::optional<size_t> Index = Model.find(Owner, Key))
      return describeItem(Model, *Index);
    if (Node.Tag == "module")
      return {{"type", "module"}, {"module", Key}};
    // Stella's sketches, and the TIME that Vensim shows, are no variables.
    return {{"type", Node.Tag == "stock" || Node.Tag == "flow" ? Node.Tag : "aux"}};
  }

  void addSymbol(const XmlElement &Node, std::string_view Written) {
    std::string Key = xmile::makeName(Written).Key;
    Json Item = identify(Node, Key);
    auto Drawn = ByKey.find(Key);
    bool IsAlias = Node.Tag == "alias";
    const XmlElement *Original = IsAlias && Drawn != ByKey.end() ? Drawn->second.Node : nullptr;
    auto Sources = cascade(Node, Item["type"].get<std::string>(), Original);
    applyShape(Sources, Item);
    if (!place(Node, Item))
      return;
    Item["label"] = labelOf(Original ? Original->value("name") : Written);
    Item["style"] = styleOf(Sources);
    if (IsAlias) {
      Item["alias"] = true;
      ByUid.emplace(Node.value("uid"), Items.size());
    } else {
      ByKey.emplace(Key, Symbol{&Node, Items.size()});
    }
    if (Node.Tag == "flow")
      Item["points"] = pointsOf(Node);
    Items.push_back(std::move(Item));
  }

  std::optional<size_t> findEnd(const XmlElement *End) const {
    if (!End)
      return std::nullopt;
    if (const XmlElement *Alias = End->child("alias")) {
      auto Found = ByUid.find(Alias->value("uid"));
      return Found == ByUid.end() ? std::nullopt : std::optional(Found->second);
    }
    auto Found = ByKey.find(xmile::makeName(End->Content.Value).Key);
    return Found == ByKey.end() ? std::nullopt : std::optional(Found->second.Item);
  }

  void addLink(const XmlElement &Node) {
    std::optional<size_t> From = findEnd(Node.child("from"));
    std::optional<size_t> To = findEnd(Node.child("to"));
    if (!From || !To || From == To)
      return;
    Json Link = {{"from", *From}, {"to", *To}, {"style", styleOf(cascade(Node, "connector"))}};
    if (std::optional<double> Angle = numberOf(Node, "angle"))
      Link["angle"] = *Angle;
    if (Json Points = pointsOf(Node); Points.size() > 2)
      Link["points"] = std::move(Points);
    Links.push_back(std::move(Link));
  }

  void addAnnotation(const XmlElement &Node) {
    Json Item = {{"style", styleOf(cascade(Node, Node.Tag))}};
    if (Node.Tag == "group")
      Item.update({{"type", "group"}, {"label", labelOf(Node.value("name"))}});
    else if (Node.Tag == "text_box")
      Item.update({{"type", "text"}, {"label", data::trim(Node.Content.Value).substr(0, 5000)}});
    else
      Item.update(
          {{"type", "loop"}, {"label", Node.value("text")}, {"caption", Node.childText("name")}});
    if (Node.Tag == "group" && !Node.attribute("width"))
      Item["members"] = membersOf(Node);
    if (place(Node, Item) || Item.contains("members"))
      Items.push_back(std::move(Item));
  }

  /// A group with no size of its own encloses its members.
  Json membersOf(const XmlElement &Node) const {
    Json Members = Json::array();
    std::string Key = xmile::makeName(Node.value("name")).Key;
    for (const xmile::Group &Group : Contents.Groups)
      for (const xmile::Name &Member : Group.Members)
        if (Group.Id.Key == Key && ByKey.contains(Member.Key))
          Members.push_back(ByKey.at(Member.Key).Item);
    return Members;
  }

  struct Symbol {
    const XmlElement *Node;
    size_t Item;
  };

  const Outline &Model;
  size_t Owner;
  const xmile::Model &Contents;
  const XmlElement &View;
  StyleTable &Styles;
  std::vector<const XmlElement *> Sheets;
  Json Items = Json::array();
  Json Links = Json::array();
  std::map<std::string, Symbol> ByKey;
  std::map<std::string_view, size_t> ByUid;
};

} // namespace

size_t StyleTable::add(const Json &Style) {
  auto [Place, IsNew] = Indices.emplace(Style, List.size());
  if (IsNew)
    List.push_back(Style);
  return Place->second;
}

Json describeItem(const Outline &Model, size_t Index) {
  using xmile::VariableKind;
  const Entry &Shown = Model.Entries[Index];
  VariableKind Kind = Shown.Var->Kind;
  return {{"type", Kind == VariableKind::Stock  ? "stock"
                   : Kind == VariableKind::Flow ? "flow"
                                                : "aux"},
          {"variable", Index - Model.Instances[Shown.Owner].FirstEntry}};
}

Json describeViews(const Outline &Model, size_t Owner, StyleTable &Styles) {
  Json Views = Json::array();
  const XmlElement *List = Model.Instances[Owner].Contents->Views;
  for (size_t I = 0; List && I < List->Children.size(); ++I) {
    const XmlElement &View = List->Children[I];
    if (View.Tag != "view" || View.value("type") == "interface")
      continue;
    if (Json Read = ViewReader(Model, Owner, View, Styles).read(); !Read.is_null())
      Views.push_back(std::move(Read));
  }
  return Views;
}

} // namespace xmilec::report
