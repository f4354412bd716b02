"""The clock of time limits, which stands still while a process gets its kernels ready."""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager

_lock = threading.RLock()
_pauses = 0
# The time paused so far, and when the present pause began: one tuple, so that readers see both or neither.
_paused: tuple[float, float | None] = (0.0, None)


def _count_pause(change: int) -> None:
    """A pause begins (1) or ends (-1). Those of several threads may overlap."""
    global _pauses, _paused
    with _lock:
        _pauses += change
        (total, since), now = _paused, time.perf_counter()
        _paused = total + (0.0 if since is None else now - since), now if _pauses else None


@contextmanager
def off_the_clock() -> Iterator[None]:
    """For what a process does only once, such as compiling a kernel or loading a heavy library."""
    _count_pause(1)
    try:
        yield
    finally:
        _count_pause(-1)


def is_paused() -> bool:
    return _pauses > 0


def search_clock() -> float:
    total, since = _paused
    return (time.perf_counter() if since is None else since) - total
