find_package(OpenSSL REQUIRED COMPONENTS Crypto)
find_package(CURL REQUIRED)
find_library(ZIP_LIBRARY zip REQUIRED)
# Static, for the reason that Xerces.cpp gives.
find_library(XERCES_ARCHIVE libxerces-c.a REQUIRED)

xmilec_library(xmilecXMILE xmilecSupport xr_data xr_sweep)
# libcurl is loaded only for --fetch, so only its header is needed here.
target_include_directories(xmilecXMILE PRIVATE ${CURL_INCLUDE_DIRS})
target_link_libraries(xmilecXMILE PRIVATE ${XERCES_ARCHIVE} xmilecSupport OpenSSL::Crypto
                                          ${ZIP_LIBRARY} ${CMAKE_DL_LIBS})
