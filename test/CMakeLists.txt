if(NOT XMILEC_TESTS)
  return()
endif()

find_package(GTest REQUIRED)
find_program(XMILEC_FILECHECK FileCheck PATHS /usr/lib/llvm-19/bin NO_DEFAULT_PATH REQUIRED)
find_program(XMILEC_LIT lit.py PATHS /usr/lib/llvm-19/build/utils/lit REQUIRED)
# The distribution's NumPy and pandas belong to its own Python, which need not be first on the path.
find_program(XMILEC_PYTHON python3 HINTS /usr/bin REQUIRED)
cmake_path(GET XMILEC_FILECHECK PARENT_PATH XMILEC_LLVM_TOOLS)

# A GoogleTest program, known to ctest, of every source file in the current folder.
function(xmilec_unit_test name)
  file(GLOB sources CONFIGURE_DEPENDS *.cpp)
  add_executable(${name} ${sources})
  target_compile_options(${name} PRIVATE -O0)
  target_link_libraries(${name} PRIVATE GTest::gtest_main ${ARGN})
  add_test(NAME ${name} COMMAND ${name})
endfunction()

configure_file(xmilec-lit.in ${CMAKE_BINARY_DIR}/bin/xmilec-lit @ONLY
               FILE_PERMISSIONS OWNER_READ OWNER_WRITE OWNER_EXECUTE GROUP_READ GROUP_EXECUTE)
add_test(NAME lit COMMAND ${CMAKE_BINARY_DIR}/bin/xmilec-lit ${CMAKE_CURRENT_SOURCE_DIR})

add_test(NAME python COMMAND ${XMILEC_PYTHON} -B -m pytest -q -p no:cacheprovider
                             ${CMAKE_CURRENT_SOURCE_DIR}/python)
set(python_environment PATH=path_list_prepend:${CMAKE_BINARY_DIR}/bin
                       PYTHONPATH=set:${PROJECT_SOURCE_DIR}/runtime/python
                       XDG_CACHE_HOME=set:${CMAKE_CURRENT_BINARY_DIR}/cache)
set_tests_properties(python PROPERTIES ENVIRONMENT_MODIFICATION "${python_environment}")

file(GLOB unit_tests CONFIGURE_DEPENDS runtime/*/CMakeLists.txt)
foreach(list_file ${unit_tests})
  cmake_path(GET list_file PARENT_PATH folder)
  add_subdirectory(${folder})
endforeach()

add_subdirectory(Fuzz)
