//===- Events.cpp - Reads an <event_poster> -------------------------------===//

#include "Fields.h"
#include "Variables.h"

namespace xmilec::xmile {
namespace {

Event readEvent(const XmlElement &Node, bool NeverStops, Diagnostics &Diags) {
  using abi::EventAction;
  constexpr EventAction Actions[] = {EventAction::Pause, EventAction::Stop, EventAction::Message};
  checkAttributes(Node, "sim_action isee:kind", Unknown::Warn, Diags);
  Event Result{Actions[readChoice(Node, "sim_action", "pause stop message", Diags)], {}, Node.Loc};
  if (NeverStops)
    Result.Action = EventAction::Message;
  if (const XmlElement *Box = Node.child("text_box"))
    Result.Message = readDocumentation(*Box);
  return Result;
}

Threshold readThreshold(const XmlElement &Node, Diagnostics &Diags) {
  checkAttributes(Node, "value direction repeat interval no_stop", Unknown::Warn, Diags);
  checkChildren(Node, "event", Unknown::Warn, Diags);
  Threshold Result;
  Result.Loc = Node.Loc;
  if (!Node.attribute("value"))
    Diags.error(Node.Loc, "<threshold> needs a value");
  Result.Value = readNumber(Node, "value", Diags).value_or(0);
  Result.Increasing = readChoice(Node, "direction", "increasing decreasing", Diags) == 0;
  bool NeverStops = readFlag(Node, "no_stop", false, Diags);
  for (const XmlElement &Child : Node.Children)
    if (Child.Tag == "event")
      Result.Events.push_back(readEvent(Child, NeverStops, Diags));
  if (Result.Events.empty())
    Result.Events.push_back({abi::EventAction::Pause, {}, Node.Loc});
  Result.Repeats =
      readChoice(Node, "repeat", "each once once_ever", Diags) == 0 && Result.Events.size() == 1;
  double Interval = readNumber(Node, "interval", Diags).value_or(0);
  if (Result.Repeats && Interval > 0)
    Result.Interval = Interval;
  return Result;
}

} // namespace

std::vector<Threshold> readThresholds(const XmlElement &Poster, Diagnostics &Diags) {
  checkChildren(Poster, "threshold", Unknown::Warn, Diags);
  std::vector<Threshold> Result;
  for (const XmlElement &Child : Poster.Children)
    if (Child.Tag == "threshold")
      Result.push_back(readThreshold(Child, Diags));
  return Result;
}

} // namespace xmilec::xmile
