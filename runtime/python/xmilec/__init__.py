"""Run XMILE system dynamics models at native speed.

    model = xmilec.compile("sir.stmx")    # or xmilec.load("sir.so"), which needs no compiler
    frame = model.run({"duration": 4}, variables=["infectious"])
    cube = model.run_many(["duration"], samples, variables=["infectious"])
    sweep = xmilec.read_sweep("results/")
"""

from .errors import CompileError, Diagnostic, Error, ModelWarning, RunError, VariableError
from .model import Model, compile, load
from .simulation import Event, Simulation
from .sweep import Sweep, read_sweep

__version__ = "0.1.0"

__all__ = [
    "CompileError",
    "Diagnostic",
    "Error",
    "Event",
    "Model",
    "ModelWarning",
    "RunError",
    "Simulation",
    "Sweep",
    "VariableError",
    "compile",
    "load",
    "read_sweep",
]
