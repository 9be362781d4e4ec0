"""Runs clang-tidy on each source file that has changed since it last passed."""

import hashlib
import json
import os
import subprocess
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

CLANG_TIDY = "clang-tidy-19"


def read_dependencies(root: Path, build: Path) -> dict[Path, list[Path]]:
    """The project's own files that each source file reads, as the last build recorded them."""
    listing = subprocess.run(["ninja", "-C", str(build), "-t", "deps"],
                             capture_output=True, text=True).stdout
    dependencies = {}
    for record in listing.split("\n\n"):
        names = [os.path.normpath(os.path.join(build, line.strip()))
                 for line in record.splitlines()[1:]]
        own = [Path(name) for name in names if name.startswith(f"{root}/")]
        if own:
            dependencies[own[0]] = own
    return dependencies


class Tidier:
    """Remembers, by a hash of all that it depends on, each file that has passed."""

    def __init__(self, root: Path, build: Path) -> None:
        self.root = root
        self.build = build
        self.dependencies = read_dependencies(root, build)
        cache = Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache")
        self.passed = cache / "xmilec-lint"
        self.passed.mkdir(parents=True, exist_ok=True)
        self.settings = (root / ".clang-tidy").read_bytes()

    def stamp(self, source: Path, command: str) -> Path | None:
        if source not in self.dependencies:
            return None
        key = hashlib.sha256(self.settings + command.replace(str(self.root), "").encode())
        for path in self.dependencies[source]:
            key.update(path.read_bytes())
        return self.passed / key.hexdigest()

    def check(self, entry: dict[str, str]) -> str:
        stamp = self.stamp(Path(entry["file"]), entry["command"])
        if stamp and stamp.exists():
            return ""
        done = subprocess.run([CLANG_TIDY, "--quiet", "-p", str(self.build), entry["file"]],
                              capture_output=True, text=True)
        if done.returncode != 0:
            return done.stdout or done.stderr
        if stamp:
            stamp.touch()
        return ""


def check_with_clang_tidy(root: Path, build: Path, files: list[str]) -> list[str]:
    """What clang-tidy says of each file that it faults. Tests are left out, to save time."""
    wanted = {str(root / path) for path in files if not path.startswith("test/")}
    commands = json.loads((build / "compile_commands.json").read_text())
    entries = {entry["file"]: entry for entry in commands if entry["file"] in wanted}
    tidier = Tidier(root, build)
    with ThreadPoolExecutor(len(os.sched_getaffinity(0))) as pool:
        return [report for report in pool.map(tidier.check, entries.values()) if report]
