import inspect
import os
import shutil
import subprocess
import sys
import zipfile

import pytest
from conftest import ROOT, SIR

import xmilec

# The API as first released. Add to this list, but never change what it has.
PROMISED = """
compile(path, *, parameters=(), variables=(), method=None, data=(), include=(), options=(), \
compiler=None)
load(path, *, prefix=None)
read_sweep(folder)
Model.columns(self, names=None)
Model.times(self, *, start=None, stop=None, dt=None, save_every=None)
Model.simulation(self, parameters=None, *, start=None, stop=None, dt=None, seed=0, run=1)
Model.run(self, parameters=None, variables=None, *, start=None, stop=None, dt=None, \
save_every=None, seed=0, run=1)
Model.run_many(self, parameters, samples, variables=None, *, fixed=None, start=None, stop=None, \
dt=None, save_every=None, final_only=False, seed=0, first_run=1, threads=None, specialise=True)
Simulation.set_table(self, name, x, y)
Simulation.set_series(self, name, times, values, mode='interpolate')
Simulation.set_seed(self, seed, run=1)
Simulation.set_clock(self, start=None, stop=None, dt=None)
Simulation.step(self)
Simulation.run_to(self, time)
Simulation.run(self, variables=None, *, save_every=None)
Simulation.reset(self)
Simulation.clear(self)
Simulation.save(self)
Simulation.restore(self, snapshot)
Event(time, action, variable, message)
Diagnostic(file, line, column, severity, message)
Model.info
Model.variables
Model.parameters
Simulation.time
Simulation.finished
Simulation.events
Sweep.summary
Sweep.design
Sweep.runs
Sweep.run_times
Sweep.failures
Sweep.sensitivity
CompileError.diagnostics
Error
VariableError
RunError
ModelWarning
"""


@pytest.mark.parametrize("promise", PROMISED.strip().splitlines())
def test_the_api_is_as_promised(promise):
    name, bracket, arguments = promise.partition("(")
    assert name.split(".")[0] in xmilec.__all__
    member = xmilec
    for part in name.split("."):
        member = getattr(member, part)
    if bracket:
        parameters = inspect.signature(member).parameters.values()
        bare = inspect.Signature([each.replace(annotation=each.empty) for each in parameters])
        assert str(bare) == bracket + arguments


def test_the_version_is_the_compilers():
    assert xmilec.__version__ in subprocess.check_output(["xmilec", "--version"], text=True).split()


def test_it_installs_from_a_wheel_and_from_git(tmp_path):
    repository = tmp_path / "repository"
    shutil.copytree(ROOT / "runtime" / "python", repository / "runtime" / "python")
    git = ["git", "-C", repository, "-c", "user.name=test", "-c", "user.email=test@localhost"]
    for command in (["init", "-q"], ["add", "."], ["commit", "-qm", "Package"]):
        subprocess.run([*git, *command], check=True)
    url = f"git+file://{repository}#subdirectory=runtime/python"

    environment = {**os.environ, "PYTHONPATH": ""}
    offline = ["-q", "--no-deps", "--no-index", "--no-build-isolation", "--no-cache-dir"]
    pip = [sys.executable, "-m", "pip"]
    subprocess.run([*pip, "wheel", *offline, "-w", tmp_path, url], check=True, env=environment)
    [wheel] = tmp_path.glob("xmilec-*-py3-none-any.whl")
    assert "xmilec/py.typed" in zipfile.ZipFile(wheel).namelist()

    site = tmp_path / "site"
    install = [*pip, "install", *offline, "--target", site, wheel]
    subprocess.run(install, check=True, env=environment)
    script = f"import xmilec; print(xmilec.__file__, len(xmilec.compile({str(SIR)!r}).run()))"
    printed = subprocess.check_output(
        [sys.executable, "-c", script], cwd=tmp_path, env={**environment, "PYTHONPATH": str(site)}
    )
    assert printed.decode().split() == [str(site / "xmilec" / "__init__.py"), "401"]
