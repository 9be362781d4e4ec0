"""Runs commands, and compares two timings fairly on a machine whose speed drifts."""

import os
import statistics
import subprocess
import tempfile
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path

Words = Sequence[str | Path]
# Makes one timing, and gives seconds for each run.
Timer = Callable[[], float]


class Failure(Exception):
    """A command failed or gave wrong results, so there is nothing worth timing."""


@dataclass(frozen=True)
class Usage:
    output: str
    cpu_seconds: float
    wall_seconds: float
    megabytes: float


def run(command: Words) -> Usage:
    with tempfile.TemporaryFile("w+") as output, tempfile.TemporaryFile("w+") as errors:
        start = time.perf_counter()
        process = subprocess.Popen(command, stdout=output, stderr=errors)
        _, status, used = os.wait4(process.pid, 0)
        process.returncode = os.waitstatus_to_exitcode(status)
        wall = time.perf_counter() - start
        output.seek(0)
        errors.seek(0)
        if process.returncode != 0:
            shown = " ".join(map(str, command))[:500]
            raise Failure(f"{shown} gave status {process.returncode}:\n{errors.read()[-2000:]}")
        return Usage(output.read(), used.ru_utime + used.ru_stime, wall, used.ru_maxrss / 1024)


@contextmanager
def one_core() -> Iterator[None]:
    """Keeps the commands that are started meanwhile on one core."""
    allowed = os.sched_getaffinity(0)
    os.sched_setaffinity(0, {max(allowed)})
    try:
        yield
    finally:
        os.sched_setaffinity(0, allowed)


def enough_runs(total_seconds: Callable[[int], float], seconds: float) -> int:
    """A number of runs that takes at least so many seconds."""
    runs = 1
    while (taken := total_seconds(runs)) < seconds:
        runs = round(runs * min(30, max(2, 1.2 * seconds / max(taken, 1e-9))))
    return runs


def format_seconds(seconds: float) -> str:
    scale, unit = (1, "s") if seconds >= 1 else (1e3, "ms") if seconds >= 1e-3 else (1e6, "µs")
    return f"{seconds * scale:.3g} {unit}"


@dataclass(frozen=True)
class Comparison:
    """Pairs of timings, of which each gives the ratio of the first to the second."""

    pairs: list[tuple[float, float]]

    def ratios(self) -> list[float]:
        return [first / second for first, second in self.pairs]

    def median(self) -> float:
        return statistics.median(self.ratios())

    def times(self) -> str:
        return " / ".join(format_seconds(statistics.median(side)) for side in zip(*self.pairs))

    def __str__(self) -> str:
        return f"{self.median():.3g} ({min(self.ratios()):.3g} to {max(self.ratios()):.3g})"


def alternate(first: Timer, second: Timer, pairs: int) -> Comparison:
    return Comparison([(first(), second()) for _ in range(pairs)])
