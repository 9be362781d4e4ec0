//===- CsvCursor.cpp - Reads back the CSV that xmilec wrote ---------------===//

#include "CsvCursor.h"

#include "runtime/data/Error.h"
#include "runtime/data/Text.h"

#include <cmath>

namespace xmilec::report {

void CsvCursor::fail(const std::string &Why) const {
  throw CommandError("this file is damaged: " + Why, Path + ':' + std::to_string(Line));
}

void CsvCursor::next() {
  ++Line;
  size_t Width = Cells.size();
  Cells.clear();
  bool InQuotes = false;
  for (size_t I = 0, Start = 0; I < Rest.size(); ++I) {
    InQuotes ^= Rest[I] == '"';
    if (InQuotes || (Rest[I] != ',' && Rest[I] != '\n'))
      continue;
    Cells.push_back(data::trim(Rest.substr(Start, I - Start)));
    Start = I + 1;
    if (Rest[I] != '\n')
      continue;
    Rest.remove_prefix(Start);
    if (Width != 0 && Width != Cells.size())
      fail("this row is not as wide as the header");
    return;
  }
  fail("it ends too soon");
}

void CsvCursor::skip() {
  ++Line;
  size_t End = Rest.find('\n');
  if (End == Rest.npos)
    fail("it ends too soon");
  Rest.remove_prefix(End + 1);
}

std::string_view CsvCursor::cell(size_t Column) const {
  if (Column >= Cells.size())
    fail("it has too few columns");
  return Cells[Column];
}

std::string CsvCursor::text(size_t Column) const {
  std::string_view Written = cell(Column);
  if (!Written.starts_with('"'))
    return std::string(Written);
  std::string Result;
  for (size_t I = 1; I + 1 < Written.size(); I += Written[I] == '"' ? 2 : 1)
    Result += Written[I];
  return Result;
}

double CsvCursor::number(size_t Column) const {
  std::optional<double> Value = cell(Column).empty() ? NAN : data::parseNumber(cell(Column));
  if (!Value)
    fail(data::quote(cell(Column)) + " is not a number");
  return *Value;
}

} // namespace xmilec::report
