"""Checks that each part of the source includes only the parts and libraries that it may."""

import re
from pathlib import Path

# Each part may use itself and those before it.
PARTS = ["runtime/core", "runtime/data", "runtime/sweep", "runtime/cli",
         "Support", "XMILE", "IR", "Lowering", "Transforms", "CodeGen", "Driver", "Report"]
# These work on the IR alone.
UNAWARE = {"IR": {"XMILE"}, "Transforms": {"XMILE", "Lowering"}, "CodeGen": {"XMILE", "Lowering"}}
# The only folders that may include a library's headers.
LIBRARY_USERS = {
    "xercesc/": ("lib/XMILE/",),
    "llvm/": ("lib/CodeGen/", "lib/Driver/Backend/"),
    "lld/": ("lib/Driver/Backend/",),
    "unicode/": ("lib/Support/", "lib/XMILE/"),
}
TOP_LEVEL = {"CMakeLists.txt", "README.md", "include", "lib", "tools", "runtime", "test", "docs"}
INCLUDE = re.compile(r'\s*#\s*include\s*["<]([^">]+)[">]')


def part_of(path: str) -> str | None:
    """The part that a file, or the name by which it is included, belongs to."""
    found = re.match(r"(?:include/xmilec|xmilec|lib)/(\w+)/|(runtime/\w+)/", path)
    if not found:
        return None
    # The maths functions go into the same archive as the rest of the core.
    return "runtime/core" if found[2] == "runtime/maths" else found[1] or found[2]


def judge(path: str, part: str, included: str) -> str | None:
    """Why a file may not include another, or None."""
    for prefix, folders in LIBRARY_USERS.items():
        if included.startswith(prefix) and not path.startswith(folders):
            return f"only {' and '.join(folders)} may include {prefix}"
    used = part_of(included)
    if used is None or used == part:
        return None
    if used not in PARTS[:PARTS.index(part)] or used in UNAWARE.get(part, ()):
        return f"{part} may not use {used}"
    if included.startswith("lib/"):
        return f"{included} is private to {used}"
    return None


def check_layering(root: Path, files: list[str]) -> list[str]:
    """One line for each fault."""
    faults = [f"{name}: does not belong at the top level"
              for name in sorted({path.split("/")[0] for path in files} - TOP_LEVEL)
              if not name.startswith(".")]
    for path in files:
        part = part_of(path)
        if part is None or not path.endswith((".h", ".cpp")):
            continue
        if part not in PARTS:
            faults.append(f"{path}: {part} has no place in the order of tools/lint/layering.py")
            continue
        for number, line in enumerate((root / path).read_text().splitlines(), 1):
            included = INCLUDE.match(line)
            if included and (fault := judge(path, part, included[1])):
                faults.append(f"{path}:{number}: {fault}")
    return faults
