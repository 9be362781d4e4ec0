"""Measures xmilec beside SDEverywhere, after checking the results of every build that it times.

Each ratio is the median of alternating pairs of timings, in CPU time on one core unless its table
says otherwise. All figures together take about a quarter of an hour.
"""

import argparse
import os
import sys
import tempfile
from pathlib import Path

from figures import CORPUS_MODELS, FIGURES, GOALS, LARGEST_MODELS, Bench
from sides import Settings
from timing import Failure

ROOT = Path(__file__).resolve().parents[2]


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(prog="tools/dev bench", description=__doc__)
    parser.add_argument("-f", "--figure", action="append", choices=FIGURES,
                        help="repeatable; the default is all")
    parser.add_argument("-w", "--workload", action="append", default=[],
                        choices=[*GOALS["sweep"], *CORPUS_MODELS, *LARGEST_MODELS],
                        help="repeatable; the default is all")
    parser.add_argument("--pairs", type=int, default=9, help="timings of each side; default 9")
    parser.add_argument("--seconds", type=float, default=0.25,
                        help="the least that a timing lasts; default 0.25")
    parser.add_argument("--option", action="append", default=[],
                        help="for each command that compiles, as in --option=--lanes=16")
    parser.add_argument("--xmilec", type=Path, default=ROOT / "build" / "bin" / "xmilec")
    parser.add_argument("--shared", type=Path,
                        default=os.environ.get("XMILEC_SHARED", ROOT.parent / "shared"),
                        help="the folder that holds bench and corpus; default $XMILEC_SHARED, "
                        "else `shared` beside this repository")
    parser.add_argument("--peer", type=Path, default=ROOT / "build" / "peer",
                        help="where the peer is built; default build/peer")
    options = parser.parse_args()
    if not (options.shared / "bench" / "workloads.json").exists():
        parser.error(f"{options.shared} does not hold the benchmark's models; give --shared")
    if options.pairs < 1:
        parser.error("--pairs must be at least 1")
    return options


def main() -> int:
    options = parse_arguments()
    with tempfile.TemporaryDirectory(prefix="xmilec-bench-") as scratch:
        os.environ["XDG_CACHE_HOME"] = scratch
        bench = Bench(Settings(options.xmilec.resolve(), options.shared.resolve(),
                               options.peer.resolve(), Path(scratch), options.pairs,
                               options.seconds, options.option), options.workload)
        try:
            for name in options.figure or FIGURES:
                FIGURES[name](bench)
        except Failure as failure:
            print(f"error: {failure}", file=sys.stderr)
            return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
