"""The models that are measured, and the results that they must give first."""

import csv
import json
from dataclasses import dataclass
from pathlib import Path

from timing import Failure, run

Rows = list[list[float]]
CORPUS_OUTPUTS = 6
CORPUS_SPREAD = 0.01
MAX_PARAMETERS = 1000


@dataclass(frozen=True)
class Parameter:
    name: str
    base: float
    low: float
    high: float


@dataclass(frozen=True)
class Workload:
    name: str
    model: Path
    outputs: list[str]
    columns: list[str]  # the outputs, element by element
    vary: list[Parameter]
    save_every: str
    expected: Rows
    rtol: float
    atol: float

    def base(self) -> list[float]:
        return [parameter.base for parameter in self.vary]

    def middle(self) -> list[float]:
        return [(parameter.low + parameter.high) / 2 for parameter in self.vary]

    def check(self, what: str, got: Rows) -> None:
        compare(f"{self.name}: {what}", got, self.expected, self.rtol, self.atol)


def read_columns(text: str) -> list[str]:
    return next(csv.reader(text.splitlines()))[1:]


def read_rows(text: str, columns: slice = slice(None)) -> Rows:
    """The numbers of a CSV result, with or without a header; a blank cell is NaN."""
    return [[float(cell or "nan") for cell in row[columns]]
            for row in csv.reader(text.splitlines()) if "time" not in map(str.lower, row[:2])]


def compare(what: str, got: Rows, want: Rows, rtol: float, atol: float) -> None:
    by_time = {round(row[0], 6): row for row in got}
    for wanted in want:
        row = by_time.get(round(wanted[0], 6))
        if row is None or len(row) != len(wanted):
            raise Failure(f"{what} has no whole row for time {wanted[0]}")
        for column, (value, target) in enumerate(zip(row, wanted)):
            is_blank = target != target
            if not is_blank and not abs(value - target) <= atol + rtol * abs(target):
                raise Failure(f"{what} has {value}, not {target}, in column {column} at {row[0]}")


def bench_workloads(shared: Path) -> dict[str, Workload]:
    folder = shared / "bench"
    return {name: Workload(name, folder / entry["model"], entry["outputs"],
                           read_columns((folder / entry["expected"]).read_text()),
                           [Parameter(**parameter) for parameter in entry["vary"]],
                           str(entry["save_every"]),
                           read_rows((folder / entry["expected"]).read_text()),
                           entry["rtol"], entry["atol"])
            for name, entry in json.loads((folder / "workloads.json").read_text()).items()}


def corpus_case(shared: Path, name: str) -> tuple[Path, dict[str, str]]:
    """A published model's main file, and its row of the corpus's list."""
    with open(shared / "corpus" / "real.tsv", encoding="utf-8") as file:
        rows = csv.DictReader(file, delimiter="\t", quoting=csv.QUOTE_NONE)
        case = next(row for row in rows if row["case"] == name)
    return shared / "corpus" / "real" / name / case["model"], case


def corpus_workload(shared: Path, xmilec: Path, name: str) -> Workload:
    """Varies every scalar constant but the whole numbers, which are often switches or subscripts.

    With only a few varied, most of the model would be computed once for all lanes."""
    model, case = corpus_case(shared, name)
    reference = (shared / "corpus" / "real" / name / "expected.csv").read_text()
    outputs = read_columns(reference)[:CORPUS_OUTPUTS]
    described = json.loads(run([xmilec, "info", model, "--json"]).output)
    vary = [Parameter(entry["name"], value, *sorted(value * (1 + side * CORPUS_SPREAD)
                                                    for side in (-1, 1)))
            for entry in described["variables"] if (value := entry.get("value", 0)) % 1]
    expected = [row for row in read_rows(reference, slice(CORPUS_OUTPUTS + 1))
                if (row[0] - described["sim_specs"]["start"]) % 1 == 0]
    if not expected:
        raise Failure(f"{name} has no reference results at whole times")
    return Workload(name, model, outputs, outputs, vary[:MAX_PARAMETERS], "1", expected,
                    float(case["rtol"]), float(case["atol"]))
