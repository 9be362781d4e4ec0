"""Writes, into a folder, a small file for each way in which a model can be too large."""

import sys
from pathlib import Path


def aux(equation: str, dimensions: int = 0, name: str = "x") -> str:
    listed = '<dim name="D"/>' * dimensions
    return f'<aux name="{name}"><dimensions>{listed}</dimensions><eqn>{equation}</eqn></aux>'


def write(name: str, variables: str, rest: str = "", size: int = 1) -> None:
    Path(sys.argv[1], f"{name}.xmile").write_text(
        '<xmile version="1.0"><sim_specs><start>0</start><stop>1</stop></sim_specs>'
        f'<dimensions><dim name="D" size="{size}"/></dimensions>'
        f"<model><variables>{variables}</variables></model>{rest}</xmile>"
    )


def macros(count: int, body: str) -> str:
    """Each macro's body calls the next, as `{}`."""
    bodies = [body.replace("{}", f"M{n + 1}") for n in range(count)] + ["x"]
    return "".join(
        f'<macro name="M{n}"><parm>x</parm><eqn>{text}</eqn></macro>'
        for n, text in enumerate(bodies)
    )


def module(name: str, variables: str, specs: str = "") -> str:
    return f'<model name="{name}">{specs}<variables>{variables}</variables></model>'


write("array", aux("1", 3), size=1000)
write("arrays", "".join(aux("1", 2, f"x{n}") for n in range(9)), size=5000)
write("rank", aux("1", 17))
write("macro-depth", aux("M0(1)"), macros(200, "{}(x)"))
write("macro-calls", aux("M0(1)"), macros(40, "{}(x) + {}(x)"))
write("expansion", aux("M0(1)"), macros(20, "ABS(" * 200 + "{}(x)" + ")" * 200))
write("growing", aux("1", 1, "v") + aux("F(v, 3)"), size=2, rest=(
    '<macro name="F"><parm>A</parm><parm>n</parm>'
    "<eqn>IF n THEN F(A + 1, n - 1) ELSE SUM(A)</eqn></macro>"
))
write("sub-steps", '<module name="m"/>',
      module("m", aux("TIME"), "<sim_specs><dt>1e-6</dt></sim_specs>"))
