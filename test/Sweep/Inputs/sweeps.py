"""What the scripts that test sweeps share."""

import json
import subprocess
from pathlib import Path

import pandas as pd

RESULTS = ["summary.csv", "design.csv", "failures.csv", "runs.npy", "runs.csv"]


def call(*command, status=0, says="", **options):
    """Runs a command, checks its exit status and its messages, and returns its output."""
    words = [str(word) for word in command]
    done = subprocess.run(words, capture_output=True, text=True, timeout=300, **options)
    assert done.returncode == status, (words, done.returncode, done.stderr)
    assert says in done.stderr, (words, done.stderr)
    return done.stdout


def table(path):
    return pd.read_csv(path, float_precision="round_trip")


def manifest(folder):
    return json.loads((Path(folder) / "manifest.json").read_text())


def contents(folder):
    return {path.name: path.read_bytes() for path in Path(folder).iterdir() if path.is_file()}


def assert_same(folder, reference):
    assert manifest(folder)["complete"]
    assert manifest(folder)["failures"] == manifest(reference)["failures"]
    assert sorted(path.name for path in Path(folder).iterdir()) == sorted(contents(reference))
    ours, theirs = contents(folder), contents(reference)
    for name in RESULTS:
        assert ours.get(name) == theirs.get(name), (folder, name)


def assert_incomplete(folder):
    assert manifest(folder)["complete"] is False
    assert not any((Path(folder) / name).exists() for name in RESULTS)
