# Objects, so that they can be part of xr_core's archive.
add_library(xr_maths OBJECT Baseline.cpp Avx2.cpp Avx512.cpp)
target_compile_options(xr_maths PRIVATE -fno-exceptions -fno-rtti -fno-math-errno
                                        -fvisibility=hidden -ffunction-sections -fdata-sections)
set_source_files_properties(Avx2.cpp PROPERTIES COMPILE_OPTIONS -march=x86-64-v3)
set_source_files_properties(Avx512.cpp PROPERTIES COMPILE_OPTIONS -march=x86-64-v4)
