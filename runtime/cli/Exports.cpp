//===- Exports.cpp - The files that a model's export links name -----------===//

#include "runtime/cli/Exports.h"

#include "runtime/data/Error.h"
#include "runtime/data/Text.h"

#include <algorithm>
#include <filesystem>

namespace xmilec::cli {
namespace {

namespace fs = std::filesystem;

[[noreturn]] void refuse(const ExportLink &Link, const std::string &Why) {
  throw CommandError("will not export to " + data::quote(Link.Resource) + ": " + Why,
                     Link.Location);
}

/// With every `..` and symbolic link followed.
fs::path resolve(const ExportLink &Link, const std::string &ModelPath) {
  if (!Link.Fault.empty())
    refuse(Link, Link.Fault);
  if (!Link.Type.empty() && data::lowerAscii(Link.Type) != "csv")
    refuse(Link, "exports of type " + data::quote(Link.Type) + " are not supported, only CSV");
  std::string Resource = Link.Resource;
  std::ranges::replace(Resource, '\\', '/');
  for (std::string_view Prefix : {"r../", "file://"})
    if (Resource.starts_with(Prefix))
      Resource.erase(0, Prefix.size());
  std::error_code Fault;
  fs::path Folder = fs::canonical(fs::path(ModelPath).parent_path(), Fault);
  if (Fault)
    refuse(Link, "the model's folder is not on this machine");
  fs::path Path = fs::weakly_canonical(Folder / Resource, Fault);
  // A path that ends in folders not yet made is tidied without a look at the disk, so look again.
  if (!Fault)
    Path = fs::weakly_canonical(Path, Fault);
  bool IsInside = std::ranges::mismatch(Folder, Path).in1 == Folder.end();
  if (Fault || !IsInside || Resource.find(":/") != std::string::npos)
    refuse(Link, "it is outside the model's folder");
  std::string Extension = data::lowerAscii(Path.extension().string());
  if (Extension != ".csv" && Extension != ".tsv" && Extension != ".txt")
    refuse(Link, "its name does not end in .csv, .tsv or .txt");
  if (fs::file_status Status = fs::symlink_status(Path, Fault);
      fs::exists(Status) && !fs::is_regular_file(Status))
    refuse(Link, "it is not an ordinary file");
  return Path;
}

} // namespace

void openExports(Setup &Model, const std::string &Output, std::list<ResultWriter> &Writers) {
  const Attachments &Attached = Model.attachments();
  if (Attached.Exports.empty())
    Model.warn("--export does nothing, since the model has no enabled export link");
  std::error_code Ignored;
  std::vector<fs::path> Paths = {fs::weakly_canonical(fs::absolute(Output, Ignored), Ignored)};
  for (const ExportLink &Link : Attached.Exports) {
    fs::path Path = resolve(Link, Attached.ModelPath);
    data::refuseToOverwrite(Path, Model.inputs());
    if (std::ranges::count(Paths, Path))
      refuse(Link, "other results go to the same file");
    Paths.push_back(Path);
  }
  for (size_t I = 0; I < Attached.Exports.size(); ++I) {
    const ExportLink &Link = Attached.Exports[I];
    std::vector<runtime::Scalar> Columns;
    try {
      Columns = Model.findColumns(Link.Variables);
    } catch (const UsageError &Fault) {
      refuse(Link, Fault.what());
    }
    int64_t Stride = Model.instance().clock().stride(Link.Interval.value_or(0));
    fs::create_directories(Paths[I + 1].parent_path(), Ignored);
    Writers.emplace_back(Model, Paths[I + 1], Columns, Link.Interval == 0 ? 0 : Stride,
                         Link.Horizontal);
  }
}

} // namespace xmilec::cli
