//===- UnitSystem.h - Units of measure and their definitions ----*- C++ -*-===//

#ifndef XMILEC_LIB_LOWERING_UNITSYSTEM_H
#define XMILEC_LIB_LOWERING_UNITSYSTEM_H

#include "xmilec/XMILE/Document.h"

#include <map>

namespace xmilec::units {

/// A product of powers of primary units. No two primary units convert into each other.
struct Unit {
  /// By the primary unit's spelling. None is 0; they are whole except after a root.
  std::map<std::string, double> Powers;
  /// From a number in a unit's equation, as in `1000*people`.
  double Scale = 1;

  Unit times(const Unit &Other, double OtherPower = 1) const;
  Unit raised(double Power) const { return Unit().times(*this, Power); }
  bool matches(const Unit &Other) const;
  std::string spelling() const;
};

/// The whole-model's one namespace of units: its own definitions, then the standard's.
class UnitSystem {
public:
  UnitSystem(const std::vector<xmile::UnitDefinition> &Own, Diagnostics &Diags);

  /// Nothing if it is blank, or after a warning.
  std::optional<Unit> parse(const xmile::Text &Equation);

private:
  class Parser;

  struct Entry {
    xmile::UnitDefinition Definition;
    std::optional<Unit> Meaning;
    bool IsResolved = false;
    bool IsResolving = false;
  };

  void define(xmile::UnitDefinition Definition);
  bool isDefined(const std::string &Key) const { return ByKey.contains(Key); }
  std::optional<Unit> resolve(const xmile::Name &Id);

  Diagnostics &Diags;
  std::vector<std::unique_ptr<Entry>> Entries;
  std::map<std::string, Entry *> ByKey;
  /// Of parentheses and definitions together.
  unsigned Depth = 0;
};

} // namespace xmilec::units

#endif
