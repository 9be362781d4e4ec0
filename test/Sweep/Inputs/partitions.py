import shutil
from pathlib import Path

from sweeps import assert_incomplete, assert_same, call, manifest

SWEEP = ["./plant", "sweep", "--vary=orders=loguniform(5,300)", "--vary=transit=uniform(1,3)",
         "--set=spread=1", "--save-every=2", "--var=store", "--var=margin", "--keep=all"]


def shards(command, name, count):
    folders = [f"{name}{index}" for index in range(1, count + 1)]
    for index, folder in enumerate(folders, 1):
        call(*command, f"--shard={index}/{count}", "-o", folder)
    return folders


for name, options, count in [
    ("large", ["--runs=23457"], 3),
    ("latin", ["--runs=501", "--sampler=lhs", "--format=csv"], 7),
    ("tiny", ["--runs=3", "--sampler=random"], 5),
]:
    call(*SWEEP, *options, "--threads=1", "-o", name)
    call(*SWEEP, *options, "--threads=5", "-o", "other", "--force")
    assert_same("other", name)
    call("xmilec", "merge", *reversed(shards(SWEEP + options, name, count)), "-o", f"{name}-joined")
    assert_same(f"{name}-joined", name)
    assert manifest(f"{name}-joined")["options"]["shard"] is None

for lanes in (1, 4, 32):
    call("xmilec", "sweep", Path(__file__).with_name("plant.xmile"), *SWEEP[2:], "--runs=23457",
         f"--lanes={lanes}", "-o", "other", "--force")
    assert_same("other", "large")


def refuse(*folders, says):
    call("xmilec", "merge", *folders, "-o", "refused", status=1, says=says)
    assert not Path("refused").exists()


refuse("large1", "large3", says="runs 7820 to 15638 are missing: shard 2 of 3")
refuse("large1", "large2", says="are missing: shard 3 of 3")
refuse("large1", "large2", "large2", "large3", says="overlap")
refuse("large1", "latin2", "large3", says="belong to different sweeps")
refuse("large", says="is not a shard")
refuse("nowhere", says="nowhere/manifest.json")
call("xmilec", "merge", "large1", "large2", "large3", "-o", "large3", "--force", status=1,
     says="input")
call("xmilec", "merge", "large1", "large2", "large3", "-o", "large", status=1, says="--force")

call("sh", "-c", "ulimit -f 1000; xmilec merge large1 large2 large3 -o cut", status=1, says="write")
assert_incomplete("cut")
call("xmilec", "merge", "large1", "large2", "large3", "-o", "cut", "--force")
assert_same("cut", "large")

for name in ["runs.npy", "design.csv", "state/shard", "manifest.json"]:
    shutil.copytree("large2", "damaged", dirs_exist_ok=True)
    path = Path("damaged", name)
    path.write_bytes(path.read_bytes()[:-9])
    refuse("large1", "damaged", "large3", says=name)
