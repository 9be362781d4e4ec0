//===- Xml.cpp - Looks things up in a tree of elements --------------------===//

#include "XmlParser.h"
#include "runtime/data/Text.h"
#include "xmilec/Support/Diagnostics.h"

#include <algorithm>

namespace xmilec::xmile {

const Text *XmlElement::attribute(std::string_view Name) const {
  for (const XmlAttribute &Attribute : Attributes)
    if (Attribute.Name == Name)
      return &Attribute.Content;
  return nullptr;
}

const XmlElement *XmlElement::child(std::string_view ChildTag) const {
  for (const XmlElement &Child : Children)
    if (Child.Tag == ChildTag)
      return &Child;
  return nullptr;
}

std::string_view XmlElement::value(std::string_view AttributeName) const {
  const Text *Found = attribute(AttributeName);
  return Found ? data::trim(Found->Value) : "";
}

std::string_view XmlElement::childText(std::string_view ChildTag) const {
  const XmlElement *Found = child(ChildTag);
  return Found ? data::trim(Found->Content.Value) : "";
}

TextLocator::TextLocator(const Text &Content, const SourceManager &Sources)
    : Whole(Content.Loc), IsVerbatim(Whole.Length == Content.Value.size()) {
  if (IsVerbatim || !Whole.isValid())
    return;
  std::string_view Raw = Sources.text(Whole.File);
  Raw = Raw.substr(Whole.Offset, Whole.Length);
  auto After = [&](std::string_view Mark, size_t From) {
    return std::min(std::min(Raw.find(Mark, From), Raw.size()) + Mark.size(), Raw.size());
  };
  bool InCdata = false;
  for (size_t I = 0, Next = 0; I < Raw.size() && Spans.size() < Content.Value.size(); I = Next) {
    std::string_view Rest = Raw.substr(I);
    if (Rest.starts_with(InCdata ? "]]>" : "<![CDATA[")) {
      Next = I + (InCdata ? 3 : 9);
      InCdata = !InCdata;
    } else if (!InCdata && Rest[0] == '<') {
      Next = After(Rest.starts_with("<!--") ? "-->" : ">", I);
    } else if (!InCdata && Rest[0] == '&') {
      Next = After(";", I);
      do
        Spans.emplace_back(I, Next);
      while ((Content.Value[Spans.size()] & 0xC0) == 0x80);
    } else {
      Next = I + (Rest.starts_with("\r\n") ? 2 : 1);
      Spans.emplace_back(I, Next);
    }
  }
}

SourceLoc TextLocator::operator()(size_t Begin, size_t End) const {
  if (IsVerbatim)
    return {Whole.File, Whole.Offset + static_cast<uint32_t>(Begin),
            static_cast<uint32_t>(End - Begin)};
  if (End == 0 || End > Spans.size())
    return Whole;
  uint32_t Last = Spans[End - 1].second;
  uint32_t First = Begin < End ? Spans[Begin].first : Last;
  return {Whole.File, Whole.Offset + First, Last - First};
}

} // namespace xmilec::xmile
