"""What the compile command does: it runs each sample in a process of its own, as many at a time as cores."""

import os
import subprocess
import sys
import time
from contextlib import ExitStack
from pathlib import Path

from deap_tsp.cli.exits import say
from deap_tsp.cli.samples import SAMPLES
from deap_tsp.compiler.back_ends import forced_back_end
from deap_tsp.compiler.cache import cache_root
from deap_tsp.runtime.signals import stopping_softly

_POLL_SECONDS = 0.05


def _cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _start(name: str, stack: ExitStack) -> subprocess.Popen[bytes]:
    """In a group of its own, so that Ctrl-C reaches only the command, which then ends it."""
    command = [sys.executable, "-W", "ignore", "-m", "deap_tsp.cli.samples", name]
    on_windows = getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0)
    process = subprocess.Popen(command, stdin=subprocess.PIPE, process_group=0, creationflags=on_windows)
    stack.enter_context(process)
    stack.callback(process.kill)
    return process


def fill_cache() -> Path:
    """Return the folder that holds the kernels, which are those of the back end in use."""
    forced_back_end()  # refuses a bad value once, not in every process
    if (root := cache_root()) is None:
        raise OSError(
            "there is nowhere to keep the kernels: set NUMBA_CACHE_DIR to a folder that is writable"
        )
    waiting, began, done = list(SAMPLES), time.monotonic(), 0
    running: dict[str, subprocess.Popen[bytes]] = {}
    with stopping_softly(), ExitStack() as stack:
        while waiting or running:
            while waiting and len(running) < _cores():
                say("compiling", name := waiting.pop(0))
                running[name] = _start(name, stack)
            time.sleep(_POLL_SECONDS)
            for name in [name for name, process in running.items() if process.poll() is not None]:
                if status := running.pop(name).returncode:
                    raise OSError(f"compiling {name} failed, with the exit status {status}")
                done += 1
                say("ready", f"{name} ({done} of {len(SAMPLES)}, {time.monotonic() - began:.0f} s)")
    return root / "kernels"
