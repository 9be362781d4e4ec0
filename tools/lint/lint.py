"""Runs every linter on the files that git does not ignore, and fails if any finds a fault."""

import argparse
import subprocess
import sys
from collections.abc import Callable
from pathlib import Path

from layering import check_layering
from tidy import check_with_clang_tidy

ROOT = Path(__file__).resolve().parents[2]
SHELL_SCRIPTS = ["tools/dev", ".ci/run"]


def project_files() -> list[str]:
    command = ["git", "ls-files", "-z", "--cached", "--others", "--exclude-standard"]
    listing = subprocess.run(command, cwd=ROOT, capture_output=True, text=True, check=True).stdout
    return sorted(path for path in listing.split("\0") if (ROOT / path).is_file())


def run(command: list[str]) -> list[str]:
    """What a command printed, if it failed."""
    done = subprocess.run(command, cwd=ROOT, capture_output=True, text=True)
    return [done.stdout + done.stderr] if done.returncode != 0 else []


def check_types(build: Path, files: list[str]) -> list[str]:
    """Each tool and package is checked by itself, since their modules' names may clash."""
    groups: dict[str, list[str]] = {}
    for path in files:
        if not path.startswith("test/"):
            groups.setdefault("/".join(path.split("/")[:2]), []).append(path)
    mypy = [sys.executable, "-m", "mypy", "--disallow-untyped-defs", "--ignore-missing-imports",
            "--cache-dir", str(build / "mypy")]
    return [fault for group in groups.values() for fault in run([*mypy, *group])]


def main() -> int:
    files = project_files()
    cpp = [path for path in files if path.endswith((".c", ".cpp", ".h"))]
    python = [path for path in files if path.endswith(".py")]
    linters: dict[str, Callable[[Path], list[str]]] = {
        "layering": lambda _: check_layering(ROOT, files),
        "clang-format": lambda _: run(["clang-format-19", "--dry-run", "--Werror", *cpp]),
        "shellcheck": lambda _: run(["shellcheck", *SHELL_SCRIPTS]),
        "flake8": lambda _: run([sys.executable, "-m", "flake8", *python]),
        "mypy": lambda build: check_types(build, python),
        "clang-tidy": lambda build: check_with_clang_tidy(ROOT, build, cpp),
    }
    parser = argparse.ArgumentParser(prog="tools/dev lint", description=__doc__)
    parser.add_argument("--build", type=Path, default=ROOT / "build", help="a finished build")
    parser.add_argument("--only", action="append", choices=linters, help="repeatable")
    options = parser.parse_args()

    failed = False
    for name in options.only or linters:
        faults = linters[name](options.build.resolve())
        print(*faults, f"{name}: {'FAILED' if faults else 'passed'}", sep="\n", flush=True)
        failed = failed or bool(faults)
    return 1 if failed else 0


if __name__ == "__main__":
    sys.exit(main())
