"""Running scripts as their users do, in processes of their own."""

import contextlib
import os
import signal
import subprocess
import sys
import time
from functools import cache
from pathlib import Path

ROOT = Path(__file__).resolve().parents[1]
SCRIPTS = ROOT / "tests" / "scripts"
COMMAND = Path(sys.executable).with_name("deap-tsp")

# SCOOP listens on every interface, so it gets a network with nothing but loopback where that is allowed.
_ISOLATE = ["unshare", "--net", "--map-root-user", "sh", "-c", 'ip link set lo up && exec "$@"', "sh"]


@cache
def isolation():
    try:
        return _ISOLATE if subprocess.run([*_ISOLATE, "true"], capture_output=True).returncode == 0 else []
    except FileNotFoundError:
        return []


def python(*arguments):
    return [sys.executable, *map(str, arguments)]


def scoop(*arguments, workers=2):
    return [*isolation(), *python("-m", "scoop", "--hosts", "127.0.0.1", "-n", workers, *arguments)]


@contextlib.contextmanager
def started(command, cwd=ROOT, **environment):
    """A process in a group of its own, all of which is ended on the way out."""
    process = subprocess.Popen(
        command,
        cwd=cwd,
        env=os.environ | {name: str(value) for name, value in environment.items()},
        text=True,
        stdin=subprocess.DEVNULL,
        stdout=subprocess.PIPE,
        stderr=subprocess.PIPE,
        start_new_session=True,
        # A shell starts background jobs deaf to Ctrl-C, which children would inherit.
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),
    )
    with process:
        try:
            yield process
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def run(command, cwd=ROOT, **environment):
    with started(command, cwd, **environment) as process:
        output, errors = process.communicate(timeout=300)
    return subprocess.CompletedProcess(command, process.returncode, output, errors)


def output_of(command, cwd=ROOT, status=0, **environment):
    """SCOOP's launcher exits with 0 whatever happens, so a run is judged by what it prints."""
    done = run(command, cwd, **environment)
    assert done.returncode == status and "Traceback" not in done.stdout + done.stderr, (
        done.stdout + done.stderr
    )
    return done.stdout


def wait_until(condition, seconds=120):
    deadline = time.monotonic() + seconds
    while not condition():
        assert time.monotonic() < deadline, f"waited in vain for {seconds} s"
        time.sleep(0.05)


def living():
    """The id and the session of every process on Linux that has not ended."""
    for path in Path("/proc").glob("[0-9]*"):
        with contextlib.suppress(OSError, ValueError):
            state, _, _, session, *_ = (path / "stat").read_text().rpartition(")")[2].split()
            if state not in "ZX":
                yield int(path.name), int(session)


def survivors(process):
    """What is left of a process from `started`, and of all that it started on this host."""
    return [pid for pid, session in living() if session == process.pid]
