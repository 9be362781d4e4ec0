find_package(Threads REQUIRED)
xmilec_library(xr_sweep xr_core xr_data Threads::Threads)
target_compile_options(xr_sweep PRIVATE -ffunction-sections -fdata-sections -fno-math-errno)

# The inner loops of the statistics, once for each level of CPU.
function(xmilec_sweep_kernels name)
  add_library(xr_sweep_${name} OBJECT vector/Kernels.cpp)
  target_compile_definitions(xr_sweep_${name} PRIVATE XMILEC_KERNELS=${name}Kernels)
  target_compile_options(xr_sweep_${name} PRIVATE -Wno-psabi ${ARGN})
  target_sources(xr_sweep PRIVATE $<TARGET_OBJECTS:xr_sweep_${name}>)
endfunction()
xmilec_sweep_kernels(Baseline)
xmilec_sweep_kernels(Avx2 -march=x86-64-v3)
xmilec_sweep_kernels(Avx512 -march=x86-64-v4 -mprefer-vector-width=512)
