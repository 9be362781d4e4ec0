//===- Callables.h - The functions that a model defines ---------*- C++ -*-===//

#ifndef XMILEC_LIB_LOWERING_CALLABLES_H
#define XMILEC_LIB_LOWERING_CALLABLES_H

#include "Scope.h"

#include <deque>

namespace xmilec::lowering {

class Context;
struct Builtin;

/// A macro, or a model that is called as a function.
struct Callable {
  struct Parameter {
    const xmile::Name *Id = nullptr;
    /// Null if it is required.
    const xmile::Text *Default = nullptr;
    /// Whether the body subscripts it, or hands it to something that takes a whole array.
    bool IsArray = false;
  };

  const xmile::Name *Id = nullptr;
  /// Null for a model.
  const xmile::Macro *Macro = nullptr;
  const xmile::Model *Body = nullptr;
  std::vector<Parameter> Parameters;
  size_t Required = 0;

  // Known once CallableTable::analyse has seen it.
  bool IsAnalysed = false;
  bool IsScanned = false;
  bool UsesSelf = false;
  bool Draws = false;
  bool IsRecursive = false;
  std::vector<Callable *> Callees;

  /// The functions made from it, by what their bodies depend on.
  std::map<std::vector<const void *>, ir::Function *> Functions;

  bool accepts(size_t Count) const { return Count >= Required && Count <= Parameters.size(); }
  /// `macro 'f'`
  std::string description() const;
};

/// What a function's name stands for: at most one of these.
struct Callee {
  Callable *Defined = nullptr;
  const Builtin *Known = nullptr;
};

class CallableTable {
public:
  explicit CallableTable(Context &Ctx);

  /// Prefers what accepts Count arguments. The namespaces are those of the model Within; a
  /// builtin's formula is within none.
  Callee find(const xmile::QualifiedName &Name, size_t Count, const xmile::Model *Within);
  /// The filter that gives an option its meaning for one kind of variable, if there is one.
  Callable *findFilter(const xmile::Option &Option, xmile::VariableKind Kind,
                       xmile::Macro::Target AppliesTo);
  const std::deque<Callable> &all() const { return Entries; }
  bool hasFilters() const { return !Filters.empty(); }
  void analyse(Callable &Root);

private:
  /// A parameter that is handed on to another.
  struct Handover {
    Callable::Parameter *From;
    Callable::Parameter *To;
  };
  struct Scan;

  Context &Ctx;
  std::deque<Callable> Entries;
  std::unordered_map<std::string, std::vector<Callable *>> ByName;
  std::vector<Callable *> Filters;
};

} // namespace xmilec::lowering

#endif
