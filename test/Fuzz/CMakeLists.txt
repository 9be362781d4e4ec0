# One libFuzzer program for each parser. They are linked only in the sanitizers' build.
function(xmilec_fuzzer name)
  add_library(fuzz-${name}-entry OBJECT EXCLUDE_FROM_ALL ${name}.cpp)
  if(XMILEC_FUZZ)
    add_executable(fuzz-${name} EXCLUDE_FROM_ALL)
    target_link_libraries(fuzz-${name} PRIVATE fuzz-${name}-entry ${ARGN} -fsanitize=fuzzer)
  endif()
endfunction()

xmilec_fuzzer(Equation xmilecXMILE)
xmilec_fuzzer(IrText xmilecTransforms)
xmilec_fuzzer(DataFile xr_data)
xmilec_fuzzer(Workbook xmilecXMILE zip)
