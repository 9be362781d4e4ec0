//===- Units.h - Checks that units of measure agree -------------*- C++ -*-===//

#ifndef XMILEC_LOWERING_UNITS_H
#define XMILEC_LOWERING_UNITS_H

#include "xmilec/XMILE/Document.h"

namespace xmilec {

/// Warns of each term whose units do not fit. Expects a document that lowers without errors.
void checkUnits(const xmile::Document &Doc, Diagnostics &Diags);

} // namespace xmilec

#endif
