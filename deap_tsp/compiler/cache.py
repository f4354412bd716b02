"""Where compiled kernels are kept, and what happens while one is compiled.

Numba's own cache notices a change only in a kernel's file. Ours keeps each module's kernels in a
folder named by a hash of that module and of all that it imports from the package.
"""

import hashlib
import logging
import os
import re
import stat
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
import platformdirs
from numba.core import event

from deap_tsp.compiler.kernel_store import KernelStore, source_path

logger = logging.getLogger("deap_tsp")

_IMPORT = re.compile(rb"^from deap_tsp\.([\w.]+) import", re.MULTILINE)


@cache
def source_hash(module: str) -> str:
    """A digest of a module, named without the package, and of its imports however indirect."""
    digest = hashlib.sha256(source := source_path(module).read_bytes())
    for imported in _IMPORT.findall(source):
        digest.update(source_hash(imported.decode()).encode())
    return digest.hexdigest()[:16]


def _is_writable(folder: Path) -> bool:
    try:
        folder.mkdir(mode=0o700, parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


def _private_temporary_folder() -> Path | None:
    """Cached code gets run, so a folder that another user could have filled will not do."""
    with suppress(OSError, AttributeError):
        folder = Path(tempfile.gettempdir(), f"deap-tsp-{os.getuid()}")
        folder.mkdir(mode=0o700, exist_ok=True)
        found = folder.lstat()
        if stat.S_ISDIR(found.st_mode) and found.st_uid == os.getuid() and not found.st_mode & 0o077:
            return folder
    return None


@cache
def cache_root() -> Path | None:
    """The first place that can be written to. The installation itself never is."""
    for folder in (
        os.environ.get("NUMBA_CACHE_DIR"),
        platformdirs.user_cache_dir("deap-tsp", appauthor=False),
    ):
        if folder and _is_writable(Path(folder) / "kernels"):
            return Path(folder)
    return _private_temporary_folder()


def keep_on_disk(dispatcher: Any) -> Any:
    """Turn on a kernel's cache, in its module's folder. With nowhere to write, every run compiles."""
    root, module = cache_root(), dispatcher.__module__.removeprefix("deap_tsp.")
    if root is None:
        return dispatcher
    checked = "-checked" if numba.config.BOUNDSCHECK else ""
    folder = root / "kernels" / f"{module}-{source_hash(module)}{checked}"
    # Numba reads the setting once, here, so other users of Numba never see ours.
    previous, numba.config.CACHE_DIR = numba.config.CACHE_DIR, str(folder)
    try:
        with suppress(RuntimeError):
            store = KernelStore(dispatcher.py_func)
            # Numba falls back on folders that know nothing of the hash, where code could go stale.
            if Path(store.cache_path).is_relative_to(folder):
                dispatcher._cache = store
    finally:
        numba.config.CACHE_DIR = previous
    return dispatcher


class _Notice(event.Listener):
    """Explains the pause of a first run, once."""

    given = False

    def on_start(self, started: Any) -> None:
        # Numba tells of everybody's functions, and one made by `exec` has no module.
        function = getattr(started.data["dispatcher"], "py_func", None)
        if not self.given and str(getattr(function, "__module__", "")).startswith("deap_tsp."):
            self.given = True
            logger.warning("deap_tsp is compiling its kernels; later runs reuse them.")

    def on_end(self, ended: Any) -> None:
        pass


class _Stopwatch(event.Listener):
    """Adds up the time during which any thread compiles or loads a kernel."""

    def __init__(self) -> None:
        self.holders: list[None] = []
        # The total so far and when the present pause began: one tuple, so that readers see both or neither.
        self.state: tuple[float, float | None] = (0.0, None)

    def on_start(self, started: Any) -> None:
        self.holders.append(None)
        total, since = self.state
        if since is None:
            self.state = (total, time.perf_counter())

    def on_end(self, ended: Any) -> None:
        self.holders.pop()
        total, since = self.state
        if not self.holders and since is not None:
            self.state = (total + time.perf_counter() - since, None)


_stopwatch = _Stopwatch()
event.register("numba:compile", _Notice())
event.register("numba:compiler_lock", _stopwatch)


@contextmanager
def off_the_clock() -> Iterator[None]:
    """Treat the loading of a heavy library like compilation: both happen once."""
    _stopwatch.on_start(None)
    try:
        yield
    finally:
        _stopwatch.on_end(None)


def search_clock() -> float:
    """Seconds on a clock that stands still during compilation, which time limits do not count."""
    total, since = _stopwatch.state
    return (time.perf_counter() if since is None else since) - total
