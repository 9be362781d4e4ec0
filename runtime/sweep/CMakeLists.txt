find_package(Threads REQUIRED)
xmilec_library(xr_sweep xr_core xr_data Threads::Threads)
target_compile_options(xr_sweep PRIVATE -ffunction-sections -fdata-sections -fno-math-errno)
