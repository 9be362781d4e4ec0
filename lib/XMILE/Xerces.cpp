//===- Xerces.cpp - Starts Xerces-C++, without its network ----------------===//
//
// Xerces fetches external entities with libcurl, and loading that takes longer than reading most
// models. So Xerces is linked statically, and the definitions below take the place of its network
// accessor: libcurl is then not needed, and the parser cannot reach the network at all.
//
//===----------------------------------------------------------------------===//

#include "Xerces.h"

#include <xercesc/util/NetAccessors/Curl/CurlNetAccessor.hpp>
#include <xercesc/util/PlatformUtils.hpp>

XERCES_CPP_NAMESPACE_BEGIN

const XMLCh CurlNetAccessor::fgMyName[] = u"none";
CurlNetAccessor::CurlNetAccessor() = default;
CurlNetAccessor::~CurlNetAccessor() = default;
void CurlNetAccessor::initCurl() {}
void CurlNetAccessor::cleanupCurl() {}
BinInputStream *CurlNetAccessor::makeNew(const XMLURL &, const XMLNetHTTPInfo *) {
  return nullptr;
}

XERCES_CPP_NAMESPACE_END

void xmilec::xmile::initializeXerces() {
  [[maybe_unused]] static const bool Done = (xercesc::XMLPlatformUtils::Initialize(), true);
}
