import pytest

from tests.launch import COMMAND, ROOT, SCRIPTS, output_of, python, run

PRICING = """
import sys, deap_tsp
problem = deap_tsp.generate_city(20)
for count in (1, 10_000):
    print(*{problem.cost(range(20)) for _ in range(count)}, "numba" in sys.modules)
"""
LATE_DAY = """
import sys, deap_tsp
day = deap_tsp.generate_city(300).with_rules(until=36_000, break_=(14_400, 18_000, 1800))
print(day.{}(range(300)) and "numba" in sys.modules)
"""


def answers(*arguments, **environment):
    output = output_of(python(SCRIPTS / "small_days.py", *arguments), PYTHONPATH=ROOT, **environment)
    *lines, has_numba = output.splitlines()
    return lines, has_numba


@pytest.mark.slow
def test_small_days_get_the_compiled_answers_without_numba(tmp_path):
    compiled = answers("compiled")[0]
    assert answers(NUMBA_CACHE_DIR=tmp_path) == (compiled, "False") and len(compiled) > 10


@pytest.mark.slow
def test_a_proof_that_takes_long_starts_again_compiled():
    compiled = answers("demanding", "compiled")
    assert answers("demanding") == compiled and compiled[1] == "True"


def test_the_readmes_day_compiles_nothing(tmp_path):
    day = "examples/day/stops.csv --travel examples/day/travel.csv --start 07:00".split()
    done = run([COMMAND, "solve", *day], NUMBA_CACHE_DIR=tmp_path)
    assert "Proven optimal" in done.stdout and "compiling" not in done.stderr
    assert not list(tmp_path.glob("kernels/*"))


def test_much_light_work_is_compiled():
    (cost, at_first), (same_cost, at_last) = map(str.split, output_of(python("-c", PRICING)).splitlines())
    assert (at_first, at_last, cost) == ("False", "True", same_cost)


@pytest.mark.parametrize("method", ["cost", "schedule"])
def test_the_break_of_a_long_day_is_placed_by_compiled_code(method):
    assert output_of(python("-c", LATE_DAY.format(method))).split() == ["True"]
