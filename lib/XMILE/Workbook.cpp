//===- Workbook.cpp - Reads a sheet of an Excel workbook ------------------===//
//
// A workbook is a zip archive of XML parts. One lists the sheets, one maps each to its part, and
// one holds the strings that cells share. A formula gives the value that was saved with it.
//
//===----------------------------------------------------------------------===//

#include "Workbook.h"

#include "XmlParser.h"
#include "runtime/data/Error.h"
#include "runtime/data/Text.h"
#include "xmilec/Support/Names.h"

#include <zip.h>

#include <algorithm>
#include <charconv>
#include <functional>

namespace xmilec::xmile {
namespace {

constexpr std::string_view ZipMark = "PK\3\4";
constexpr std::string_view CompoundFileMark = "\xD0\xCF\x11\xE0";
constexpr size_t MaxRows = 1 << 20;
constexpr size_t MaxColumns = 1 << 14;

[[noreturn]] void failDamaged(const std::string &Why) {
  throw CommandError("the workbook is damaged: " + Why);
}

/// Hands each element with one tag to a function, and then forgets it.
class Streamer final : public XmlVisitor {
public:
  Streamer(std::string_view Tag, std::function<void(const XmlElement &)> Take)
      : Tag(Tag), Take(std::move(Take)) {}

  bool close(XmlElement &Node) override {
    if (Node.Tag == Tag)
      Take(Node);
    return Node.Tag != Tag;
  }

private:
  std::string_view Tag;
  std::function<void(const XmlElement &)> Take;
};

class Archive {
public:
  explicit Archive(const std::string &Bytes) {
    zip_source_t *Source = zip_source_buffer_create(Bytes.data(), Bytes.size(), 0, nullptr);
    Zip.reset(Source ? zip_open_from_source(Source, ZIP_RDONLY, nullptr) : nullptr);
    if (Zip)
      return;
    zip_source_free(Source);
    failDamaged("it is not a whole zip archive");
  }

  bool has(const std::string &Part) const {
    return zip_name_locate(Zip.get(), Part.c_str(), ZIP_FL_NOCASE) >= 0;
  }

  void forEach(const std::string &Part, std::string_view Tag,
               std::function<void(const XmlElement &)> Take) const {
    std::string Encoding;
    std::string Source = decodeXml(unpack(Part), Encoding).value_or("");
    Streamer Visitor(Tag, std::move(Take));
    XmlError Error;
    if (!parseXml(Source, 0, Visitor, Error))
      failDamaged(Part + ": " + Error.Message);
  }

private:
  /// The size that the archive states is not trusted.
  std::string unpack(const std::string &Part) const {
    std::unique_ptr<zip_file_t, decltype(&zip_fclose)> File(
        zip_fopen(Zip.get(), Part.c_str(), ZIP_FL_NOCASE), zip_fclose);
    if (!File)
      failDamaged("cannot open its part " + data::quote(Part));
    std::string Bytes;
    char Block[1 << 16];
    while (zip_int64_t Count = zip_fread(File.get(), Block, sizeof Block)) {
      if (Count < 0)
        failDamaged("cannot unpack its part " + data::quote(Part));
      if (Bytes.size() + Count > MaxWorkbookPartBytes)
        throw CommandError("the workbook is too large when unpacked: the limit is " +
                           std::to_string(MaxWorkbookPartBytes >> 20) + " MB for each part");
      Bytes.append(Block, Count);
    }
    return Bytes;
  }

  std::unique_ptr<zip_t, decltype(&zip_discard)> Zip{nullptr, zip_discard};
};

/// The text of a string item, which may be cut into runs of different styles.
std::string textOf(const XmlElement &Item) {
  std::string Result;
  for (const XmlElement &Child : Item.Children) {
    if (Child.Tag == "t")
      Result += Child.Content.Value;
    else if (Child.Tag == "r")
      Result += textOf(Child);
  }
  return Result;
}

size_t readCount(std::string_view Digits, size_t Limit, const char *What) {
  size_t Value = 0;
  auto [End, Status] = std::from_chars(Digits.data(), Digits.data() + Digits.size(), Value);
  if (Status != std::errc() || End != Digits.data() + Digits.size() || Value >= Limit)
    failDamaged(std::string("it has no ") + What + ' ' + data::quote(Digits));
  return Value;
}

/// From 1, for a reference such as `AB12`.
size_t columnOf(std::string_view Reference) {
  size_t Column = 0;
  for (size_t I = 0; I < Reference.size() && Reference[I] >= 'A' && Column <= MaxColumns; ++I)
    Column = Column * 26 + (Reference[I] & 0x1F);
  if (Column == 0 || Column > MaxColumns)
    failDamaged("it has no cell " + data::quote(Reference));
  return Column;
}

class SheetReader {
public:
  SheetReader(Worksheet &Sheet, std::vector<std::string> Strings)
      : Sheet(Sheet), Strings(std::move(Strings)) {}

