//===- Lowering.h - From a document to the SD IR ----------------*- C++ -*-===//

#ifndef XMILEC_LOWERING_LOWERING_H
#define XMILEC_LOWERING_LOWERING_H

#include "xmilec/IR/Module.h"
#include "xmilec/XMILE/Data.h"

#include <memory>
#include <optional>
#include <string>
#include <vector>

namespace xmilec {

/// What data and the command line change in a model.
struct LoweringOptions {
  struct Assignment {
    /// A variable or one element, as a column's header spells it or by its full path.
    std::string Name;
    double Value = 0;
  };

  std::optional<abi::Method> Method;
  std::optional<double> Start;
  std::optional<double> Stop;
  std::optional<double> Dt;
  /// Imports, controls and data files.
  std::vector<xmile::Override> Overrides;
  /// Each replaces an equation, or a stock's initial value, and beats every other override.
  std::vector<Assignment> Assignments;
};

/// Null after an error.
std::unique_ptr<ir::Module> lower(const xmile::Document &Doc, const LoweringOptions &Options,
                                  Diagnostics &Diags);

/// The manual's page of builtin functions, in Markdown.
std::string describeBuiltins();

} // namespace xmilec

#endif
