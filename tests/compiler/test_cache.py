import os
import shutil
import subprocess
from contextlib import ExitStack

import pytest

from tests.launch import ROOT, python, run, started

COMPILED = "import deap_tsp; from deap_tsp.compiler.tiers import always_compile; always_compile(); "
PRICE = COMPILED + "print(deap_tsp.TSP([[0, 1], [2, 0]]).cost([0, 1]))"
PRICE_IN_TRAFFIC = COMPILED + "print(deap_tsp.TDTSP([[[0], [4]], [[5], [0]]], 1).cost([0, 1]))"


@pytest.fixture
def installation(tmp_path):
    shutil.copytree(
        ROOT / "deap_tsp", tmp_path / "site" / "deap_tsp", ignore=shutil.ignore_patterns("__pycache__")
    )
    return tmp_path / "site"


def price(installation, program=PRICE, prefix=(), **environment):
    """The cost, and whether anything was compiled."""
    environment = {"NUMBA_CACHE_DIR": installation.parent / "cache"} | environment
    done = run([*prefix, *python("-B", "-c", program)], cwd=installation, **environment)
    assert done.returncode == 0, done.stderr
    return float(done.stdout), "compiling" in done.stderr


def test_an_upgrade_compiles_again_what_calls_changed_code_and_clears_out_old_releases(installation):
    assert price(installation) == (3, True)
    assert price(installation) == (3, False)
    (old,) = installation.parent.glob("cache/kernels/problems.pricing-*")
    (moved := old.with_name("algorithms.exact-0123")).mkdir()
    for folder in (old, moved):
        os.utime(folder, (0, 0))
    callee = installation / "deap_tsp" / "problems" / "models.py"
    callee.write_text(callee.read_text().replace("return model.matrix[", "return 10 * model.matrix["))
    assert price(installation) == (30, True) and not old.exists() and not moved.exists()


def test_a_damaged_cache_is_rebuilt(installation):
    price(installation)
    for file in installation.parent.glob("cache/kernels/*/*/*"):
        content = bytearray(file.read_bytes())
        content[len(content) // 2] ^= 1
        file.write_bytes(content)
    assert [price(installation), price(installation)] == [(3, True), (3, False)]


def test_a_kernel_finds_another_that_a_later_run_compiled_again(installation):
    price(installation)
    (callee,) = installation.parent.glob("cache/kernels/*/finish-*")
    shutil.rmtree(callee)
    assert [price(installation), price(installation)] == [(3, True), (3, False)]


def test_first_runs_at_once_leave_every_version_of_a_kernel(installation):
    cache, programs = installation.parent / "cache", [PRICE, PRICE_IN_TRAFFIC]
    with ExitStack() as stack:
        runs = [
            stack.enter_context(started(python("-B", "-c", each), installation, NUMBA_CACHE_DIR=cache))
            for each in programs
        ]
        assert [float(each.communicate(timeout=300)[0]) for each in runs] == [3, 9]
    assert [price(installation, program) for program in programs] == [(3, False), (9, False)]


def test_a_read_only_installation_and_home(installation, tmp_path):
    # Permissions do not bind root, but a read-only mount does.
    mount = 'mount --bind "$PWD" "$PWD" && mount -o remount,bind,ro "$PWD" && cd "$PWD" && exec "$@"'
    prefix = ["unshare", "--mount", "--map-root-user", "sh", "-c", mount, "sh"]
    if not shutil.which("unshare") or subprocess.run([*prefix, "true"], cwd=installation).returncode:
        pytest.skip("a read-only mount needs a mount namespace")
    (tmp_path / "temporary").mkdir()
    places = {
        "NUMBA_CACHE_DIR": installation / "cache",
        "XDG_CACHE_HOME": installation,
        "TMPDIR": tmp_path / "temporary",
    }
    assert [price(installation, prefix=prefix, **places) for _ in range(2)] == [(3, True), (3, False)]
    assert list(tmp_path.glob("temporary/*/kernels/*/*/*")) and not list(installation.glob("**/kernels"))
