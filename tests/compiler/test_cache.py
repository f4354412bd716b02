import os
import shutil
import subprocess
from contextlib import ExitStack

import pytest

from deap_tsp.compiler.back_ends import back_end
from tests.launch import ROOT, python, run, started

COMPILED = "import deap_tsp; from deap_tsp.compiler.tiers import always_compile; always_compile(); "
PRICE = COMPILED + "print(deap_tsp.TSP([[0, 1], [2, 0]]).cost([0, 1]))"
PRICE_IN_TRAFFIC = COMPILED + "print(deap_tsp.TDTSP([[[0], [4]], [[5], [0]]], 1).cost([0, 1]))"


@pytest.fixture(params=["", pytest.param("plain", marks=pytest.mark.slow)], ids=["default", "plain"])
def installation(tmp_path, request, monkeypatch):
    if request.param:
        monkeypatch.setenv("DEAP_TSP_COMPILER", request.param)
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


@pytest.mark.slow
def test_an_upgrade_compiles_again_what_calls_changed_code_and_clears_out_old_releases(installation):
    assert price(installation) == (3, True)
    assert price(installation) == (3, False)
    (old,) = installation.parent.glob("cache/kernels/problems.pricing-*")
    (moved := old.with_name("algorithms.exact-0123")).mkdir()
    for folder in (old, moved):
        os.utime(folder, (0, 0))
    callee = installation / "deap_tsp" / "problems" / "kinds.py"
    callee.write_text(callee.read_text().replace("return model.matrix[", "return 10 * model.matrix["))
    assert price(installation) == (30, True) and not old.exists() and not moved.exists()


@pytest.mark.slow
def test_a_damaged_cache_is_rebuilt(installation):
    price(installation)
    for file in installation.parent.glob("cache/kernels/*/*/*"):
        content = bytearray(file.read_bytes())
        content[len(content) // 2] ^= 1
        file.write_bytes(content)
    assert [price(installation), price(installation)] == [(3, True), (3, False)]


@pytest.mark.slow
@pytest.mark.parametrize("installation", [""], indirect=True)
def test_a_kernel_finds_another_that_a_later_run_compiled_again(installation):
    if "native" not in back_end().__name__:
        pytest.skip("a plain kernel holds its own copy of those that it calls")
    price(installation)
    (callee,) = installation.parent.glob("cache/kernels/*/finish-*")
    shutil.rmtree(callee)
    assert [price(installation), price(installation)] == [(3, True), (3, False)]


@pytest.mark.slow
def test_first_runs_at_once_leave_every_version_of_a_kernel(installation):
    cache, programs = installation.parent / "cache", [PRICE, PRICE_IN_TRAFFIC]
    with ExitStack() as stack:
        runs = [
            stack.enter_context(started(python("-B", "-c", each), installation, NUMBA_CACHE_DIR=cache))
            for each in programs
        ]
        assert [float(each.communicate(timeout=300)[0]) for each in runs] == [3, 9]
    assert [price(installation, program) for program in programs] == [(3, False), (9, False)]


def test_other_users_may_read_the_cache_but_not_write_to_it(tmp_path):
    """The image of a container is often built by one user and run by another."""
    run(python("-c", "import os; os.umask(0); " + PRICE), NUMBA_CACHE_DIR=tmp_path / "cache")
    modes = {(path.is_dir(), path.stat().st_mode & 0o777) for path in tmp_path.rglob("*")}
    assert modes == {(True, 0o755), (False, 0o644)}


def read_only(folder):
    """What to put before a command. Permissions do not bind root, but a read-only mount does."""
    mount = 'mount --bind "$0" "$0" && mount -o remount,bind,ro "$0" && cd "$PWD" && exec "$@"'
    prefix = ["unshare", "--mount", "--map-root-user", "sh", "-c", mount, str(folder)]
    if not shutil.which("unshare") or subprocess.run([*prefix, "true"]).returncode:
        pytest.skip("a read-only mount needs a mount namespace")
    return prefix


@pytest.mark.slow
def test_a_filled_cache_that_is_read_only_is_used_and_what_it_lacks_is_compiled(installation, tmp_path):
    prefix, home = read_only(tmp_path), tmp_path / "home"
    price(installation)
    # Python falls back on the system's temporary folder, which the tests must not fill.
    without_temporary = f"import tempfile; tempfile.tempdir = {str(home)!r}; "
    assert price(installation, without_temporary + PRICE, prefix, XDG_CACHE_HOME=home) == (3, False)
    assert price(installation, without_temporary + PRICE_IN_TRAFFIC, prefix, XDG_CACHE_HOME=home) == (9, True)

    prefix = read_only(tmp_path / "cache")
    programs = [PRICE, PRICE_IN_TRAFFIC, PRICE_IN_TRAFFIC]
    found = [price(installation, program, prefix, XDG_CACHE_HOME=home) for program in programs]
    assert found == [(3, False), (9, True), (9, False)]
    assert list(home.glob("*/kernels/*/*-Steps")) and not list(home.glob("*/kernels/*/*-Distances"))


@pytest.mark.slow
def test_a_read_only_installation_and_home(installation, tmp_path):
    prefix = read_only(installation)
    (tmp_path / "temporary").mkdir()
    places = {
        "NUMBA_CACHE_DIR": installation / "cache",
        "XDG_CACHE_HOME": installation,
        "TMPDIR": tmp_path / "temporary",
    }
    assert [price(installation, prefix=prefix, **places) for _ in range(2)] == [(3, True), (3, False)]
    assert list(tmp_path.glob("temporary/*/kernels/*/*/*")) and not list(installation.glob("**/kernels"))