  void addRow(const XmlElement &Node) {
    size_t Line =
        Node.attribute("r") ? readCount(Node.value("r"), MaxRows + 1, "row") : LastLine + 1;
    if (Line <= LastLine || Line > MaxRows)
      failDamaged("its rows are out of order, or too many");
    Sheet.Rendering.append(Line - std::max<size_t>(LastLine, 1), '\n');
    LastLine = Line;
    data::Row Cells;
    size_t Column = 0;
    for (const XmlElement &Child : Node.Children) {
      if (Child.Tag != "c")
        continue;
      Column = Child.attribute("r") ? columnOf(Child.value("r")) : Column + 1;
      if (data::Cell Read = readCell(Child); Read.Kind != data::CellKind::Empty)
        place(std::move(Read), Column, Cells);
    }
    if (Cells.empty())
      return;
    Sheet.Cells.resize(Line);
    Sheet.Cells.back() = std::move(Cells);
  }

private:
  data::Cell readCell(const XmlElement &Node) const {
    std::string_view Type = Node.value("t");
    std::string_view Value = Node.childText("v");
    if (const XmlElement *Inline = Node.child("is"))
      return data::makeCell(textOf(*Inline), {});
    if (Value.empty() && Node.child("f") && Type != "str")
      throw CommandError("cell " + std::string(Node.value("r")) + " of sheet " +
                         data::quote(Sheet.Name) +
                         " holds a formula with no saved value; open the workbook and save it");
    if (Type == "s" && !Value.empty())
      return data::makeCell(Strings[readCount(Value, Strings.size(), "string")], {});
    std::optional<double> Number = data::parseNumber(Value);
    if (Number && (Type.empty() || Type == "n" || Type == "b"))
      return {data::CellKind::Number, *Number, std::string(Value), {}};
    return data::makeCell(Value, {});
  }

  void place(data::Cell Read, size_t Column, data::Row &Cells) {
    if (Column <= Cells.size())
      failDamaged("its cells are out of order");
    CellCount += Column - Cells.size();
    if (CellCount > data::MaxGridCells || Sheet.Rendering.size() > MaxWorkbookPartBytes)
      throw CommandError("the sheet is too large: the limit is " +
                         std::to_string(data::MaxGridCells) + " cells and " +
                         std::to_string(MaxWorkbookPartBytes >> 20) + " MB of text");
    while (Cells.size() < Column) {
      Sheet.Rendering += Cells.empty() ? "" : ",";
      Cells.emplace_back().Where = {static_cast<uint32_t>(Sheet.Rendering.size()), 0,
                                    static_cast<uint32_t>(LastLine),
                                    static_cast<uint32_t>(Cells.size() + 1)};
    }
    std::replace_if(
        Read.Text.begin(), Read.Text.end(), [](unsigned char C) { return C < ' '; }, ' ');
    data::appendCell(Sheet.Rendering, Read.Text);
    Read.Where = Cells.back().Where;
    Read.Where.Length = static_cast<uint32_t>(Sheet.Rendering.size() - Read.Where.Offset);
    Cells.back() = std::move(Read);
  }

  Worksheet &Sheet;
  std::vector<std::string> Strings;
  size_t LastLine = 0;
  uint64_t CellCount = 0;
};

/// Gives the id of the sheet's part.
std::string findSheet(const Archive &Zip, const std::string &Wanted, Worksheet &Sheet) {
  std::string Id;
  std::string All;
  Zip.forEach("xl/workbook.xml", "sheet", [&](const XmlElement &Node) {
    std::string_view Name = Node.value("name");
    All += (Sheet.SheetCount++ ? ", " : "") + data::quote(Name);
    if (Name != Wanted && !(Id.empty() && (Wanted.empty() || nameKey(Name) == nameKey(Wanted))))
      return;
    Sheet.Name = Name;
    for (const XmlAttribute &Attribute : Node.Attributes)
      if (Attribute.Name.ends_with(":id"))
        Id = Attribute.Content.Value;
  });
  if (Id.empty())
    throw CommandError("the workbook has no sheet " + data::quote(Wanted) + "; it has " + All);
  return Id;
}

} // namespace

bool isWorkbook(std::string_view Bytes) {
  return Bytes.starts_with(ZipMark) || Bytes.starts_with(CompoundFileMark);
}

Worksheet readWorksheet(const std::string &Bytes, const std::string &SheetName) {
  if (Bytes.starts_with(CompoundFileMark))
    throw CommandError("this is an .xls workbook, or one with a password; save it as a plain "
                       ".xlsx or as CSV");
  Archive Zip(Bytes);
  if (!Zip.has("xl/workbook.xml"))
    throw CommandError("this archive is not an .xlsx workbook; save the data as .xlsx or as CSV");
  Worksheet Sheet;
  std::string Id = findSheet(Zip, SheetName, Sheet);
  std::string SheetPart;
  std::string StringsPart;
  Zip.forEach("xl/_rels/workbook.xml.rels", "Relationship", [&](const XmlElement &Node) {
    std::string Target(Node.value("Target"));
    Target = Target.starts_with('/') ? Target.substr(1) : "xl/" + Target;
    if (Node.value("Id") == Id)
      SheetPart = Target;
    else if (Node.value("Type").ends_with("/sharedStrings"))
      StringsPart = Target;
  });
  std::vector<std::string> Strings;
  if (!StringsPart.empty())
    Zip.forEach(StringsPart, "si", [&](const XmlElement &Item) {
      if (Strings.size() == data::MaxGridCells)
        failDamaged("it has more strings than a sheet may have cells");
      Strings.push_back(textOf(Item));
    });
  SheetReader Reader(Sheet, std::move(Strings));
  Zip.forEach(SheetPart, "row", [&](const XmlElement &Row) { Reader.addRow(Row); });
  return Sheet;
}

std::string cellName(const data::Place &Where) {
  std::string Letters;
  for (uint32_t Column = Where.Column; Column > 0; Column = (Column - 1) / 26)
    Letters.insert(Letters.begin(), static_cast<char>('A' + (Column - 1) % 26));
  return Letters + std::to_string(Where.Line);
}

} // namespace xmilec::xmile
