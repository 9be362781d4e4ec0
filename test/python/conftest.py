from pathlib import Path

import pytest

import xmilec

ROOT = Path(__file__).resolve().parents[2]
SIR = ROOT / "docs" / "examples" / "sir.xmile"
TANK = ROOT / "test" / "Embedding" / "Inputs" / "tank.xmile"
PLANT = ROOT / "test" / "Embedding" / "Inputs" / "plant.xmile"


@pytest.fixture(autouse=True)
def private_cache(tmp_path, monkeypatch):
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))


@pytest.fixture(scope="session")
def sir():
    return xmilec.compile(SIR)


@pytest.fixture(scope="session")
def tank():
    return xmilec.compile(TANK)


@pytest.fixture(scope="session")
def plant():
    return xmilec.compile(PLANT)
