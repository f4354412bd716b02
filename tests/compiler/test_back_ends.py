import json
import os
import platform
import re
import signal
import sys

import numba
import pytest

from deap_tsp.compiler.back_ends import NATIVE_ON
from tests.launch import COMMAND, ROOT, SCRIPTS, output_of, python, run, scoop, started

HERE = numba.__version__, sys.platform, platform.machine()
PLAIN, DEFAULT = {"DEAP_TSP_COMPILER": "plain"}, {"DEAP_TSP_COMPILER": ""}
PRICE = """
import sys, deap_tsp
from deap_tsp.compiler.tiers import always_compile
always_compile()
print(deap_tsp.TSP([[0, 1], [2, 0]]).cost([0, 1]), "deap_tsp.compiler.native" in sys.modules)
"""
# Two of the internals that the native back end names. Numba has its own references, and works on.
RENAMED = """
import numba
from numba.core import typed_passes, untyped_passes
del typed_passes.NoPythonBackend, untyped_passes.TranslateByteCode
"""
TIMED = """
import deap_tsp
from deap_tsp.compiler.clock import is_paused
from deap_tsp.compiler.tiers import always_compile
from numba.core import event
class Watcher(event.Listener):
    seen = set()
    def on_start(self, begun):
        self.seen.add(is_paused())
    on_end = on_start
event.register("numba:compile", Watcher())
always_compile()
deap_tsp.solve(deap_tsp.TSP([[0, 1, 2], [3, 0, 4], [5, 6, 0]]), algorithm="exact")
print(Watcher.seen, is_paused())
"""
needs_native = pytest.mark.skipif(HERE not in NATIVE_ON, reason="only the plain back end is used here")


@needs_native
def test_the_native_back_end_is_used_where_it_is_listed_unless_plain_is_forced():
    assert output_of(python("-c", PRICE), **DEFAULT) == "3.0 True\n"
    assert output_of(python("-c", RENAMED + PRICE), **PLAIN) == "3.0 False\n"


@pytest.mark.slow
@pytest.mark.parametrize(
    "elsewhere", ["numba.__version__ = '0.99.0'", "import platform; platform.machine = lambda: 'riscv64'"]
)
def test_elsewhere_the_native_back_end_is_not_even_imported(elsewhere, tmp_path):
    program = RENAMED + elsewhere + PRICE
    assert output_of(python("-c", program), NUMBA_CACHE_DIR=tmp_path, **DEFAULT) == "3.0 False\n"


def test_a_listed_release_that_lacks_the_internals_gets_the_plain_back_end():
    program = RENAMED + PRICE + "print('deap_tsp.compiler.plain' in sys.modules)"
    cost, _, is_plain = output_of(python("-c", program), **DEFAULT).split()
    assert (cost, is_plain) == ("3.0", "True")


@pytest.mark.slow
def test_without_numbas_hooks_for_the_cache_the_plain_back_end_still_runs(tmp_path):
    program = "from numba.core.compiler import CompileResult as R; del R._reduce, R._rebuild" + PRICE
    assert output_of(python("-c", program), NUMBA_CACHE_DIR=tmp_path, **PLAIN) == "3.0 False\n"


def test_the_manual_names_each_release_for_which_the_native_back_end_is_listed():
    (row,) = re.findall(r"^``native``  (.*?)  ", (ROOT / "docs/kernels.rst").read_text("utf-8"), re.MULTILINE)
    assert row == ", ".join(f"Numba {each[0]} on {each[1].title()} {each[2]}" for each in NATIVE_ON)


@pytest.mark.parametrize("arguments", ["compile", "solve examples/day/stops.csv --speed 30 --start 07:00"])
def test_a_bad_value_gets_one_error(arguments):
    done = run([COMMAND, *arguments.split()], DEAP_TSP_COMPILER="fast")
    said = [line for line in done.stderr.splitlines() if not line.startswith(("read: ", "warning: "))]
    assert said == ["error: DEAP_TSP_COMPILER is 'fast': set it to 'plain', or unset it"]
    assert done.returncode == 2


@pytest.mark.slow
def test_small_days_need_no_numba_on_the_plain_back_end_either(tmp_path):
    printed = output_of(python(SCRIPTS / "small_days.py"), PYTHONPATH=ROOT, NUMBA_CACHE_DIR=tmp_path, **PLAIN)
    assert printed.splitlines()[-1] == "False"


@pytest.mark.slow
def test_the_clock_stands_still_while_the_plain_back_end_compiles(tmp_path):
    assert output_of(python("-c", TIMED), NUMBA_CACHE_DIR=tmp_path, **PLAIN) == "{True} False\n"


@pytest.mark.slow
@pytest.mark.parametrize(("number", "status"), [(signal.SIGINT, 130), (signal.SIGTERM, 143)])
def test_a_signal_ends_a_run_while_the_plain_back_end_compiles(number, status, tmp_path):
    day = "solve examples/day/stops.csv --speed 30 --start 07:00 --algorithm memetic --time-limit 600".split()
    with started([COMMAND, *day], NUMBA_CACHE_DIR=tmp_path, **PLAIN) as command:
        assert any(" functions in " in line for line in command.stderr)
        command.send_signal(number)
        errors = command.communicate(timeout=120)[1]
    assert command.returncode == status and "Traceback" not in errors, errors


@pytest.fixture(scope="module")
def filled():
    """`.ci/run` has done this, and says so."""
    for compiler in () if os.environ.get("DEAP_TSP_TEST_FILLED") else (DEFAULT, PLAIN):
        with started([COMMAND, "compile"], **compiler) as command:
            errors = command.communicate(timeout=3600)[1]
        assert command.returncode == 0, errors


@pytest.mark.slow
@pytest.mark.skipif(not os.environ.get("CI"), reason="it is CI that must compare them")
def test_the_native_back_end_is_listed_only_where_ci_compares_it():
    assert NATIVE_ON == [HERE] and output_of(python("-c", PRICE), **DEFAULT) == "3.0 True\n"


@pytest.mark.slow
@needs_native
@pytest.mark.parametrize("script", ["every_search.py", "every_kind.py"])
def test_a_seed_gives_the_same_tours_on_both_and_the_compile_command_has_missed_nothing(script, filled):
    native, plain = (run(python(SCRIPTS / script), PYTHONPATH=ROOT, **each) for each in (DEFAULT, PLAIN))
    assert [(each.returncode, each.stderr) for each in (native, plain)] == [(0, "")] * 2
    assert plain.stdout.splitlines() == native.stdout.splitlines() and "exact" in plain.stdout


@pytest.mark.slow
def test_scoop_workers_on_the_plain_back_end_give_the_same_tour(filled):
    script = SCRIPTS / "solve_city.py", "{}"
    alone = json.loads(output_of(python(*script), PYTHONPATH=ROOT, **DEFAULT))
    printed = output_of(scoop(*script), PYTHONPATH=ROOT, **PLAIN)
    (spread,) = [json.loads(line) for line in printed.splitlines() if line.startswith("{")]
    assert spread["tour"] == alone["tour"] and len(spread["workers"]) == 2
