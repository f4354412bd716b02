import pytest

from tests.launch import ROOT, SCRIPTS, output_of, python, run

OTHER_PEOPLES_FUNCTIONS = """
import numba, deap_tsp
deap_tsp.solve(deap_tsp.generate_city(20), generations=1)
scope = {}
exec("def double(x): return 2 * x", scope)
scope["double"].__module__ = None
print(numba.njit(scope["double"])(2), numba.vectorize(scope["double"])(3))
"""

TURNING_OFF = """
import glob, os, numba, numpy, deap_tsp
from deap_tsp.compiler.tiers import always_compile
from deap_tsp.problems.base import model_of
from deap_tsp.problems.pricing import tour_cost
def versions():
    return len(glob.glob(os.environ["NUMBA_CACHE_DIR"] + "/kernels/*/tour_cost-*/*"))
always_compile()
model = model_of(deap_tsp.TSP([[0, 1], [2, 0]]))
numba.config.DISABLE_JIT = True
print(deap_tsp.evalTSP([0, 1], deap_tsp.TDTSP([[[0], [4]], [[5], [0]]], 1))[0], versions())
numba.config.DISABLE_JIT = False
print(tour_cost(model, numpy.arange(2, dtype="int32")), versions())
numba.config.DISABLE_JIT = True
print(tour_cost(model, numpy.arange(2, dtype="int64")))
print(len(deap_tsp.solve(deap_tsp.generate_city(12), algorithm="sga", generations=1).tour) == 12, versions())
"""


@pytest.mark.slow
def test_with_the_jit_off_everything_gives_the_same_tours_and_no_warning():
    compiled, interpreted = (
        output_of(python(SCRIPTS / "every_search.py"), NUMBA_DISABLE_JIT=off, PYTHONPATH=ROOT)
        for off in (0, 1)
    )
    assert interpreted.splitlines() == compiled.splitlines() and "exact" in compiled


@pytest.mark.parametrize("compiler", ["", pytest.param("plain", marks=pytest.mark.slow)])
def test_other_peoples_functions_compile_after_a_solve(compiler):
    assert output_of(python("-c", OTHER_PEOPLES_FUNCTIONS), DEAP_TSP_COMPILER=compiler) == "4 6\n"


@pytest.mark.slow
@pytest.mark.parametrize("compiler", ["", "plain"])
def test_the_jit_can_be_turned_off_from_python_at_any_time(compiler, tmp_path):
    done = run(python("-c", TURNING_OFF), DEAP_TSP_COMPILER=compiler, NUMBA_CACHE_DIR=tmp_path)
    assert done.stdout.split() == ["9.0", "0", "3.0", "1", "3.0", "True", "1"], done.stderr
