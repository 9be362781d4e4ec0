import os
import resource
import signal
import subprocess
import sys
import time
from pathlib import Path

from sweeps import assert_incomplete, assert_same, call

SWEEP = ["./plant", "sweep", "--vary=orders=loguniform(5,300)", "--set=spread=1", "--dt=1/32",
         "--save-every=2", "--var=store", "--var=margin", "--runs=60000", "--threads=2"]


def wait_for(condition, process):
    while not condition():
        assert process.poll() is None, "the sweep ended too soon"
        time.sleep(0.002)


def has_begun(folder):
    return [path for path in Path(folder).glob("state/design.csv.*") if path.stat().st_size > 5000]


def checkpoints(folder):
    return [path for path in Path(folder).glob("state/checkpoint.*") if "part" not in path.name]


def pause_until_checkpoint(pids, folder, process):
    """A checkpoint is due after two seconds, whether or not they were spent working."""
    for pid in pids:
        os.kill(pid, signal.SIGSTOP)
    time.sleep(2.1)
    for pid in pids:
        os.kill(pid, signal.SIGCONT)
    wait_for(lambda: len(checkpoints(folder)) == len(pids), process)


def start(folder, *options):
    earlier = len(has_begun(folder))
    process = subprocess.Popen([*SWEEP, "-o", folder, *options], stderr=subprocess.PIPE, text=True)
    wait_for(lambda: len(has_begun(folder)) > earlier, process)
    return process


def limit_files(size):
    return lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))


def main():
    call(*SWEEP, "-o", "whole")

    # A kill, then Ctrl-C, then the rest.
    process = start("broken")
    process.send_signal(signal.SIGSTOP)
    call(*SWEEP, "-o", "broken", "--force", status=1, says="another sweep is writing")
    pause_until_checkpoint([process.pid], "broken", process)
    process.kill()
    process.wait()
    assert_incomplete("broken")
    process = start("broken", "--resume")
    process.send_signal(signal.SIGINT)
    assert "--resume finishes it" in process.communicate()[1] and process.returncode == 1
    assert_incomplete("broken")
    assert len(checkpoints("broken")) == 2
    call(*SWEEP, "-o", "broken", "--resume", "--set=lag=2", status=1, says="differs in its set")
    call("xmilec", "sweep", Path(sys.path[0], "functions.xmile"), "--vary=x1=choice(1)", "-o",
         "broken", "--resume", status=1, says="differs in its model")
    call("cp", "-r", "broken", "torn")
    call(*SWEEP[:-1], "--threads=3", "-o", "broken", "--resume", says="from before")
    assert_same("broken", "whole")

    # Runs whose checkpoint is damaged are done again.
    first = Path("torn/state/checkpoint.1")
    first.write_bytes(first.read_bytes()[:-1])
    call(*SWEEP, "-o", "torn", "--resume", says="doing its runs again")
    assert_same("torn", "whole")

    # A limit on the size of files stands in for a disk that fills.
    call(*SWEEP, "-o", "full", status=1, says="is incomplete", preexec_fn=limit_files(900_000))
    assert_incomplete("full")
    call(*SWEEP, "-o", "full", "--resume", says="from before")
    assert_same("full", "whole")


if __name__ == "__main__":
    main()
