"""Runs the compiler."""

import dataclasses
import hashlib
import os
import re
import shutil
import subprocess
import tempfile
from collections.abc import Iterable
from pathlib import Path

from ._library import Library
from .errors import CompileError, Error


def find_compiler(given: str | None) -> str:
    name = given or os.environ.get("XMILEC") or "xmilec"
    found = shutil.which(name)
    if not found:
        raise Error(
            f"the compiler {name!r} was not found; put it on the PATH, or name it in $XMILEC"
        )
    return os.path.abspath(found)


def _digest(path: str) -> str | None:
    try:
        return hashlib.sha256(Path(path).read_bytes()).hexdigest()
    except OSError:
        return None


def _read_dependencies(rule: str) -> list[str]:
    """The files after the target of a rule for make."""
    words = re.findall(r"(?:\\[ #]|\S)+", rule.replace("\\\n", " "))
    return [re.sub(r"\\([ #])", r"\1", word).replace("$$", "$") for word in words[1:]]


@dataclasses.dataclass
class Recipe:
    """How to build a model, and to build it again with other parameters and variables."""

    command: list[str]
    model: str
    # What the first build reported; empty for all.
    variables: list[str]
    folder: str = dataclasses.field(default_factory=os.getcwd)
    # A digest of each file that the first build read.
    sources: dict[str, str | None] = dataclasses.field(default_factory=dict)

    def is_current(self) -> bool:
        """Whether another build would be of the same model as the first."""
        return (
            os.path.isdir(self.folder)
            and os.path.isfile(self.command[0])
            and all(_digest(path) == digest for path, digest in self.sources.items())
        )

    def build(self, parameters: Iterable[str], variables: Iterable[str]) -> tuple[Library, str]:
        """The library, and the compiler's warnings."""
        with tempfile.TemporaryDirectory(prefix="xmilec-") as folder:
            output, rule = Path(folder, "model.so"), Path(folder, "model.d")
            command = [*self.command, "-o", str(output), "--depfile", str(rule)]
            command += [f"--param={name}" for name in parameters]
            command += [f"--var={name}" for name in variables]
            done = subprocess.run(
                [*command, "--", self.model],
                cwd=self.folder,
                stdin=subprocess.DEVNULL,
                capture_output=True,
                encoding="utf-8",
                errors="replace",
            )
            printed = done.stderr.strip()
            if done.returncode != 0:
                raise CompileError(printed or f"the compiler ended with status {done.returncode}")
            if not self.sources:
                paths = _read_dependencies(os.fsdecode(rule.read_bytes()))
                self.sources = {path: _digest(path) for path in paths}
            return Library(output.read_bytes(), self.model), printed
