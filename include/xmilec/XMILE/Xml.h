//===- Xml.h - A light tree of XML elements, with locations -----*- C++ -*-===//

#ifndef XMILEC_XMILE_XML_H
#define XMILEC_XMILE_XML_H

#include "xmilec/XMILE/Syntax.h"

#include <string>
#include <string_view>
#include <vector>

namespace xmilec::xmile {

struct XmlAttribute {
  std::string Name;
  Text Content;
};

struct XmlElement {
  /// With its prefix, as in `isee:prefs`; XMILE's own tags have none.
  std::string Tag;
  /// Of the tag's name.
  SourceLoc Loc;
  std::vector<XmlAttribute> Attributes;
  /// The text directly inside, less the white space between child elements.
  Text Content;
  std::vector<XmlElement> Children;

  /// Null if absent.
  const Text *attribute(std::string_view Name) const;
  const XmlElement *child(std::string_view ChildTag) const;
  /// Both trimmed, and empty if absent.
  std::string_view value(std::string_view AttributeName) const;
  std::string_view childText(std::string_view ChildTag) const;
};

} // namespace xmilec::xmile

#endif
