import io
import pickle
import shutil
import subprocess
import threading
import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pandas as pd
import pytest
from conftest import PLANT, SIR, TANK

import xmilec


def test_a_run_has_the_bits_of_the_command_line(plant):
    options = ["--set", "lag=1.5", "--seed", "7", "--save-every", "2", "--stop", "15"]
    text = subprocess.check_output(["xmilec", "run", PLANT, *options], text=True)
    expected = pd.read_csv(
        io.StringIO(text), index_col=0, dtype=float, float_precision="round_trip"
    )
    frame = plant.run({"lag": 1.5}, seed=7, save_every=2, stop=15)
    pd.testing.assert_frame_equal(frame, expected, check_exact=True, check_index_type=False)


def test_names_arrays_and_wildcards(tank):
    assert tank.info["name"] == "Tank"
    assert "fill_rate" in tank.parameters and "reading" not in tank.parameters
    assert tank.columns("*rate") == ["fill_rate", "first_rate"]
    assert "gauge" not in tank.columns("*") and tank.columns("*") == tank.variables
    frame = tank.run({"staff": [[1, 2, 3], [4, 5, 6]]}, ["All Staff", "staff[South,*]"], stop=0)
    assert frame.to_dict("list") == {
        "all_staff": [21], "staff[South,1]": [4], "staff[South,2]": [5], "staff[South,3]": [6]
    }
    assert tank.run({"*rate": 3}, "first_rate").iloc[0, 0] == 3


def test_series_tables_and_computed_variables(tank):
    ramp = pd.Series([0, 20], index=[0, 10])
    assert tank.run({"fill_rate": ramp}, "filling").loc[3.5, "filling"] == 7
    assert tank.run({"gauge": ramp}, "reading").loc[1, "reading"] == 6
    assert tank.run({"filling": 4}, "level").loc[10, "Level"] == 41


@pytest.mark.parametrize("method", ["euler", "rk4"])
def test_a_series_has_the_bits_of_a_compiled_one(tmp_path, method):
    times, values = [0.1, 30.3, 60], [0.3, 0.7, 0.1]
    modes = dict(zip("cebfir", ["interpolate", "extrapolate", "backward", "forward",
                                "inside_range", "at_listed_times"]))
    model = xmilec.compile(SIR, method=method)
    for suffix, mode in modes.items():
        data = tmp_path / f"{suffix}.csv"
        columns = {"time": times, f"transmission_rate:{suffix}": values}
        pd.DataFrame(columns).to_csv(data, index=False)
        simulation = model.simulation()
        simulation.set_series("transmission_rate", times, values, mode)
        compiled = xmilec.compile(SIR, method=method, data=data, options=["-O0"])
        pd.testing.assert_frame_equal(simulation.run(), compiled.run(), check_exact=True, obj=mode)


def test_events_and_warnings(tank):
    frame = tank.run({"fill_rate": 20}, "level", save_every=2)
    assert list(frame.index) == [0, 2, 4, 5]
    assert frame.attrs["events"] == [
        xmilec.Event(2.5, "message", "Level", "half full"), xmilec.Event(5, "stop", "Level", "full")
    ]
    with pytest.warns(xmilec.ModelWarning, match="'time_to_fill' is inf"):
        tank.run({"fill_rate": 0})


def test_bad_arguments_raise(tank):
    with pytest.raises(xmilec.VariableError, match="did you mean 'fill_rate'"):
        tank.run({"fil_rate": 1})
    with pytest.raises(xmilec.VariableError, match="did you mean 'Level'"):
        tank.run_many("lag", [1], "levl")
    with pytest.raises(xmilec.VariableError, match="graphical function"):
        tank.run(variables="gauge")
    with pytest.raises(xmilec.RunError, match="limit of 10,000,000 steps"):
        tank.run({"lag": 1e30})
    for value in ("4", None, 1j):
        with pytest.raises(TypeError):
            tank.run({"lag": value})
    for options in ({"dt": 0}, {"save_every": -1}, {"seed": -1}, {"parameters": {"staff": [1, 2]}}):
        with pytest.raises(ValueError):
            tank.run(**options)
    with pytest.raises(ValueError, match="2 column"):
        tank.run_many(["lag", "fill_rate"], np.ones((4, 3)), specialise=False)


