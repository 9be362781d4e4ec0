"""Reading the folder that `xmilec sweep` writes."""

import functools
import json
import os
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from ._instance import Floats
from .errors import Error, VariableError

FORMAT_VERSION = 1

_TEXT_COLUMNS = ("variable", "parameter", "kind", "message")


class Sweep:
    """A finished sweep, made by `read_sweep`. Each file is read when it is first asked for.

    What the sweep did not store is None.
    """

    def __init__(self, folder: Path, manifest: dict[str, Any]) -> None:
        self.folder = folder
        self.manifest = manifest
        self.times: Floats = np.array(manifest["times"], np.float64)
        self.variables: list[str] = manifest["variables"]
        self.parameters: list[str] = manifest["parameters"]
        self.run_numbers = pd.RangeIndex(
            manifest["first_run"], manifest["last_run"] + 1, name="run"
        )
        self._keep: str = manifest["options"]["keep"]
        self._format: str = manifest["options"]["format"]

    def __repr__(self) -> str:
        return f"<xmilec.Sweep of {len(self.run_numbers)} runs in {str(self.folder)!r}>"

    def _read(self, name: str, has_text: bool = True) -> pd.DataFrame:
        # A variable may be named "nan" or "null", so text is taken as it stands.
        converters = dict.fromkeys(_TEXT_COLUMNS, str) if has_text else None
        try:
            return pd.read_csv(
                self.folder / name, converters=converters, float_precision="round_trip"
            )
        except (OSError, ValueError) as error:
            raise Error(f"cannot read {self.folder / name}: {error}") from None

    @functools.cached_property
    def summary(self) -> pd.DataFrame:
        """A row of statistics for each time and variable."""
        return self._read("summary.csv")

    @functools.cached_property
    def failures(self) -> pd.DataFrame:
        """A row for each run that went non-finite, stopped early or failed."""
        return self._read("failures.csv")

    @functools.cached_property
    def sensitivity(self) -> pd.DataFrame | None:
        """Sobol indices for each time, variable and parameter."""
        options = self.manifest["options"]
        has_indices = options["sensitivity"] and options["only"] is None
        return self._read("sensitivity.csv") if has_indices else None

    @functools.cached_property
    def design(self) -> pd.DataFrame | None:
        """Each run's parameters, indexed by the run's number."""
        if self._keep == "none":
            return None
        values = self._numbers("design.csv", 1, len(self.run_numbers), len(self.parameters))
        return pd.DataFrame(values, self.run_numbers, self.parameters)

    @property
    def run_times(self) -> Floats:
        """The times of the stored rows."""
        first = {"all": 0, "final": -1, "none": len(self.times)}[self._keep]
        return self.times[first:]

    def _numbers(self, name: str, labels: int, rows: int, columns: int) -> Floats:
        """A CSV file's values, less the columns that label its rows."""
        table = self._read(name, has_text=False)
        if table.shape != (rows, labels + columns) or any(table.dtypes == object):
            raise Error(f"{self.folder / name} does not agree with the manifest")
        return table.iloc[:, labels:].to_numpy(np.float64)

    @functools.cached_property
    def runs(self) -> Floats | None:
        """The stored runs, as [run, time, variable]. An npy file is mapped, not loaded."""
        if self._keep == "none":
            return None
        shape = (len(self.run_numbers), len(self.run_times), len(self.variables))
        if self._format == "csv":
            return self._numbers("runs.csv", 2, shape[0] * shape[1], shape[2]).reshape(shape)
        try:
            runs = np.load(self.folder / "runs.npy", mmap_mode="r")
        except (OSError, ValueError, EOFError) as error:
            raise Error(f"cannot read {self.folder / 'runs.npy'}: {error}") from None
        if runs.shape != shape:
            raise Error(f"{self.folder / 'runs.npy'} does not agree with the manifest")
        return runs

    def __getitem__(self, variable: str) -> pd.DataFrame:
        """One variable's stored values, with a row for each run and a column for each time."""
        if variable not in self.variables:
            raise VariableError(f"the sweep has no column {variable!r}; see its `variables`")
        if self.runs is None:
            raise Error("the sweep stored no runs; make it with --keep final or --keep all")
        values = self.runs[:, :, self.variables.index(variable)]
        return pd.DataFrame(values, self.run_numbers, pd.Index(self.run_times, name="time"))


def read_sweep(folder: str | os.PathLike[str]) -> Sweep:
    """Opens a sweep's folder. One that is incomplete or damaged is refused."""
    path = Path(folder, "manifest.json")
    try:
        manifest = json.loads(path.read_bytes())
        if manifest["format"] != "xmilec-sweep":
            raise ValueError("unknown format")
        if manifest["format_version"] != FORMAT_VERSION:
            raise Error(
                f"{folder} has format version {manifest['format_version']}, "
                f"and this package reads version {FORMAT_VERSION}"
            )
        if not manifest["complete"]:
            raise Error(f"the sweep in {folder} is incomplete; finish it with --resume")
        return Sweep(Path(folder).absolute(), manifest)
    except OSError as error:
        raise Error(f"{folder} is not a sweep's folder: {path}: {error.strerror}") from None
    except (ValueError, KeyError, TypeError):
        raise Error(f"{path} is not the manifest of a sweep, or it is damaged") from None
