"""Usage: FOLDER MODEL PARAMETER VALUE... Fails unless every way of running gives the same rows."""

import csv
import shutil
import subprocess
import sys
from pathlib import Path


def table(text: str) -> list[dict[str, str]]:
    return list(csv.DictReader(text.splitlines()))


def run(*command: object) -> str:
    words = [str(word) for word in command]
    return subprocess.run(words, check=True, stdout=subprocess.PIPE, text=True).stdout


folder, model, parameter, values = Path(sys.argv[1]), sys.argv[2], sys.argv[3], sys.argv[4:]
shutil.rmtree(folder, ignore_errors=True)
folder.mkdir(parents=True)
program, design = folder / "model", folder / "design.csv"
design.write_text("\n".join([parameter, *values * 4]))
run("xmilec", "build", model, "--cpu", "native", "-o", program)
run(program, "sweep", "--design", design, "--var", "*", "--keep", "all", "--format", "csv",
    "-o", folder / "sweep")
swept = table((folder / "sweep" / "runs.csv").read_text())
for number, value in enumerate(values, 1):
    setting = f"{parameter}={value}"
    direct = table(run("xmilec", "run", model, "--set", setting))
    assert table(run(program, "--set", setting)) == direct, f"the executable, with {setting}"
    member = [row for row in swept if row["run"] == str(number)]
    assert len(member) == len(direct) > 1, f"the number of rows, with {setting}"
    for got, wanted in zip(member, direct):
        differing = [name for name in wanted if name != "time" and got[name] != wanted[name]]
        # Random draws differ between runs by design.
        assert set(differing) <= {"drawn", "from_draw"}, (setting, differing)
