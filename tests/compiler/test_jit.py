from tests.launch import ROOT, SCRIPTS, output_of, python

OTHER_PEOPLES_FUNCTIONS = """
import numba, deap_tsp
deap_tsp.solve(deap_tsp.generate_city(20), generations=1)
scope = {}
exec("def double(x): return 2 * x", scope)
scope["double"].__module__ = None
print(numba.njit(scope["double"])(2), numba.vectorize(scope["double"])(3))
"""


def test_with_the_jit_off_everything_gives_the_same_tours_and_no_warning():
    compiled, interpreted = (
        output_of(python(SCRIPTS / "every_search.py"), NUMBA_DISABLE_JIT=off, PYTHONPATH=ROOT)
        for off in (0, 1)
    )
    assert interpreted.splitlines() == compiled.splitlines() and "exact" in compiled


def test_other_peoples_functions_compile_after_a_solve():
    assert output_of(python("-c", OTHER_PEOPLES_FUNCTIONS)) == "4 6\n"
