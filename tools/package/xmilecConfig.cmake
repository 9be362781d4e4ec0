# find_package(xmilec) gives the executable xmilec::xmilec, and:
#
#   xmilec_add_model(<target> <model> [STATIC | SHARED | EXECUTABLE]
#                    [PREFIX <name>] [PARAMS <name>...] [VARS <name>...] [DATA <file>...]
#                    [OPTIONS <option of `xmilec build`>...])
#
# A library, which is STATIC by default, brings its header <target>.h to whatever links it. An
# executable is made in the current binary folder. Either is rebuilt when any file that the model
# reads changes. Relative paths start from the current source folder.

if(CMAKE_VERSION VERSION_LESS 3.20)
  set(xmilec_FOUND FALSE)
  set(xmilec_NOT_FOUND_MESSAGE "xmilec's package needs CMake 3.20 or later")
  return()
endif()
cmake_policy(PUSH)
cmake_policy(VERSION 3.20)

if(NOT TARGET xmilec::xmilec)
  get_filename_component(xmilec_EXECUTABLE "${CMAKE_CURRENT_LIST_DIR}/../../../bin/xmilec" ABSOLUTE)
  add_executable(xmilec::xmilec IMPORTED GLOBAL)
  set_target_properties(xmilec::xmilec PROPERTIES IMPORTED_LOCATION "${xmilec_EXECUTABLE}")
endif()

function(xmilec_add_model target model)
  cmake_parse_arguments(PARSE_ARGV 2 arg "STATIC;SHARED;EXECUTABLE" "PREFIX"
                        "PARAMS;VARS;DATA;OPTIONS")
  if(arg_UNPARSED_ARGUMENTS)
    message(FATAL_ERROR "xmilec_add_model does not know: ${arg_UNPARSED_ARGUMENTS}")
  endif()
  get_filename_component(model "${model}" ABSOLUTE)
  list(TRANSFORM arg_PARAMS PREPEND --param=)
  list(TRANSFORM arg_VARS PREPEND --var=)
  list(TRANSFORM arg_DATA PREPEND --data=)
  list(TRANSFORM arg_PREFIX PREPEND --prefix=)

  set(folder "${CMAKE_CURRENT_BINARY_DIR}/${target}.xmilec")
  file(MAKE_DIRECTORY "${folder}")
  set(header "${folder}/${target}.h")
  # CMake would take a dependency on an executable's path for one on the target of that name.
  set(stamp "${folder}/built")
  set(name_header "")
  if(arg_EXECUTABLE)
    set(kind exe)
    set(output "${CMAKE_CURRENT_BINARY_DIR}/${target}")
    set(header "")
  elseif(arg_SHARED)
    set(kind shared)
    set(output "${folder}/lib${target}.so")
    set(name_header COMMAND "${CMAKE_COMMAND}" -E rename "${folder}/lib${target}.h" "${header}")
  else()
    set(kind object)
    set(output "${folder}/${target}.o")
  endif()

  add_custom_command(
    OUTPUT "${output}" ${header} "${stamp}"
    COMMAND xmilec::xmilec build "${model}" --emit ${kind} -o "${output}"
            --depfile "${folder}/inputs.d"
            ${arg_PREFIX} ${arg_PARAMS} ${arg_VARS} ${arg_DATA} ${arg_OPTIONS}
    ${name_header}
    COMMAND "${CMAKE_COMMAND}" -E touch "${stamp}"
    DEPENDS "${model}" xmilec::xmilec
    DEPFILE "${folder}/inputs.d"
    WORKING_DIRECTORY "${CMAKE_CURRENT_SOURCE_DIR}"
    COMMENT "Compiling the model ${target}"
    VERBATIM)

  if(arg_EXECUTABLE OR arg_SHARED)
    add_custom_target(${target}-model ALL DEPENDS "${stamp}")
  endif()
  if(arg_EXECUTABLE)
    add_executable(${target} IMPORTED GLOBAL)
    set_target_properties(${target} PROPERTIES IMPORTED_LOCATION "${output}")
    add_dependencies(${target} ${target}-model)
  elseif(arg_SHARED)
    add_library(${target} INTERFACE)
    target_link_libraries(${target} INTERFACE "${output}")
    target_include_directories(${target} INTERFACE "${folder}")
    add_dependencies(${target} ${target}-model)
  else()
    add_library(${target} STATIC "${output}" "${header}")
    set_target_properties(${target} PROPERTIES LINKER_LANGUAGE C)
    target_link_libraries(${target} INTERFACE m)
    target_include_directories(${target} INTERFACE "${folder}")
  endif()
endfunction()

cmake_policy(POP)
