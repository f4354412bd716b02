import json
import os
import subprocess

import pytest

import deap_tsp
from tests.launch import ROOT, output_of, python, run

SOLVE = python("-m", "deap_tsp", "solve", "stops.csv", "--travel", "osrm.json")
CASES = ROOT / "tests" / "cases"


def test_help_has_examples_and_loads_nothing_heavy():
    done = run(python("-X", "importtime", "-m", "deap_tsp", "solve", "--help"))
    imported = {line.split()[-1] for line in done.stderr.splitlines()}
    assert "deap-tsp solve stops.csv" in done.stdout
    assert imported & {"click", "numpy", "numba", "rich", "openpyxl"} == {"click"}


@pytest.mark.skipif(not os.path.exists("/dev/stdin"), reason="needs /dev/stdin")
@pytest.mark.parametrize(
    "text",
    [
        "s,a,b\na,0,4\nb,6,0\n",
        "DIMENSION: 2\nEDGE_WEIGHT_TYPE: EUC_2D\nNODE_COORD_SECTION\n1 0 0\n2 3 4\n",
        "n=2; steps=0; l=60; D=[0,0]; T=[0,4,0, 6,0,6, 0,0,0];",
    ],
    ids=["table", "tsplib", "lyon"],
)
def test_a_problem_may_come_through_a_pipe(text):
    line = python("-m", "deap_tsp", "evaluate", "/dev/stdin", "--json")
    done = subprocess.run(line, input=text, capture_output=True, text=True, timeout=300)
    assert json.loads(done.stdout)["cost"] == 10


def test_the_version():
    assert output_of(python("-m", "deap_tsp", "--version")) == f"deap-tsp {deap_tsp.__version__}\n"


def test_a_pipe_in_ascii_gets_the_table_and_no_bar():
    done = run(SOLVE, CASES, PYTHONIOENCODING="ascii")
    assert (
        done.returncode == 0 and "Boulangerie C\\xf4t\\xe9" in done.stdout and "Searching" not in done.stderr
    )


def test_a_terminal_gets_a_bar():
    ours, theirs = pytest.importorskip("pty").openpty()
    subprocess.run(
        SOLVE,
        cwd=CASES,
        stdout=subprocess.DEVNULL,
        stderr=theirs,
        env=os.environ | {"TERM": "xterm"},
        timeout=300,
    )
    assert b"Searching" in os.read(ours, 2**16)
    os.close(ours)
    os.close(theirs)
