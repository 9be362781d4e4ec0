import os
import signal
import subprocess
from pathlib import Path

from interruptions import SWEEP, has_begun, pause_until_checkpoint, wait_for
from sweeps import assert_incomplete, assert_same, call

call(*SWEEP, "-o", "whole")
call("mpirun", "-n", 3, *SWEEP, "-o", "three", says="on 3 ranks")
assert_same("three", "whole")
call("mpirun", "-n", 2, *SWEEP, "-o", "three", "--resume", says="already complete")

# Some ranks have nothing to do.
FEW = ["./plant", "sweep", "--vary=lag=uniform(0,2)", "--sensitivity", "--runs=3", "--format=csv"]
call(*FEW, "-o", "few")
call("mpirun", "-n", 5, *FEW, "-o", "idle")
assert_same("idle", "few")
assert Path("idle/sensitivity.csv").read_text() == Path("few/sensitivity.csv").read_text()

mistake = subprocess.run(["mpirun", "-n", "3", *SWEEP, "--var=stroe", "-o", "mistake"],
                         capture_output=True, text=True, timeout=300)
assert mistake.returncode == 2 and mistake.stderr.count("did you mean") == 1, mistake

# A rank is lost, and another number of them finishes the sweep.
note_pid = ["sh", "-c", 'echo $$ > pid$OMPI_COMM_WORLD_RANK; exec "$@"', "sh"]
job = subprocess.Popen(["mpirun", "-n", "2", *note_pid, *SWEEP, "-o", "lost"])
wait_for(lambda: len(has_begun("lost")) == 2, job)
pids = [int(Path(f"pid{rank}").read_text()) for rank in (0, 1)]
pause_until_checkpoint(pids, "lost", job)
os.kill(pids[1], signal.SIGKILL)
assert job.wait(300) != 0
assert_incomplete("lost")
call("mpirun", "-n", 3, *SWEEP, "-o", "lost", "--resume", says="from before")
assert_same("lost", "whole")
