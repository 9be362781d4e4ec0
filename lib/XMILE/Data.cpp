//===- Data.cpp - Reads imports, controls and data files ------------------===//

#include "xmilec/XMILE/Data.h"

#include "Fields.h"
#include "Resources.h"
#include "Workbook.h"
#include "runtime/data/Error.h"
#include "runtime/data/Import.h"
#include "runtime/data/Text.h"

#include <algorithm>
#include <cmath>
#include <unordered_set>

namespace xmilec::xmile {
namespace {

using Overrides = std::vector<Override>;

SeriesMode convert(data::SeriesMode Mode) {
  switch (Mode) {
  case data::SeriesMode::Interpolate:
    break;
  case data::SeriesMode::Extrapolate:
    return SeriesMode::Extrapolate;
  case data::SeriesMode::Backward:
    return SeriesMode::Backward;
  case data::SeriesMode::Forward:
    return SeriesMode::Forward;
  case data::SeriesMode::Inside:
    return SeriesMode::InsideRange;
  case data::SeriesMode::Raw:
    return SeriesMode::ListedTimes;
  }
  return SeriesMode::Interpolate;
}

/// Reads `(t,y),(t,y)`.
bool readPairs(std::string Pairs, Override &Out) {
  std::replace_if(Pairs.begin(), Pairs.end(), [](char C) { return C == '(' || C == ')'; }, ',');
  for (size_t At = 0, End = 0; At < Pairs.size(); At = End + 1) {
    End = std::min(Pairs.find(',', At), Pairs.size());
    std::string_view Item = data::trim(std::string_view(Pairs).substr(At, End - At));
    if (Item.empty())
      continue;
    std::optional<double> Value = data::parseNumber(Item);
    bool IsTime = Out.X.size() == Out.Values.size();
    if (!Value ||
        (IsTime && (!std::isfinite(*Value) || (!Out.X.empty() && *Value <= Out.X.back()))))
      return false;
    (IsTime ? Out.X : Out.Values).push_back(*Value);
  }
  return !Out.X.empty() && Out.X.size() == Out.Values.size();
}

std::optional<Override> readControl(const XmlElement &Node, Diagnostics &Diags) {
  auto Refuse = [&](SourceLoc Loc, const std::string &Why) {
    Diags.error(Loc, Why + "; --no-controls ignores the file's controls");
    return std::nullopt;
  };
  const Text *Target = Node.attribute("name");
  if (Node.Tag != "isee:control" || !Target)
    return Refuse(Node.Loc, "expected an <isee:control> with a name");
  Override Result{Override::Form::Constants, Override::Source::Control,
                  parseReference(Target->Value, Target->Loc)};
  if (Node.Children.empty()) {
    std::optional<double> Value = data::parseNumber(Node.value("value"));
    if (!Value)
      return Refuse(Node.Loc,
                    "a control's value must be a number, not " + data::quote(Node.value("value")));
    Result.Values = {*Value};
    return Result;
  }
  const XmlElement &Series = Node.Children.back();
  if (Series.Tag != "exog" || Node.Children.size() > 1)
    return Refuse(Series.Loc, "a control that holds <" + Series.Tag + "> is not supported");
  Result.Kind = Override::Form::Series;
  Result.Mode = static_cast<SeriesMode>(
      readChoice(Series, "type", "interpolate extrapolate backward forward", Diags));
  if (!readPairs(std::string(Series.value("pairs")), Result))
    return Refuse(Series.Loc, "pairs must be a list of (time,value) whose times ascend");
  return Result;
}

class DataReader {
public:
  DataReader(const Document &Doc, const ReadOptions &Options, Diagnostics &Diags)
      : Doc(Doc), Diags(Diags), Finder(Doc.Path, Options, Diags) {}

  /// From the weakest to the strongest.
  Overrides Overwriting, LastImport, Imported, Moved, Given;

  void readControls(const XmlElement &List) {
    for (const XmlElement &Node : List.Children)
      if (std::optional<Override> Control = readControl(Node, Diags)) {
        ControlsHoldSeries |= Control->Kind == Override::Form::Series;
        (Node.value("priority") == "imex" ? LastImport : Moved).push_back(std::move(*Control));
      }
    if (size_t Count = LastImport.size() + Moved.size())
      Diags.note({}, "using " + std::to_string(Count) + (Count == 1 ? " value" : " values") +
                         " saved in the file's controls; --no-controls ignores them");
  }

  void readLink(const DataLink &Link) {
    if (Link.Type == DataLink::Format::Xml) {
      Diags.error(Link.Loc, "an import of type=\"XML\" is not supported, since the standard gives "
                            "it no layout; use CSV or Excel");
      return;
    }
    data::ImportLayout Layout;
    Layout.Direction =
        Link.Horizontal ? data::Orientation::Horizontal : data::Orientation::Vertical;
    Layout.TimeVarying = Link.TimeVarying;
    if (auto Mode = data::parseSeriesMode(Link.Interpolation))
      Layout.Mode = *Mode;
    else if (!Link.Interpolation.empty())
      Diags.error(Link.Loc, "isee:interpolate must be c, e, b, f, i or r, not " +
                                data::quote(Link.Interpolation));
    Search Result = Finder.find(Link.Resource, Link.Loc);
    if (Result.Found.empty()) {
      std::string Message = "cannot find the data file '" + Link.Resource + "'";
      Result.explain(Link.TimeVarying && !ControlsHoldSeries
                         ? Diags.error(Link.Loc, Message)
                         : Diags.warning("missing-data", Link.Loc,
                                         Message + "; using the values saved in the model"));
      return;
    }
    bool Overwrites = Link.Overwrite && !Link.TimeVarying;
    for (Override &Each : readFile(Result.Found[0], Link.Worksheet, Link.Loc, Layout)) {
      Each.OnlyReplacesNumbers = Overwrites;
      (Link.Overwrite ? Overwriting : Imported).push_back(std::move(Each));
    }
  }

