"""Prints the order at which each method's `error` at the stop time shrinks as DT is halved."""

import math
import subprocess
import sys


def final_error(model: str, method: str, dt: float) -> float:
    command = ["xmilec", "run", model, "--method", method, "--dt", str(dt), "--var", "error"]
    result = subprocess.run(command, check=True, capture_output=True, text=True).stdout
    return float(result.splitlines()[-1].split(",")[1])


for name in sys.argv[2:]:
    coarse, fine = (final_error(sys.argv[1], name, dt) for dt in (1 / 64, 1 / 128))
    print(f"{name}: order {math.log2(coarse / fine):.1f}")
