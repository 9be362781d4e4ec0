xmilec_unit_test(xr_core_test xr_core xr_rk45 xr_gear)
target_compile_options(xr_core_test PRIVATE -Wno-psabi)