  /// `book.xlsx#name` picks a sheet.
  void readGiven(const std::string &Argument) {
    size_t Mark = data::lowerAscii(Argument).rfind(".xlsx#");
    std::string Path = Mark == Argument.npos ? Argument : Argument.substr(0, Mark + 5);
    std::string Sheet = Argument.substr(std::min(Path.size() + 1, Argument.size()));
    for (Override &Each : readFile(Path, Sheet, {}, {})) {
      Each.Origin = Override::Source::DataFile;
      Given.push_back(std::move(Each));
    }
  }

private:
  /// Whether any model has a variable of this name, whatever its qualifiers.
  bool isKnown(const std::string &Heading) {
    if (Keys.empty())
      for (const auto &Owner : Doc.Models)
        for (const Variable &Var : Owner->Variables)
          Keys.insert(Var.Id.Key);
    QualifiedName Path = parseReference(Heading).Variable;
    return Keys.contains(Path.Parts.back().Key) || Keys.contains(Path.joinedKey()) ||
           Keys.contains(Path.joinedKey(1));
  }

  std::optional<Worksheet> readSheet(const std::string &Path, const std::string &Bytes,
                                     const std::string &SheetName, SourceLoc Link) {
    try {
      Worksheet Sheet = readWorksheet(Bytes, SheetName);
      if (SheetName.empty() && Sheet.SheetCount > 1)
        Diags.note(Link, "reading only the first sheet of '" + Path + "', " +
                             data::quote(Sheet.Name) +
                             (Link.isValid() ? "" : "; write FILE.xlsx#SHEET for another"));
      return Sheet;
    } catch (const CommandError &Failure) {
      Diags.error(Link, Path + ": " + Failure.what());
      return std::nullopt;
    }
  }

  Overrides readFile(const std::string &Path, const std::string &SheetName, SourceLoc Link,
                     data::ImportLayout Layout) {
    std::optional<std::string> Bytes = Finder.read(Path, Link, data::MaxDataBytes);
    if (!Bytes)
      return {};
    std::vector<data::Problem> Problems;
    std::optional<Worksheet> Sheet;
    if (isWorkbook(*Bytes) && !(Sheet = readSheet(Path, *Bytes, SheetName, Link)))
      return {};
    SourceManager &Sources = Diags.sources();
    uint32_t File = Sources.addFile(Path, Sheet ? std::move(Sheet->Rendering)
                                                : data::decodeText(std::move(*Bytes)));
    data::Grid Cells =
        Sheet ? std::move(Sheet->Cells) : data::readGrid(Sources.text(File), Problems);
    Layout.IsKnown = [this](const std::string &Heading) { return isKnown(Heading); };
    std::vector<data::Entry> Entries;
    if (!data::hasErrors(Problems))
      Entries = data::readImport(Cells, Layout, Problems);
    for (data::Problem &Each : Problems) {
      if (Sheet && Each.Where.Line > 0)
        Each.Message +=
            " (sheet " + data::quote(Sheet->Name) + ", cell " + cellName(Each.Where) + ")";
      SourceLoc Loc{File, Each.Where.Offset, Each.Where.Length};
      if (Each.IsError)
        Diags.error(Loc, Each.Message);
      else
        Diags.warning("data", Loc, Each.Message);
    }
    Overrides Result;
    for (data::Entry &Each : Entries)
      Result.push_back(toOverride(std::move(Each), File));
    return Result;
  }

  static Override toOverride(data::Entry Read, uint32_t File) {
    using Form = Override::Form;
    Form Kind = Read.Kind == data::EntryKind::Series  ? Form::Series
                : Read.Kind == data::EntryKind::Table ? Form::Points
                                                      : Form::Constants;
    return {Kind,
            Override::Source::Import,
            parseReference(Read.Name, {File, Read.Where.Offset, Read.Where.Length}),
            std::move(Read.X),
            std::move(Read.Y),
            convert(Read.Mode)};
  }

  const Document &Doc;
  Diagnostics &Diags;
  Resources Finder;
  std::unordered_set<std::string_view> Keys;
  bool ControlsHoldSeries = false;
};

} // namespace

std::vector<Override> readOverrides(const Document &Doc, const ReadOptions &Reading,
                                    const DataOptions &Options, Diagnostics &Diags) {
  DataReader Reader(Doc, Reading, Diags);
  if (Doc.Controls && Options.UseControls)
    Reader.readControls(*Doc.Controls);
  // What a link that is run on demand last brought is saved in the model.
  for (const DataLink &Link : Doc.Imports)
    if (Link.Enabled && !Link.OnDemand)
      Reader.readLink(Link);
  for (const std::string &Argument : Options.Files)
    Reader.readGiven(Argument);
  Overrides All;
  for (Overrides *List :
       {&Reader.Overwriting, &Reader.LastImport, &Reader.Imported, &Reader.Moved, &Reader.Given})
    std::move(List->begin(), List->end(), std::back_inserter(All));
  return All;
}

} // namespace xmilec::xmile
