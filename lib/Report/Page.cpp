//===- Page.cpp - One HTML file that holds its own data -------------------===//

#include "Page.h"

#include "Assets.h"

#include <charconv>
#include <cmath>
#include <map>

namespace xmilec::report {
namespace {

std::string replaceAll(std::string_view Text, char Wanted, std::string_view Replacement) {
  std::string Result;
  for (char C : Text) {
    if (C == Wanted)
      Result += Replacement;
    else
      Result += C;
  }
  return Result;
}

std::string escapeHtml(std::string_view Text) {
  return replaceAll(replaceAll(Text, '&', "&amp;"), '<', "&lt;");
}

/// A path need not be UTF-8.
std::string dump(const Json &Data) {
  return Data.dump(-1, ' ', false, Json::error_handler_t::replace);
}

} // namespace

std::string renderPage(const Json &Data, std::initializer_list<const char *> Scripts) {
  std::string Script = std::string(XmilecCommonScript) + XmilecChartsScript;
  for (const char *Each : Scripts)
    Script += Each;
  const std::map<std::string_view, std::string> Fields = {
      {"title", escapeHtml(Json::parse(dump(Data.at("title"))).get<std::string>())},
      {"style", XmilecPageStyle},
      {"licence", escapeHtml(XmilecChartLicence)},
      // With no `<`, nothing in the data can end its element.
      {"data", replaceAll(dump(Data), '<', "\\u003c")},
      {"library", XmilecChartLibrary},
      {"script", std::move(Script)}};
  std::string Page;
  std::string_view Rest = XmilecPageTemplate;
  for (size_t Open = Rest.find("{{"); Open != Rest.npos; Open = Rest.find("{{")) {
    size_t Close = Rest.find("}}", Open);
    Page += Rest.substr(0, Open);
    Page += Fields.at(Rest.substr(Open + 2, Close - Open - 2));
    Rest.remove_prefix(Close + 2);
  }
  return Page += Rest;
}

std::string packNumbers(std::span<const double> Values, int Digits) {
  std::string Result;
  for (double Value : Values) {
    char Text[32];
    char *End = std::to_chars(Text, std::end(Text), Value, std::chars_format::general, Digits).ptr;
    Result.append(Result.empty() ? "" : ",").append(Text, End);
  }
  return Result;
}

std::vector<double> everyNth(std::span<const double> Values, size_t Stride) {
  std::vector<double> Result;
  for (size_t I = 0; I < Values.size(); ++I)
    if (I % Stride == 0 || I + 1 == Values.size())
      Result.push_back(Values[I]);
  return Result;
}

size_t strideFor(size_t Count, size_t Limit) {
  return Count <= Limit + 1 ? 1 : (Count - 2) / Limit + 1;
}

} // namespace xmilec::report
