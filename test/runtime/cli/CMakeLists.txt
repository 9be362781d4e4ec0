xmilec_unit_test(xr_cli_test xr_cli)
