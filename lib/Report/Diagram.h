//===- Diagram.h - Stock and flow diagrams, for diagram.js ------*- C++ -*-===//
//
// A view is {"name", "items": [...], "links": [...]}. An item has a "type" (stock, flow, aux,
// module, group, text or loop), the centre "x" and "y" and size "w" and "h" of its shape, a "label"
// and a "style", which indexes a list that all views share. A variable's item has its position in
// the model as "variable"; a module's has its key as "module". A link joins the items "from" and
// "to".
//
//===----------------------------------------------------------------------===//

#ifndef XMILEC_LIB_REPORT_DIAGRAM_H
#define XMILEC_LIB_REPORT_DIAGRAM_H

#include "Outline.h"
#include "Page.h"

namespace xmilec::report {

/// Keeps each distinct style once.
class StyleTable {
public:
  size_t add(const Json &Style);
  const Json &list() const { return List; }

private:
  std::map<Json, size_t> Indices;
  Json List = Json::array();
};

/// The views of an instance's model as its author drew them; perhaps none.
Json describeViews(const Outline &Model, size_t Owner, StyleTable &Styles);

/// Views laid out by Graphviz. None, with the reason in Why, if that cannot be done.
Json layOutViews(const Outline &Model, size_t Owner, StyleTable &Styles, std::string &Why);

struct Sector {
  std::string Name;
  /// Positions among the model's variables.
  std::vector<size_t> Members;
};

/// Parts of an instance's model that are small enough to draw. Each variable is in one.
std::vector<Sector> findSectors(const Outline &Model, size_t Owner);

/// What both kinds of view say of a variable, besides where it is.
Json describeItem(const Outline &Model, size_t Index);

} // namespace xmilec::report

#endif
