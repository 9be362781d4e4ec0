xmilec_unit_test(xr_core_test xr_core xr_rk45 xr_gear)
