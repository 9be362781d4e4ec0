//===- CsvCursor.h - Reads back the CSV that xmilec wrote -------*- C++ -*-===//
//
// These files are regular, and may have millions of rows, so nothing is guessed or copied.
//
//===----------------------------------------------------------------------===//

#ifndef XMILEC_LIB_REPORT_CSVCURSOR_H
#define XMILEC_LIB_REPORT_CSVCURSOR_H

#include <string>
#include <string_view>
#include <vector>

namespace xmilec::report {

/// Everything throws a CommandError, placed at Path, if the text is not as expected.
class CsvCursor {
public:
  CsvCursor(std::string_view Text, std::string Path) : Rest(Text), Path(std::move(Path)) {}

  bool atEnd() const { return Rest.empty(); }
  /// Moves to the next row, which must be there, and must be as wide as the first.
  void next();
  /// Passes over a row that holds no line break.
  void skip();

  size_t size() const { return Cells.size(); }
  std::string text(size_t Column) const;
  double number(size_t Column) const;

private:
  [[noreturn]] void fail(const std::string &Why) const;
  std::string_view cell(size_t Column) const;

  std::string_view Rest;
  std::string Path;
  std::vector<std::string_view> Cells;
  size_t Line = 0;
};

} // namespace xmilec::report

#endif
