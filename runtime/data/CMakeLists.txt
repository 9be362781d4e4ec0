xmilec_library(xr_data)
target_compile_options(xr_data PRIVATE -ffunction-sections -fdata-sections)
