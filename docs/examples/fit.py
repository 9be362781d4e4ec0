"""Fits two parameters of an epidemic to weekly counts of cases, and plots the result.

The counts in cases.csv are made up: a run with a rate of 0.5 and a duration of 4, plus noise.

    python3 fit.py [PICTURE]
"""

import sys
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy.optimize import differential_evolution

import xmilec

HERE = Path(__file__).parent
BOUNDS = {"transmission_rate": (0.1, 2), "duration": (1, 15)}


def main() -> None:
    model = xmilec.compile(HERE / "sir.xmile")
    observed = pd.read_csv(HERE / "cases.csv", index_col="time")["infectious"]

    def misfit(candidates: np.ndarray) -> np.ndarray:
        """SciPy passes a whole generation at once, with a column for each candidate."""
        cube = model.run_many(BOUNDS, candidates.T, "infectious", stop=70, save_every=7)
        return np.sum((np.log(cube[:, :, 0]) - np.log(observed.to_numpy())) ** 2, axis=1)

    fit = differential_evolution(
        misfit, list(BOUNDS.values()), vectorized=True, updating="deferred", polish=False, seed=1
    )
    best = dict(zip(BOUNDS, fit.x))
    for name, value in best.items():
        print(f"{name} = {value:.2f}")

    axes = model.run(best, "infectious", stop=70)["infectious"].plot(label="fitted model")
    observed.plot(ax=axes, style="o", label="observed")
    axes.set(xlabel="days", ylabel="infectious people")
    axes.legend()
    plt.savefig(sys.argv[1] if len(sys.argv) > 1 else "fit.png")


if __name__ == "__main__":
    main()
