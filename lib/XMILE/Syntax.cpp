//===- Syntax.cpp - Names as they are written outside equations -----------===//

#include "xmilec/XMILE/Syntax.h"

#include "runtime/data/Text.h"
#include "xmilec/Support/Names.h"

namespace xmilec::xmile {
namespace {

/// Splits at each Separator that is not in quotes.
std::vector<std::string_view> split(std::string_view Written, char Separator) {
  std::vector<std::string_view> Pieces;
  bool InQuotes = false;
  size_t Start = 0;
  for (size_t I = 0; I < Written.size(); ++I) {
    if (Written[I] == '\\') {
      I += Written.substr(I + 1, 1) == "\"" || Written.substr(I + 1, 1) == "\\";
    } else if (Written[I] == '"') {
      InQuotes = !InQuotes;
    } else if (Written[I] == Separator && !InQuotes) {
      Pieces.push_back(Written.substr(Start, I - Start));
      Start = I + 1;
    }
  }
  Pieces.push_back(Written.substr(Start));
  return Pieces;
}

/// The place of a piece of Whole, if Whole is in the file byte for byte.
SourceLoc narrow(SourceLoc Loc, std::string_view Whole, std::string_view Piece) {
  Piece = data::trim(Piece);
  if (Loc.Length != Whole.size() || Piece.empty())
    return Loc;
  return {Loc.File, Loc.Offset + static_cast<uint32_t>(Piece.data() - Whole.data()),
          static_cast<uint32_t>(Piece.size())};
}

} // namespace

bool Text::isBlank() const {
  for (size_t I = 0; I < Value.size(); ++I) {
    if (Value[I] == '{') {
      I = Value.find('}', I);
      if (I == Value.npos)
        break;
    } else if (static_cast<unsigned char>(Value[I]) > ' ') {
      return false;
    }
  }
  return true;
}

Name makeName(std::string_view Written, SourceLoc Loc) {
  Name Result{unescapeName(Written), {}, narrow(Loc, Written, Written)};
  Result.Key = nameKey(Result.Text);
  return Result;
}

std::string QualifiedName::joinedKey(size_t First) const {
  std::string Joined;
  for (size_t I = First; I < Parts.size(); ++I)
    Joined += (I > First ? "." : "") + Parts[I].Text;
  return nameKey(Joined);
}

std::string QualifiedName::spelling() const {
  std::string Result;
  for (const Name &Part : Parts)
    Result += (FromRoot || !Result.empty() ? "." : "") + spellName(Part.Text);
  return Result;
}

QualifiedName parseQualifiedName(std::string_view Written, SourceLoc Loc) {
  QualifiedName Result;
  Result.Loc = narrow(Loc, Written, Written);
  std::vector<std::string_view> Pieces = split(Written, '.');
  Result.FromRoot = Pieces.size() > 1 && data::trim(Pieces[0]).empty();
  for (size_t I = Result.FromRoot; I < Pieces.size(); ++I) {
    Name Part = makeName(Pieces[I], narrow(Loc, Written, Pieces[I]));
    // The space beside a dot counts if the parts turn out to be one name, as in `No. of cars`.
    if (Pieces[I].starts_with(' ') && I > 0)
      Part.Text.insert(0, 1, ' ');
    if (Pieces[I].ends_with(' ') && I + 1 < Pieces.size())
      Part.Text += ' ';
    Result.Parts.push_back(std::move(Part));
  }
  return Result;
}

std::vector<Name> parseSubscripts(std::string_view Written, SourceLoc Loc) {
  std::vector<Name> Result;
  for (std::string_view Piece : split(Written, ','))
    Result.push_back(makeName(Piece, narrow(Loc, Written, Piece)));
  return Result;
}

Reference parseReference(std::string_view Written, SourceLoc Loc) {
  Reference Result;
  Result.Loc = narrow(Loc, Written, Written);
  std::string_view Head = data::trim(Written);
  std::vector<std::string_view> Pieces = split(Head, '[');
  if (Pieces.size() > 1 && Head.ends_with(']')) {
    std::string_view Inside = Pieces.back().substr(0, Pieces.back().size() - 1);
    Result.Subscripts = parseSubscripts(Inside, narrow(Loc, Written, Inside));
    Head.remove_suffix(Inside.size() + 2);
  }
  Result.Variable = parseQualifiedName(Head, narrow(Loc, Written, Head));
  return Result;
}

} // namespace xmilec::xmile
