from math import pi

import numpy as np
from sweeps import call, manifest, table

SWEEP = ["./functions", "sweep"]
ANGLES = [f"--vary=x{i}=uniform({-pi},{pi})" for i in (1, 2, 3)]

call(*SWEEP, *ANGLES, "--sampler=random", "--runs=300000", "--var=narrow", "--var=wide",
     "--var=ishigami", "--quantiles=1,5,25,50,75,95,99", "-o", "hard")
runs = np.load("hard/runs.npy")[:, 0]
for values, (_, row) in zip(runs.T, table("hard/summary.csv").tail(3).iterrows()):
    np.testing.assert_allclose([row["mean"], row.sd], [values.mean(), values.std(ddof=1)], 1e-11)
    for percent in (1, 5, 25, 50, 75, 95, 99):
        assert abs((values < row[f"p{percent}"]).mean() - percent / 100) < 0.005


def check_indices(folder, first, total):
    got = table(f"{folder}/sensitivity.csv")
    assert list(got) == "time variable parameter first first_ci total total_ci".split()
    got = got[got.time == 1]
    np.testing.assert_allclose([got["first"], got.total], [first, total], atol=0.02, rtol=0)
    assert (got.first_ci > 0).all() and (got.total_ci < 0.05).all()


ISHIGAMI = [*SWEEP, *ANGLES, "--sensitivity", "--runs=16384", "--var=ishigami"]
call(*ISHIGAMI, "-o", "ishigami", says="Sobol indices")
assert manifest("ishigami")["total_runs"] == 16384 * 5
v1, v2, v13 = (1 + pi**4 / 50) ** 2 / 2, 49 / 8, pi**8 / 100 * (1 / 18 - 1 / 50)
check_indices("ishigami", *np.array([[v1, v2, 0], [v1 + v13, v2, v13]]) / (v1 + v2 + v13))

call(*SWEEP, "--vary=u=uniform(0,1)", "--sensitivity", "--runs=16384", "--var=g", "-o", "g")
v = 1 / 3 / (1 + np.arange(4) ** 2) ** 2
product = np.prod(1 + v)
check_indices("g", v / (product - 1), v * product / (1 + v) / (product - 1))

for shard in (1, 2, 3):
    call(*ISHIGAMI, f"--shard={shard}/3", "--threads=3", "-o", f"part{shard}")
call("xmilec", "merge", "part1", "part2", "part3", "-o", "joined")
np.testing.assert_allclose(table("joined/sensitivity.csv").iloc[:, 3:],
                           table("ishigami/sensitivity.csv").iloc[:, 3:], atol=2e-10)

for sampler in ("sobol", "lhs"):
    call(*SWEEP, "--vary=w=uniform(0,1)", "--runs=128", "--var=total", f"--sampler={sampler}",
         "-o", sampler)
    design = table(f"{sampler}/design.csv").iloc[:, 1:].to_numpy()
    assert design.shape == (128, 1000)
    assert (np.sort(np.floor(design * 128), axis=0).T == np.arange(128)).all()
    np.testing.assert_allclose(np.load(f"{sampler}/runs.npy").ravel(), design.sum(axis=1), 1e-13)

call(*SWEEP, "-o", "none", status=2, says="nothing would differ between runs")
call(*SWEEP, "--vary=last=choice(1,2)", "-o", "none", status=2, says="'last' decides the start")
