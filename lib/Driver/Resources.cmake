# Fills lib/xmilec, beside bin, with all that xmilec links into a model. Link.cpp names the files.

set(XMILEC_RUNTIME_BUILD "" CACHE PATH
    "Another build whose runtime goes into models; needed if this one's is instrumented")
set(folder ${CMAKE_BINARY_DIR}/lib/xmilec)
set(resources)

function(add_resource name source)
  add_custom_command(OUTPUT ${folder}/${name} DEPENDS ${source} ${ARGN} VERBATIM
                     COMMAND ${CMAKE_COMMAND} -E copy ${source} ${folder}/${name})
  set(resources ${resources} ${folder}/${name} PARENT_SCOPE)
endfunction()

function(find_system_file name result)
  if(NOT XMILEC_FILE_${name})
    execute_process(COMMAND ${CMAKE_CXX_COMPILER} -print-file-name=${name}
                    OUTPUT_VARIABLE path OUTPUT_STRIP_TRAILING_WHITESPACE)
    if(NOT IS_ABSOLUTE "${path}")
      message(FATAL_ERROR "Cannot find ${name}; `tools/dev setup` installs what the build needs")
    endif()
    file(REAL_PATH ${path} path)
    set(XMILEC_FILE_${name} ${path} CACHE INTERNAL "")
  endif()
  set(${result} ${XMILEC_FILE_${name}} PARENT_SCOPE)
endfunction()

foreach(name Scrt1.o crt1.o crti.o crtn.o crtbeginS.o crtbeginT.o crtendS.o crtend.o libc.a
             libc_nonshared.a libgcc.a libgcc_eh.a libstdc++.a libboost_program_options.a
             libsundials_cvode.a)
  find_system_file(${name} path)
  add_resource(${name} ${path})
endforeach()

# glibc's libm.a is a linker script, which names the real archive by its absolute path.
find_system_file(libm.a script)
file(STRINGS ${script} group REGEX "^GROUP")
string(REGEX MATCH "/[^ ]*libm-[^ ]*\\.a" path "${group}")
add_resource(libm.a ${path})

add_resource(Api.h.in ${PROJECT_SOURCE_DIR}/runtime/core/Api.h.in)

foreach(library xr_core xr_rk45 xr_gear xr_data xr_sweep xr_cli xr_main xr_main_run xr_main_mpi)
  if(TARGET ${library} AND XMILEC_RUNTIME_BUILD)
    add_resource(lib${library}.a ${XMILEC_RUNTIME_BUILD}/lib/xmilec/lib${library}.a)
  elseif(TARGET ${library})
    add_resource(lib${library}.a $<TARGET_FILE:${library}> ${library})
  endif()
endforeach()

add_custom_target(xmilec-resources DEPENDS ${resources})
add_dependencies(xmilec-resources xmilec-backend)
install(FILES ${resources} DESTINATION lib/xmilec)
install(TARGETS xmilec-backend DESTINATION lib/xmilec)
