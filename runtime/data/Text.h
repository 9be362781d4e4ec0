//===- Text.h - Decodes text files, and reads and writes numbers -*- C++ -*-===//

#ifndef XMILEC_RUNTIME_DATA_TEXT_H
#define XMILEC_RUNTIME_DATA_TEXT_H

#include <cstddef>
#include <optional>
#include <string>
#include <string_view>

namespace xmilec::data {

/// Gives UTF-8 with no byte-order mark. Knows UTF-8, UTF-16 with or without a mark, and UTF-32
/// with one; a byte that is not valid UTF-8 is taken as Windows-1252, which covers Latin-1.
std::string decodeText(std::string Bytes);

std::string_view trim(std::string_view Text);
std::string lowerAscii(std::string_view Text);

/// Reads a whole text as a number, whatever the locale. Takes `+`, `nan` and `inf` too.
std::optional<double> parseNumber(std::string_view Text);

constexpr size_t MaxNumberLength = 32;

/// Writes the shortest text that reads back as Value, and returns its end.
char *writeNumber(char *Out, double Value);
std::string formatNumber(double Value);

/// Appends one cell of a CSV or TSV file, in quotes if it needs them.
void appendCell(std::string &Out, std::string_view Text, char Separator = ',');

/// Text in single quotes for a message: cut if long, and with no control characters.
std::string quote(std::string_view Text);

} // namespace xmilec::data

#endif
