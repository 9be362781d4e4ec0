//===- Resources.cpp - Finds and reads the files that a model names -------===//

#include "Resources.h"

#include "runtime/data/Error.h"
#include "runtime/data/Files.h"
#include "runtime/data/Text.h"
#include "xmilec/Support/Names.h"

#include <algorithm>
#include <filesystem>
#include <fnmatch.h>

namespace xmilec::xmile {
namespace {

namespace fs = std::filesystem;

constexpr size_t MaxPathParts = 64;
constexpr size_t MaxPlacesShown = 12;
constexpr size_t MaxWildcardMatches = 10'000;

/// Makes a relative or absolute path, with forward slashes, of what tools write.
std::string toPath(std::string_view Resource) {
  std::string Path(Resource);
  std::replace(Path.begin(), Path.end(), '\\', '/');
  if (data::lowerAscii(Path).starts_with("file://"))
    return '/' + Path.substr(7);
  if (Path.starts_with("r../"))
    return Path.substr(4);
  return Path;
}

std::vector<std::string> splitPath(const std::string &Path) {
  std::vector<std::string> Parts;
  for (const fs::path &Part : fs::path(Path).relative_path())
    if (!Part.empty() && Part != ".")
      Parts.push_back(Part.string());
  if (Parts.size() > MaxPathParts)
    Parts.erase(Parts.begin(), Parts.end() - MaxPathParts);
  return Parts;
}

template <class Predicate>
std::vector<fs::path> listMatches(const fs::path &Folder, Predicate Matches) {
  std::vector<fs::path> Result;
  std::error_code Failure;
  for (fs::directory_iterator Entry(Folder.empty() ? "." : Folder, Failure), End;
       !Failure && Entry != End; Entry.increment(Failure))
    if (Matches(Entry->path().filename().string()))
      Result.push_back(Folder / Entry->path().filename());
  std::sort(Result.begin(), Result.end());
  return Result;
}

/// The entries of Folder that one part of a path means.
std::vector<fs::path> matchPart(const fs::path &Folder, const std::string &Part, bool Wildcards) {
  if (Wildcards && Part.find('*') != Part.npos) {
    std::string Pattern;
    for (char C : Part)
      Pattern += C == '[' || C == '?' ? std::string{'\\', C} : std::string{C};
    return listMatches(Folder, [&](const std::string &Entry) {
      return fnmatch(Pattern.c_str(), Entry.c_str(), FNM_PERIOD) == 0;
    });
  }
  std::error_code Failure;
  if (fs::exists(Folder / Part, Failure))
    return {Folder / Part};
  std::string Key = nameKey(Part);
  auto Others =
      listMatches(Folder, [&](const std::string &Entry) { return nameKey(Entry) == Key; });
  return Others.size() == 1 ? Others : std::vector<fs::path>();
}

/// Only regular files count: a device or a pipe might never end.
std::vector<std::string> matchPath(const fs::path &Folder, const std::vector<std::string> &Parts,
                                   size_t First, bool Wildcards) {
  std::vector<fs::path> Places{Folder};
  for (size_t I = First; I < Parts.size(); ++I) {
    std::vector<fs::path> Next;
    for (size_t J = 0; J < Places.size() && Next.size() < MaxWildcardMatches; ++J)
      for (fs::path &Match : matchPart(Places[J], Parts[I], Wildcards))
        Next.push_back(std::move(Match));
    Places = std::move(Next);
  }
  std::vector<std::string> Files;
  std::error_code Failure;
  for (const fs::path &Place : Places)
    if (fs::is_regular_file(Place, Failure))
      Files.push_back(Place.string());
  return Files;
}

/// A file that was downloaded names only other downloads, never a file of this machine.
std::string joinUrl(const std::string &Base, const std::string &Path) {
  size_t HostEnd = std::min(Base.find('/', Base.find("//") + 2), Base.size());
  fs::path Folder = fs::path('/' + Base.substr(HostEnd, Base.find('?') - HostEnd)).parent_path();
  return Base.substr(0, HostEnd) + (Folder / Path).lexically_normal().string();
}

/// A kept download starts with a line that holds its hash and its URL, so damage is noticed.
std::string cacheHeader(const std::string &Url, std::string_view Bytes) {
  return data::hashBytes(Bytes) + ' ' + Url + '\n';
}

std::string fetch(const std::string &Url, const ReadOptions &Options, uint64_t MaxBytes) {
  if (!Options.Fetch)
    throw CommandError("'" + Url + "' is a URL; give --fetch to allow downloading it");
  if (Options.DownloadCache.empty())
    return download(Url, MaxBytes);
  std::string Kept = Options.DownloadCache + '/' + data::hashBytes(Url);
  try {
    std::string Stored = data::readFile(Kept, MaxBytes);
    std::string Bytes = Stored.substr(Stored.find('\n') + 1);
    if (Stored.starts_with(cacheHeader(Url, Bytes)))
      return Bytes;
  } catch (const CommandError &) {
    // Not kept yet.
  }
  std::string Bytes = download(Url, MaxBytes);
  try {
    std::error_code Failure;
    fs::create_directories(Options.DownloadCache, Failure);
    data::OutputFile Out(Kept);
    Out.write(cacheHeader(Url, Bytes) + Bytes);
    Out.commit();
  } catch (const CommandError &) {
    // A cache that cannot be written only costs another download.
  }
  return Bytes;
}

} // namespace

bool isUrl(std::string_view Resource) {
  std::string Start = data::lowerAscii(Resource.substr(0, 8));
  return Start.starts_with("http://") || Start == "https://" || Start.starts_with("ftp://");
}

void Search::explain(Diagnostic &Missing) const {
  std::string List;
  size_t Skipped = Tried.size() - std::min(Tried.size(), MaxPlacesShown);
  for (size_t I = 0; I < Tried.size(); ++I)
    if (I == 0 || I > Skipped)
      List += '\n' + Tried[I];
  Missing.note({}, "looked for it here (-I DIR adds a folder):" + List);
}

Search Resources::find(std::string_view Resource, SourceLoc Where, bool Wildcards) const {
  if (isUrl(Resource))
    return {{std::string(Resource)}, {}};
  std::string Path = toPath(Resource);
  const std::string &Referrer = Diags.sources().path(Where.File);
  if (isUrl(Referrer))
    return {{joinUrl(Referrer, Path)}, {}};

  Search Result;
  std::vector<std::string> Parts = splitPath(Path);
  auto Try = [&](const fs::path &Folder, size_t First) {
    fs::path Whole = Folder;
    for (size_t I = First; I < Parts.size(); ++I)
      Whole /= Parts[I];
    if (std::find(Result.Tried.begin(), Result.Tried.end(), Whole.string()) != Result.Tried.end())
      return false;
    Result.Tried.push_back(Whole.string());
    Result.Found = matchPath(Folder, Parts, First, Wildcards);
    // A guess must not land on the file that asks.
    if (First > 0 || Path.find('*') != Path.npos)
      std::erase_if(Result.Found, [&](auto &File) { return data::isSameFile(File, Referrer); });
    return !Result.Found.empty();
  };
  if (Path.starts_with('/') && Try("/", 0))
    return Result;
  std::vector<fs::path> Folders{fs::path(Referrer).parent_path(), fs::path(MainPath).parent_path()};
  Folders.insert(Folders.end(), Options.SearchPaths.begin(), Options.SearchPaths.end());
  // The tail of a pattern such as `macros/*` would match files that were never meant.
  bool IsPattern = Wildcards && Path.find('*') != Path.npos;
  size_t Tails = IsPattern && !Path.starts_with('/') ? 1 : Parts.size();
  for (size_t First = 0; First < Tails; ++First)
    for (const fs::path &Folder : Folders)
      if (Try(Folder, First))
        return Result;
  return Result;
}

std::optional<std::string> Resources::read(const std::string &Path, SourceLoc Where,
                                           uint64_t MaxBytes) const {
  try {
    return Where.isValid() && isUrl(Path) ? fetch(Path, Options, MaxBytes)
                                          : data::readFile(Path, MaxBytes);
  } catch (const CommandError &Failure) {
    Diags.error(Where, (Failure.Where.empty() ? "" : Failure.Where + ": ") + Failure.what());
    return std::nullopt;
  }
}

std::string Resources::beside(const std::string &File, const std::string &Path) {
  std::error_code Failure;
  return fs::absolute(fs::path(File).parent_path() / Path, Failure).string();
}

std::string Resources::identity(const std::string &Path) {
  std::error_code Failure;
  fs::path Real = fs::canonical(Path, Failure);
  return Failure ? Path : Real.string();
}

} // namespace xmilec::xmile
