//===- Grid.cpp - Reads CSV and TSV files as people save them -------------===//

#include "runtime/data/Grid.h"

#include "runtime/data/Text.h"

#include <algorithm>

namespace xmilec::data {
namespace {

/// How many rows decide the separator.
constexpr int SampleRows = 200;
/// Longer cells are not looked at as numbers.
constexpr size_t LongestNumber = 400;

bool isDigit(char C) {
  return C >= '0' && C <= '9';
}

bool isLineEnd(char C) {
  return C == '\n' || C == '\r';
}

/// The length of the mark between thousands at the start of Text, or 0.
size_t groupMarkLength(std::string_view Text, char GroupMark) {
  if (Text.starts_with(GroupMark) || Text.starts_with(' ') || Text.starts_with('\''))
    return 1;
  for (std::string_view Mark : {"\u00A0", "\u202F", "\u2009", "\u2019"})
    if (Text.starts_with(Mark))
      return Mark.size();
  return 0;
}

size_t countDigits(std::string_view Text) {
  return std::find_if_not(Text.begin(), Text.end(), isDigit) - Text.begin();
}

/// Reads a number with the given decimal mark, whose thousands may be set apart by the other.
std::optional<double> parseLocal(std::string_view Text, char Decimal) {
  if (Text.size() > LongestNumber)
    return std::nullopt;
  char GroupMark = Decimal == '.' ? ',' : '.';
  std::string Plain;
  for (std::string_view Sign : {"-", "\u2212", "+"})
    if (Plain.empty() && Text.starts_with(Sign)) {
      Plain = Sign == "+" ? "+" : "-";
      Text.remove_prefix(Sign.size());
    }
  size_t Digits = countDigits(Text);
  bool MayGroup = Digits >= 1 && Digits <= 3 && Text[0] != '0';
  Plain += Text.substr(0, Digits);
  Text.remove_prefix(Digits);
  bool IsGrouped = false;
  while (size_t Mark = MayGroup ? groupMarkLength(Text, GroupMark) : 0) {
    if (countDigits(Text.substr(Mark)) != 3)
      return std::nullopt;
    Plain += Text.substr(Mark, 3);
    Text.remove_prefix(Mark + 3);
    IsGrouped = true;
  }
  for (char C : Text) {
    if (C == GroupMark || (IsGrouped && !isDigit(C) && C != Decimal))
      return std::nullopt;
    Plain += C == Decimal ? '.' : C;
  }
  return parseNumber(Plain);
}

bool spellsNumber(std::string_view Text) {
  return parseNumber(Text) || parseLocal(Text, '.') || parseLocal(Text, ',');
}

/// What kind of file this is, if it is plainly not text.
const char *describeBinary(std::string_view Text) {
  if (Text.starts_with("PK\x03\x04"))
    return "this is a workbook or a ZIP archive, not a CSV file; save the sheet as CSV";
  if (Text.find('\0') != std::string_view::npos)
    return "this is not a text file; save the data as CSV";
  if (Text.size() > MaxDataBytes)
    return "this data file is larger than the limit of 1 GiB";
  return nullptr;
}

} // namespace

RowReader::RowReader(std::string_view All, std::vector<Problem> &Problems)
    : Text(All), Problems(Problems) {
  if (const char *Kind = describeBinary(Text)) {
    Problems.push_back({true, {0, 0, 1, 1}, Kind});
    Text = {};
  }
  size_t Quote = Text.starts_with('"');
  if (Text.size() > Quote + 4 && lowerAscii(Text.substr(Quote, 4)) == "sep=" &&
      !isLineEnd(Text[Quote + 4]) && Text[Quote + 4] != '"') {
    Separator = Text[Quote + 4];
    Begin = std::min(Text.find_first_of("\r\n"), Text.size());
  } else {
    chooseSeparator();
  }
  chooseDecimalMark();
  rewind();
}

void RowReader::rewind() {
  Position = Begin;
  LineStart = 0;
  Line = 1;
  Unclosed = false;
}

/// The right separator leaves the most text inside numbers: `1,5;2,5` has six characters there
/// when cut at the semicolon, and two when cut at the commas.
void RowReader::chooseSeparator() {
  char Best = ',';
  size_t BestScore = 0;
  bool IsOneColumn = true;
  Row Cells;
  for (char Candidate : {',', ';', '\t', '|'}) {
    Separator = Candidate;
    rewind();
    size_t Score = 0;
    bool Separates = Candidate != '\t';
    for (int Count = 0; Count < SampleRows && split(Cells); ++Count) {
      if (Cells.size() < 2)
        continue;
      size_t Filled = 0;
      for (const Cell &Each : Cells) {
        Filled += !Each.Text.empty();
        Score += spellsNumber(Each.Text) ? SampleRows * Each.Text.size() : 0;
      }
      ++Score;
      Separates |= Filled > 1;
      if (Candidate == ',') {
        size_t First = Cells.front().Where.Offset;
        IsOneColumn &= spellsNumber(trim(Text.substr(First, Position - First)));
      }
    }
    if (Separates && Score > BestScore) {
      Best = Candidate;
      BestScore = Score;
    }
  }
  // Commas that occur only inside numbers, under a single heading, separate nothing.
  Separator = Best == ',' && IsOneColumn ? '\n' : Best;
}

void RowReader::chooseDecimalMark() {
  if (Separator == ',' && Text.find('"') == std::string_view::npos)
    return;
  bool SawPoint = false;
  bool SawComma = false;
  bool SawBareComma = false;
  Row Cells;
  rewind();
  while (split(Cells))
    for (const Cell &Each : Cells) {
      bool HasComma = Each.Text.find(',') != std::string::npos;
      if (!HasComma && (SawPoint || Each.Text.find('.') == std::string::npos))
        continue;
      bool FitsPoint = parseLocal(Each.Text, '.').has_value();
      bool FitsComma = parseLocal(Each.Text, ',').has_value();
      SawPoint |= FitsPoint && !FitsComma;
      SawComma |= FitsComma && !FitsPoint;
      SawBareComma |= FitsPoint && HasComma && Text[Each.Where.Offset] != '"';
    }
  if (SawPoint && !SawComma)
    return;
  if (SawComma) {
    MarkIfComma = SawPoint ? DecimalMark::Unknown : DecimalMark::Comma;
    MarkIfPoint = Separator != ',' ? MarkIfComma : SawPoint ? MarkIfPoint : DecimalMark::Unknown;
  } else if (Separator == ';') {
    MarkIfComma = DecimalMark::Comma;
    MarkIfPoint = DecimalMark::Unknown;
  } else if (SawBareComma) {
    MarkIfComma = DecimalMark::Unknown;
  }
}

/// Reads up to the next separator or line end. Returns false if a quote is never closed.
bool RowReader::splitCell(Cell &Out) {
  while (Position < Text.size() && Text[Position] != Separator &&
         (Text[Position] == ' ' || Text[Position] == '\t'))
    ++Position;
  size_t Start = Position;
  Out.Where = {static_cast<uint32_t>(Start), 1, Line, static_cast<uint32_t>(Start - LineStart + 1)};
  std::string Quoted;
  size_t QuoteEnd = 0;
  if (Text.substr(Position).starts_with('"')) {
    for (++Position; !QuoteEnd; ++Position) {
      if (Position == Text.size())
        return false;
      char C = Text[Position];
      if (C == '"' && !Text.substr(Position + 1).starts_with('"'))
        QuoteEnd = Position + 1;
      else
        Quoted += C;
      Position += C == '"' && !QuoteEnd;
      if (C == '\n') {
        ++Line;
        LineStart = Position + 1;
      }
    }
  }
  for (; Position < Text.size(); ++Position) {
    char C = Text[Position];
    if (C == Separator || isLineEnd(C))
      break;
    // People leave the quotes off `sales[Boston,1]`.
    if (C == '[' && Separator == ',') {
      size_t Close = Text.find_first_of("[]\r\n", Position + 1);
      if (Close != std::string_view::npos && Text[Close] == ']')
        Position = Close;
    }
  }
  std::string_view Raw = trim(Text.substr(Start, Position - Start));
  Out.Where.Length = static_cast<uint32_t>(Raw.size());
  // In `"a/b"[1]` the quotes belong to the name.
  Out.Text = QuoteEnd == Start + Raw.size() && QuoteEnd ? trim(Quoted) : Raw;
  return true;
}

bool RowReader::split(Row &Cells) {
  Cells.clear();
  if (Position >= Text.size() || Unclosed)
    return false;
  while (true) {
    Unclosed = !splitCell(Cells.emplace_back()) || Cells.size() > MaxGridCells;
    if (Unclosed)
      return false;
    if (Position == Text.size() || isLineEnd(Text[Position]))
      break;
    ++Position;
  }
  Position += Text.substr(Position).starts_with("\r\n") ? 2 : Position < Text.size();
  LineStart = Position;
  ++Line;
  return true;
}

void RowReader::classify(Cell &Out) const {
  if (Out.Text.empty())
    return;
  bool HasComma = Out.Text.find(',') != std::string::npos;
  DecimalMark Mark = HasComma ? MarkIfComma : MarkIfPoint;
  std::optional<double> Value = Mark == DecimalMark::Point ? parseNumber(Out.Text) : std::nullopt;
  if (!Value) {
    std::optional<double> WithPoint = parseLocal(Out.Text, '.');
    std::optional<double> WithComma = parseLocal(Out.Text, ',');
    bool Differ = WithPoint && WithComma && *WithPoint != *WithComma && *WithPoint == *WithPoint;
    if (Differ && Mark == DecimalMark::Unknown) {
      Out.Kind = CellKind::Ambiguous;
      return;
    }
    Value = !WithPoint || (Differ && Mark == DecimalMark::Comma) ? WithComma : WithPoint;
  }
  Out.Kind = Value ? CellKind::Number : CellKind::Text;
  Out.Value = Value.value_or(0);
}

bool RowReader::next(Row &Cells) {
  if (!split(Cells)) {
    if (!Cells.empty())
      Problems.push_back({true, Cells.back().Where,
                          Cells.size() > MaxGridCells ? "this row has more than 10,000,000 cells"
                                                      : "this quote is never closed"});
    return false;
  }
  while (!Cells.empty() && Cells.back().Text.empty())
    Cells.pop_back();
  for (Cell &Each : Cells)
    classify(Each);
  return true;
}

Grid readGrid(std::string_view Text, std::vector<Problem> &Problems) {
  RowReader Reader(Text, Problems);
  Grid Rows;
  uint64_t CellCount = 0;
  uint64_t Widest = 0;
  for (Row Cells; Reader.next(Cells);) {
    if (Cells.empty() && !Rows.empty() && Rows.back().empty())
      continue;
    CellCount += Cells.size();
    // Readers walk the whole rectangle, so short rows under a wide one are not free.
    Widest = std::max<uint64_t>(Widest, Cells.size());
    if (!Cells.empty() && std::max(CellCount, Widest * Rows.size() / 10) > MaxGridCells) {
      Problems.push_back({true, Cells[0].Where, "this file has more than 10,000,000 cells"});
      return {};
    }
    Rows.emplace_back(std::make_move_iterator(Cells.begin()), std::make_move_iterator(Cells.end()));
  }
  return Rows;
}

Cell makeCell(std::string_view Text, Place Where) {
  Text = trim(Text);
  std::optional<double> Value = parseNumber(Text);
  CellKind Kind = Text.empty() ? CellKind::Empty : Value ? CellKind::Number : CellKind::Text;
  return {Kind, Value.value_or(0), std::string(Text), Where};
}

std::string whyNotNumber(const Cell &Bad) {
  if (Bad.Kind == CellKind::Empty)
    return "a number is missing here";
  if (Bad.Kind == CellKind::Ambiguous)
    return quote(Bad.Text) + " is ambiguous: it is " +
           formatNumber(parseLocal(Bad.Text, '.').value_or(0)) + " with a decimal point and " +
           formatNumber(parseLocal(Bad.Text, ',').value_or(0)) +
           " with a decimal comma; leave out the thousands mark, or add a 0 to the decimals";
  if (Bad.Text.ends_with('%'))
    return quote(Bad.Text) + " is not a number; write a percentage as the value to use";
  return quote(Bad.Text) + " is not a number";
}

bool hasErrors(const std::vector<Problem> &Problems) {
  return std::any_of(Problems.begin(), Problems.end(), [](const Problem &P) { return P.IsError; });
}

} // namespace xmilec::data
