"""The batch script, on real hosts but with a stand-in for SLURM's one command."""

import json
import os

from tests.cluster.hosts import FIRST
from tests.launch import COMMAND, ROOT, run

CASES = ROOT / "tests" / "cases"


def test_the_first_node_gets_the_name_by_which_scoop_knows_its_own_host(hosts, tmp_path):
    # SLURM's name for the node is one that no host can resolve, so SCOOP must not be given it.
    tools = {"scontrol": f"echo {FIRST}.cluster.invalid; echo beta", "ssh": f'exec "{hosts.ssh}" "$@"'}
    for name, script in tools.items():
        (tmp_path / name).write_text(f'#!/bin/sh\nPATH="{os.environ["PATH"]}"\n{script}\n')
        (tmp_path / name).chmod(0o700)
    job = ["SLURM_JOB_ID=7", "SLURM_JOB_NODELIST=two", "SLURM_NTASKS_PER_NODE=1"]
    path = f"PATH={tmp_path}:{COMMAND.parent}:{os.environ['PATH']}"
    day = [CASES / "stops.csv", "--travel", CASES / "travel.csv", "--start", "07:00"]
    done = run(hosts.on(FIRST, *job, path, "bash", ROOT / "examples/slurm.sh", *day), tmp_path)
    assert done.returncode == 0, done.stderr
    assert (tmp_path / "hosts.7").read_text() == f"{FIRST} 1\nbeta 1\n"
    assert json.loads((tmp_path / "route.json").read_text())["cost"] == 8496
