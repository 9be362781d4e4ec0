# What `cmake --install` and `cpack` deliver. xmilec finds lib/xmilec from its own place, so the
# layout below the prefix is fixed, and the tree can be moved.

set(man_page ${CMAKE_CURRENT_BINARY_DIR}/xmilec.1)
set(completion ${CMAKE_CURRENT_BINARY_DIR}/xmilec.bash)
add_custom_command(OUTPUT ${man_page} COMMAND xmilec --man-page > ${man_page} DEPENDS xmilec)
add_custom_command(OUTPUT ${completion} COMMAND xmilec --bash-completion > ${completion}
                   DEPENDS xmilec)
add_custom_target(xmilec-manual ALL DEPENDS ${man_page} ${completion})

include(CMakePackageConfigHelpers)
write_basic_package_version_file(xmilecConfigVersion.cmake COMPATIBILITY AnyNewerVersion
                                 ARCH_INDEPENDENT)

install(TARGETS xmilec DESTINATION bin)
install(FILES xmilecConfig.cmake ${CMAKE_CURRENT_BINARY_DIR}/xmilecConfigVersion.cmake
        DESTINATION lib/cmake/xmilec)
install(FILES ${man_page} DESTINATION share/man/man1)
install(FILES ${completion} DESTINATION share/bash-completion/completions RENAME xmilec)
install(FILES ${PROJECT_SOURCE_DIR}/README.md DESTINATION share/doc/xmilec)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/docs DESTINATION share/doc/xmilec
        PATTERN __pycache__ EXCLUDE)
install(DIRECTORY ${PROJECT_SOURCE_DIR}/runtime/python/xmilec DESTINATION lib/python3/dist-packages
        PATTERN __pycache__ EXCLUDE)

# The notices of other people's code that is linked into xmilec, or that it links into models.
foreach(package libc6-dev libstdc++-12-dev libboost-program-options1.74-dev libsundials-dev
                librandom123-dev nlohmann-json3-dev libxerces-c-dev liblld-19-dev libjs-chart.js)
  if(EXISTS /usr/share/doc/${package}/copyright)
    file(REAL_PATH /usr/share/doc/${package}/copyright notice)
    install(FILES ${notice} DESTINATION share/doc/xmilec/licences RENAME ${package})
  endif()
endforeach()

set(CPACK_GENERATOR DEB)
set(CPACK_SOURCE_GENERATOR "")
set(CPACK_STRIP_FILES ON)
set(CPACK_PACKAGE_CONTACT "xmilec maintainers")
set(CPACK_PACKAGE_DESCRIPTION_SUMMARY "compiler for XMILE system dynamics models")
set(CPACK_PACKAGE_DESCRIPTION
    "xmilec compiles a model, as Stella or Vensim saved it, to native code. It runs
the model once or in a Monte Carlo sweep, or builds it into an executable or a
library. It needs no C compiler.")
set(CPACK_DEBIAN_FILE_NAME DEB-DEFAULT)
set(CPACK_DEBIAN_PACKAGE_SECTION science)
set(CPACK_DEBIAN_PACKAGE_SHLIBDEPS ON)
# Loaded only for --fetch, so that dpkg-shlibdeps cannot see it.
set(CPACK_DEBIAN_PACKAGE_DEPENDS "libcurl4 | libcurl3-gnutls")
set(CPACK_DEBIAN_PACKAGE_RECOMMENDS "libgvc6, python3-numpy, python3-pandas")
set(CPACK_DEBIAN_PACKAGE_SUGGESTS "openmpi-bin")
include(CPack)
