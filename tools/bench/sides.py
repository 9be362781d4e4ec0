"""The two sides of a comparison. Each checks a build's results before it offers to time it."""

import csv
import json
import runpy
import sys
import tempfile
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

from timing import Timer, Usage, Words, enough_runs, run
from workloads import Rows, Workload, compare, read_rows

PEER_TOLERANCE = 1e-9
# A sweep is timed over enough runs to make its start at most this share of the whole.
START_SHARE = 0.04


@dataclass(frozen=True)
class Settings:
    xmilec: Path
    shared: Path
    peer: Path
    scratch: Path
    pairs: int
    seconds: float
    # Passed to every command that compiles.
    options: list[str]


def repeat(option: str, values: list[str]) -> list[str]:
    return [word for value in values for word in (option, value)]


class Peer:
    """SDEverywhere, in its best build."""

    def __init__(self, settings: Settings, workload: Workload) -> None:
        self.settings = settings
        self.workload = workload
        self.script = settings.shared / "bench" / "peer" / "build"

    @cached_property
    def executable(self) -> Path:
        run([sys.executable, "-B", self.script, self.settings.peer, self.workload.name])
        built = self.settings.peer / "bin" / self.workload.name
        self.workload.check("the peer", read_rows(run([built, "csv"]).output))
        return built

    def check_away_from_base(self, what: str, got: Rows) -> None:
        """Compares a run at the middle of each range."""
        want = read_rows(run([self.executable, "csv", *map(repr, self.workload.middle())]).output)
        compare(f"{self.workload.name}: {what}", got, want, PEER_TOLERANCE, PEER_TOLERANCE)

    @cached_property
    def run_timer(self) -> Timer:
        def per_run(runs: int) -> float:
            return float(run([self.executable, "time", str(runs)]).output)

        runs = enough_runs(lambda runs: runs * per_run(runs), self.settings.seconds)
        return lambda: per_run(runs)

    def build_timer(self) -> Timer:
        """Generating and compiling, by the quicker of the default recipe and the fastest."""
        script = runpy.run_path(str(self.script))
        name = self.workload.name
        entry = json.loads((script["BENCH"] / "workloads.json").read_text())[name]
        sources = script["install"](self.settings.peer)

        def build(recipe: Any) -> float:
            with tempfile.TemporaryDirectory(dir=self.settings.scratch) as folder:
                facts = script["Builder"](name, entry, Path(folder), sources).build(recipe)[1]
            return float(facts["generate_seconds"] + facts["compile_seconds"])

        recipes = {script["Recipe"]("default", "clang", "O2"), script["BEST"][name]}
        quicker = min(recipes, key=build)
        return lambda: build(quicker)


class Xmilec:
    """A workload as xmilec builds it."""

    def __init__(self, settings: Settings, workload: Workload, peer: Peer | None) -> None:
        self.settings = settings
        self.workload = workload
        self.peer = peer
        self.folder = Path(tempfile.mkdtemp(prefix=workload.name, dir=settings.scratch))
        self.outputs = repeat("--var", workload.outputs)
        self.rows = [*self.outputs, "--save-every", workload.save_every]

    def command(self, name: str) -> Words:
        return [self.settings.xmilec, name, self.workload.model, *self.settings.options]

    def build(self, output: Path, cpu: str) -> Path:
        parameters = repeat("--param", [parameter.name for parameter in self.workload.vary])
        run([*self.command("build"), "-o", output, "--cpu", cpu, *parameters, *self.outputs])
        return output

    def first_result_timer(self) -> Timer:
        command = [*self.command("run"), *self.rows, "--no-cache"]
        self.workload.check("run", read_rows(run(command).output))
        return lambda: run(command).cpu_seconds

    def single_run_timer(self, cpu: str = "native") -> Timer:
        folder = Path(tempfile.mkdtemp(dir=self.folder))
        library = self.build(folder / "libmodel.so", cpu)
        host = folder / "host"
        run(["clang-19", "-O2", f"-I{folder}", Path(__file__).with_name("host.c"), library,
             "-o", host])

        def call(mode: str, runs: int, lows: list[float], highs: list[float]) -> str:
            ranges = [word for parameter, low, high in zip(self.workload.vary, lows, highs)
                      for word in (parameter.name, repr(low), repr(high))]
            return run([host, mode, str(runs), self.workload.save_every, *self.workload.columns,
                        "--", *ranges]).output

        def per_run(runs: int) -> float:
            return float(call("time", runs, [parameter.low for parameter in self.workload.vary],
                              [parameter.high for parameter in self.workload.vary]))

        base, middle = self.workload.base(), self.workload.middle()
        self.workload.check("the C API", read_rows(call("csv", 1, base, base)))
        if self.peer:
            self.peer.check_away_from_base("the C API", read_rows(call("csv", 1, middle, middle)))
        runs = enough_runs(lambda runs: runs * per_run(runs), self.settings.seconds)
        return lambda: per_run(runs)

    def sweeper(self, cpu: str | None = None) -> Words:
        """The start of a sweep's command line: of `xmilec sweep`, or of a built executable."""
        start = self.command("sweep")
        if cpu:
            start = [self.build(self.folder / cpu, cpu), "sweep"]
        command: Words = [*start, *self.rows, "--force", "-o", self.folder / "results"]
        with open(self.folder / "design.csv", "w", newline="") as file:
            csv.writer(file).writerows([[parameter.name for parameter in self.workload.vary],
                                        self.workload.base(), self.workload.middle()])
        run([*command, "--design", self.folder / "design.csv", "--keep", "all", "--format", "csv"])
        rows = read_rows((self.folder / "results" / "runs.csv").read_text())
        self.workload.check("the sweep", [row[1:] for row in rows if row[0] == 1])
        if self.peer:
            self.peer.check_away_from_base("the sweep", [row[1:] for row in rows if row[0] == 2])
        return [*command, *repeat("--vary", [f"{each.name}=uniform({each.low!r},{each.high!r})"
                                             for each in self.workload.vary])]

    def sweep_timer(self, cpu: str | None = None, quantiles: bool = False) -> Timer:
        statistics = [] if quantiles else ["--quantiles", "none"]
        command = [*self.sweeper(cpu), "--threads", "1", "--keep", "none", *statistics]

        def sweep(runs: int) -> Usage:
            return run([*command, "--runs", str(runs)])

        sweep(1)
        seconds = max(self.settings.seconds, sweep(1).cpu_seconds / START_SHARE)
        runs = enough_runs(lambda runs: sweep(runs).cpu_seconds, seconds)
        return lambda: sweep(runs).cpu_seconds / runs
