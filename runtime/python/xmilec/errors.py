"""The package's exceptions and warnings."""

import re
from typing import NamedTuple


class Error(Exception):
    """The base of every exception that this package defines."""


class VariableError(Error, LookupError):
    """A name is unknown, or its variable cannot be set or read in this build."""


class RunError(Error):
    """A run failed, or was asked to go past its end."""


class ModelWarning(UserWarning):
    """The compiler or a run found something doubtful."""


class Diagnostic(NamedTuple):
    """One message of the compiler. One that has no place has an empty file, and line 0."""

    file: str
    line: int
    column: int
    severity: str
    message: str


_DIAGNOSTIC = re.compile(
    r"^(?:xmilec: |(\S.*?)(?::(\d+))?(?::(\d+))?: )?(error|warning|note): (.*)$", re.MULTILINE
)


class CompileError(Error):
    """The compiler refused a model. The exception's text is all that it printed."""

    @property
    def diagnostics(self) -> list[Diagnostic]:
        return [
            Diagnostic(file, int(line or 0), int(column or 0), severity, message)
            for file, line, column, severity, message in _DIAGNOSTIC.findall(str(self))
        ]
