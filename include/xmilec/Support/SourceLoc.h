//===- SourceLoc.h - A place in a user's file -------------------*- C++ -*-===//

#ifndef XMILEC_SUPPORT_SOURCELOC_H
#define XMILEC_SUPPORT_SOURCELOC_H

#include <cstdint>

namespace xmilec {

/// A run of bytes in a file that a SourceManager holds. File 0 is nowhere.
struct SourceLoc {
  uint32_t File = 0;
  uint32_t Offset = 0;
  uint32_t Length = 0;

  bool isValid() const { return File != 0; }
};

} // namespace xmilec

#endif
