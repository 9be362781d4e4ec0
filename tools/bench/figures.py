"""Each figure that can be measured, as a table in Markdown, printed a row at a time."""

import os
from collections.abc import Callable
from pathlib import Path

from sides import Peer, Settings, Xmilec
from synthetic import many_elements, many_variables
from timing import Timer, Usage, alternate, enough_runs, format_seconds, one_core, run
from workloads import bench_workloads, corpus_case, corpus_workload

CORPUS_MODELS = ["frida-2024", "covid-icu"]
LARGEST_MODELS = ["frida-dashboard", "nrel-bsm", "nrel-wesys"]
# Times as fast as the peer. The sweep's are for AVX-512.
GOALS: dict[str, dict[str, float]] = {
    "sweep": {"sir": 20, "world3": 8, "clearn": 15, "seir": 2},
    "single": {"sir": 0.95, "world3": 1.6, "clearn": 3, "seir": 1.8},
    "first": {"sir": 4, "world3": 4, "clearn": 4, "seir": 4},
}


def row(*cells: object) -> None:
    print("| " + " | ".join(map(str, cells)) + " |", flush=True)


def table(title: str, *headings: str) -> None:
    print(f"\n### {title}\n")
    row(*headings)
    row(*["---"] * len(headings))


def goal(figure: str, name: str) -> float:
    is_halved = (figure == "sweep" and name != "seir"
                 and "avx512f" not in Path("/proc/cpuinfo").read_text())
    return GOALS[figure][name] / (2 if is_halved else 1)


class Bench:
    def __init__(self, settings: Settings, names: list[str]) -> None:
        self.settings = settings
        self.names = names
        self.workloads = bench_workloads(settings.shared)
        self.peers = {name: Peer(settings, workload) for name, workload in self.workloads.items()}

    def chosen(self, names: list[str]) -> list[str]:
        return [name for name in names if not self.names or name in self.names]

    def side(self, name: str) -> Xmilec:
        return Xmilec(self.settings, self.workloads[name], self.peers[name])

    def against_peer(self, figure: str, title: str, theirs: Callable[[Peer], Timer],
                     ours: Callable[[Xmilec], Timer]) -> None:
        table(title, "Workload", "Times as fast (range)", "Goal", "Peer / xmilec")
        for name in self.chosen(list(self.workloads)):
            with one_core():
                found = alternate(theirs(self.peers[name]), ours(self.side(name)),
                                  self.settings.pairs)
            missed = "" if found.median() >= goal(figure, name) else ", missed"
            row(name, found, f"{goal(figure, name):g}{missed}", found.times())

    def sweep(self) -> None:
        self.against_peer("sweep", "Sweep", lambda peer: peer.run_timer, Xmilec.sweep_timer)

    def single(self) -> None:
        self.against_peer("single", "Single run, through the C API", lambda peer: peer.run_timer,
                          Xmilec.single_run_timer)

    def first(self) -> None:
        self.against_peer("first", "File to first result", Peer.build_timer,
                          Xmilec.first_result_timer)

    def stella(self) -> None:
        table("Published Stella models: sweep against single run (goal: 3)",
              "Model", "Parameters", "Times as fast (range)", "Single / sweep")
        for name in self.chosen(CORPUS_MODELS):
            workload = corpus_workload(self.settings.shared, self.settings.xmilec, name)
            side = Xmilec(self.settings, workload, None)
            timers = side.single_run_timer(), side.sweep_timer("native")
            with one_core():
                found = alternate(*timers, self.settings.pairs)
            row(name, len(workload.vary), found, found.times())

    def portable(self) -> None:
        table("Time of --cpu portable over that of native (goal: at most 1.1)",
              "Workload", "Sweep (range)", "Single run (range)")
        pairs = self.settings.pairs
        for name in self.chosen(list(self.workloads)):
            side = self.side(name)
            with one_core():
                row(name,
                    alternate(side.sweep_timer("portable"), side.sweep_timer("native"), pairs),
                    alternate(side.single_run_timer("portable"), side.single_run_timer(), pairs))

    def quantiles(self) -> None:
        table("Time of a sweep with quantiles over that without (goal: at most 2)",
              "Workload", "Ratio (range)", "With / without")
        side = self.side("world3")
        with one_core():
            found = alternate(side.sweep_timer(quantiles=True), side.sweep_timer(),
                              self.settings.pairs)
        row("world3", found, found.times())

    def threads(self) -> None:
        cores = len(os.sched_getaffinity(0))
        table(f"Two threads against one, in wall time, on {cores} CPUs (goal: 1.8)",
              "Workload", "Times as fast (range)", "One / two")
        command = [*self.side("world3").sweeper("native"), "--keep", "none"]

        def wall_seconds(threads: int, runs: int) -> float:
            return run([*command, "--threads", str(threads), "--runs", str(runs)]).wall_seconds

        runs = enough_runs(lambda runs: wall_seconds(2, runs), 4 * self.settings.seconds)
        found = alternate(lambda: wall_seconds(1, runs), lambda: wall_seconds(2, runs),
                          self.settings.pairs)
        row("world3", found, found.times())

    def memory(self) -> None:
        table("A world3 sweep with default quantiles (goal: at most 256 MB, at any size)",
              "Runs", "Peak memory", "Wall time")
        command = [*self.side("world3").sweeper("native"), "--keep", "none"]
        for runs in (10**6, 10**7):
            used = run([*command, "--runs", str(runs)])
            row(f"{runs:,}", f"{used.megabytes:.0f} MB", format_seconds(used.wall_seconds))

    def compile_and_run(self, label: str, model: Path) -> Usage:
        used = run([self.settings.xmilec, "run", model, "--no-cache", "--save-every", "1e9",
                    *self.settings.options])
        row(label, format_seconds(used.cpu_seconds), format_seconds(used.wall_seconds),
            f"{used.megabytes:.0f} MB")
        return used

    def scaling(self) -> None:
        table("File to result, with every variable reported (goal: linear; 30 s and 2 GB)",
              "Model", "CPU time", "Wall time", "Peak memory")
        for make, kind, size in ((many_variables, "variables", 5_000),
                                 (many_elements, "elements", 100_000)):
            small, large = (self.compile_and_run(f"{count:,} {kind}",
                                                 make(self.settings.scratch, count))
                            for count in (size, 10 * size))
            row(f"ten times the {kind}", f"× {large.cpu_seconds / small.cpu_seconds:.1f}",
                f"× {large.wall_seconds / small.wall_seconds:.1f}",
                f"× {large.megabytes / small.megabytes:.1f}")
        for name in self.chosen(LARGEST_MODELS):
            self.compile_and_run(name, corpus_case(self.settings.shared, name)[0])


FIGURES: dict[str, Callable[[Bench], None]] = {
    figure.__name__: figure
    for figure in (Bench.sweep, Bench.single, Bench.first, Bench.stella, Bench.portable,
                   Bench.quantiles, Bench.threads, Bench.memory, Bench.scaling)}
