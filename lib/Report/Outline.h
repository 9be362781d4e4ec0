//===- Outline.h - A model's modules and variables, numbered ----*- C++ -*-===//

#ifndef XMILEC_LIB_REPORT_OUTLINE_H
#define XMILEC_LIB_REPORT_OUTLINE_H

#include "xmilec/IR/Module.h"
#include "xmilec/Support/Diagnostics.h"
#include "xmilec/XMILE/Document.h"

#include <map>
#include <unordered_map>

namespace xmilec::report {

/// The root, or one module.
struct Instance {
  const xmile::Model *Contents = nullptr;
  /// Null for the root.
  const xmile::Module *Holder = nullptr;
  size_t Parent = 0;
  /// What `.x` is relative to.
  size_t FileRoot = 0;
  /// The spelling of every module from the root, each with a dot after it.
  std::string Prefix;
  /// Its variables are entries FirstEntry onward, in the model's order.
  size_t FirstEntry = 0;
  /// By key.
  std::map<std::string, size_t> Children;
};

struct Entry {
  const xmile::Variable *Var = nullptr;
  size_t Owner = 0;
  /// Null if the compiled model has none.
  const ir::Symbol *Symbol = nullptr;
  /// What a connected input stands for.
  std::optional<size_t> Source;
  /// The entries that its equations, connection and flows name, in order, each once.
  std::vector<size_t> Uses;
};

/// A name in an equation's text.
struct Mention {
  size_t Begin = 0;
  size_t End = 0;
  size_t Target = 0;
};

class Outline {
public:
  Outline(const xmile::Document &Doc, const ir::Module &Compiled, SourceManager &Sources);

  const xmile::Document &Doc;
  std::vector<Instance> Instances;
  std::vector<Entry> Entries;
  /// Whether some modules were left out, because the model is too large.
  bool IsPartial = false;

  std::optional<size_t> find(size_t Owner, const std::string &Key) const;
  std::optional<size_t> find(size_t From, const xmile::QualifiedName &Path) const;
  /// In the order of the text.
  std::vector<Mention> mentions(size_t Owner, const xmile::Text &Equation) const;

private:
  void addVariables(size_t Owner, const std::map<std::string, const ir::Symbol *> &Symbols);
  void connect(size_t Inner);
  std::vector<size_t> findUses(size_t Index) const;
  std::optional<size_t> findModule(size_t From, const std::string &Key) const;

  SourceManager &Sources;
  std::map<const xmile::Model *, std::unordered_map<std::string_view, size_t>> Positions;
};

/// A definition's equations, each with what to call it; blank ones are left out.
std::vector<std::pair<const char *, const xmile::Text *>>
equationsOf(const xmile::Definition &Part);

} // namespace xmilec::report

#endif
