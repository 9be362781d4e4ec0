//===- Xerces.h - Starts Xerces-C++, without its network --------*- C++ -*-===//

#ifndef XMILEC_LIB_XMILE_XERCES_H
#define XMILEC_LIB_XMILE_XERCES_H

namespace xmilec::xmile {

/// Does nothing the second time. Xerces' tables then live as long as the process.
void initializeXerces();

} // namespace xmilec::xmile

#endif
