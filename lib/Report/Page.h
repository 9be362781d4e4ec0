//===- Page.h - One HTML file that holds its own data -----------*- C++ -*-===//
//
// A page is a fixed template, fixed scripts, and JSON. Users' text is only ever in the JSON, and
// the scripts only ever put it into text nodes, so it cannot become markup.
//
//===----------------------------------------------------------------------===//

#ifndef XMILEC_LIB_REPORT_PAGE_H
#define XMILEC_LIB_REPORT_PAGE_H

#include <nlohmann/json.hpp>

#include <span>
#include <string>

namespace xmilec::report {

using Json = nlohmann::json;

/// Data["title"] is the page's title. The scripts run after the common ones.
std::string renderPage(const Json &Data, std::initializer_list<const char *> Scripts);

/// Numbers as one string, which is smaller than an array and can hold `nan`.
std::string packNumbers(std::span<const double> Values, int Digits = 10);

/// Every nth item and the last, where n is Stride.
std::vector<double> everyNth(std::span<const double> Values, size_t Stride);
/// The least stride that leaves about Limit of Count items.
size_t strideFor(size_t Count, size_t Limit);

} // namespace xmilec::report

#endif
