//===- SourceManager.cpp - Holds files and finds lines in them ------------===//

#include "xmilec/Support/Diagnostics.h"

#include <algorithm>

namespace xmilec {

uint32_t SourceManager::addFile(std::string Path, std::string Text) {
  std::vector<uint32_t> LineStarts{0};
  for (size_t I = 0; I < Text.size(); ++I)
    if (Text[I] == '\n' || (Text[I] == '\r' && Text[I + 1] != '\n'))
      LineStarts.push_back(static_cast<uint32_t>(I + 1));
  Files.push_back({std::move(Path), std::move(Text), std::move(LineStarts)});
  return fileCount();
}

const std::string &SourceManager::text(uint32_t File) const {
  return Files[File - 1].Text;
}

const std::string &SourceManager::path(uint32_t File) const {
  return Files[File - 1].Path;
}

SourceManager::Position SourceManager::position(SourceLoc Loc) const {
  if (!Loc.isValid())
    return {};
  const File &Source = Files[Loc.File - 1];
  size_t Offset = std::min<size_t>(Loc.Offset, Source.Text.size());
  auto Next = std::upper_bound(Source.LineStarts.begin(), Source.LineStarts.end(), Offset);
  auto StartsCharacter = [](char Byte) { return (Byte & 0xC0) != 0x80; };
  const char *Text = Source.Text.data();
  auto Before = std::count_if(Text + Next[-1], Text + Offset, StartsCharacter);
  return {Source.Path, static_cast<unsigned>(Next - Source.LineStarts.begin()),
          static_cast<unsigned>(Before + 1)};
}

std::string SourceManager::spell(SourceLoc Loc) const {
  if (!Loc.isValid())
    return {};
  Position At = position(Loc);
  return At.Path + ':' + std::to_string(At.Line) + ':' + std::to_string(At.Column);
}

} // namespace xmilec