def test_the_compilers_diagnostics_are_exceptions(tmp_path):
    path = tmp_path / "a model.xmile"
    path.write_text(SIR.read_text().replace("infectious / duration", "infectious / duratoin"))
    with pytest.raises(xmilec.CompileError, match="did you mean") as caught:
        xmilec.compile(path)
    first = caught.value.diagnostics[0]
    assert (first.file, first.severity) == (str(path), "error") and "duratoin" in first.message
    assert path.read_text().splitlines()[first.line - 1][first.column - 1:].startswith("duratoin")
    with pytest.raises(xmilec.CompileError, match="missing.xmile"):
        xmilec.compile(tmp_path / "missing.xmile")
    with pytest.raises(xmilec.Error, match="was not found"):
        xmilec.compile(SIR, compiler=tmp_path / "nothing")


def test_load_needs_no_compiler_and_sees_a_rebuilt_file(tmp_path, monkeypatch):
    path = tmp_path / "model.so"
    subprocess.run(["xmilec", "build", SIR, "-o", path, "--prefix", "sir"], check=True)
    first = xmilec.load(path)
    subprocess.run(["xmilec", "build", TANK, "-o", path], check=True)
    monkeypatch.setenv("PATH", "")
    second = pickle.loads(pickle.dumps(xmilec.load(path)))
    assert first.run_many("duration", [4, 5], "infectious").shape == (2, 401, 1)
    assert second.run().loc[10, "Level"] == 21
    with pytest.raises(xmilec.VariableError, match="--param"):
        second.run({"filling": 1})
    with pytest.raises(xmilec.Error, match="use xmilec.compile"):
        xmilec.load(SIR)


def test_many_runs_have_the_bits_of_single_ones(plant):
    samples = np.random.default_rng(1).uniform(0.5, 5, (1500, 3))
    names, variables = ["baking_time", "share"], ["takings", "oven"]
    options = {"seed": 3, "save_every": 5}
    cube = plant.run_many(names, samples, variables, fixed={"lag": 1}, **options)
    assert cube.shape == (1500, len(plant.times(save_every=5)), 3) and cube.flags.owndata
    for run in (0, 17, 1499):
        settings = {"baking_time": samples[run, 0], "share": samples[run, 1:], "lag": 1}
        assert np.array_equal(plant.run(settings, variables, run=run + 1, **options), cube[run])
    general = plant.run_many(names, np.asfortranarray(samples), variables, fixed={"lag": 1},
                             specialise=False, threads=1, final_only=True, seed=3)
    assert np.array_equal(general, cube[:, -1:])
    assert plant.run_many(names, samples[:0], variables, specialise=False).shape == (0, 81, 3)


def test_a_frame_of_samples_is_matched_by_name(tank):
    samples = pd.DataFrame({"Fill Rate": [3], "level": [10]})
    options = {"final_only": True, "specialise": False}
    assert tank.run_many(["level", "fill_rate"], samples, "level", **options).item() == 40
    with pytest.raises(ValueError, match="must name"):
        tank.run_many(["lag", "fill_rate"], samples, "level", **options)


def test_a_failed_run_harms_no_other(tank):
    with pytest.warns(xmilec.ModelWarning, match="1 of 3 runs failed.*run 2 failed: the delay"):
        cube = tank.run_many("lag", [1, np.nan, 2], "late_level", final_only=True)
    np.testing.assert_array_equal(cube.ravel(), [19, np.nan, 17])


def test_a_model_does_not_change_with_its_file(tmp_path):
    path = shutil.copy(TANK, tmp_path / "the #1 tank.xmile")
    model = xmilec.compile(path)
    path.write_text(path.read_text().replace("<eqn>fill_rate</eqn>", "<eqn>0</eqn>"))
    assert model.run_many("fill_rate", [3], "level")[0, -1, 0] == 31


def test_threads_share_a_model(sir):
    def final(duration):
        return sir.run({"duration": duration}, "recovered").iloc[-1, 0]

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(final, range(1, 30))) == list(map(final, range(1, 30)))


def test_the_gil_is_released(sir, monkeypatch):
    # This thread can only look while the other is inside the call if the call lets it.
    simulation = sir.simulation(dt=1e-5)
    run_to = sir._library.functions["run_to"]
    inside, seen = [], []

    def watched(*arguments):
        inside.append(True)
        code = run_to(*arguments)
        inside.clear()
        return code

    monkeypatch.setitem(sir._library.functions, "run_to", watched)
    worker = threading.Thread(target=simulation.run_to, args=[100])
    worker.start()
    while worker.is_alive():
        seen += inside
        time.sleep(0)
    assert seen and simulation.finished
