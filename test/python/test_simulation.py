import copy

import numpy as np
import pytest

import xmilec


def test_stepping_and_changing_inputs(tank):
    simulation = tank.simulation({"fill_rate": 4})
    simulation.run_to(2)
    assert (simulation.time, simulation["level"], simulation.finished) == (2, 9, False)
    simulation["fill_rate"] = 10
    simulation["staff[South,*]"] = [2, 3, 4]
    simulation.step()
    assert simulation["level"] == 14 and simulation["first_rate"] == 4
    assert np.array_equal(simulation["staff"], [[1, 1, 1], [2, 3, 4]])

    rest = simulation.run("level", save_every=4)
    assert list(rest.index) == [2.5, 4, 8, 10] and simulation.finished
    assert [event.message for event in simulation.events] == ["half full"]
    with pytest.raises(xmilec.RunError, match="at its end"):
        simulation.step()

    simulation.reset()
    assert (simulation["fill_rate"], simulation["all_staff"], simulation.events) == (4, 6, [])
    simulation.clear()
    assert simulation["fill_rate"] == 2


def test_snapshots(plant, tank):
    original = plant.simulation({"lag": 3}, seed=9)
    original.run_to(7)
    snapshot = original.save()
    restored = plant.simulation()
    restored.restore(bytearray(snapshot))
    assert restored.run().equals(original.run())
    with pytest.raises(xmilec.Error, match="another model"):
        tank.simulation().restore(snapshot)
    with pytest.raises(xmilec.Error, match="checksum"):
        restored.restore(snapshot[:-1])
    with pytest.raises(TypeError, match="save"):
        copy.deepcopy(original)
