"""Ctrl-C and SIGTERM as exceptions that a run can tidy up after."""

import os
import signal
import sys
import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from typing import Any, NoReturn

TERMINATED = 128 + signal.SIGTERM
_DEFAULTS: dict[int, Any] = {signal.SIGINT: signal.default_int_handler, signal.SIGTERM: signal.SIG_DFL}
# Launchers and schedulers pass a signal on, so it often comes twice; the second must not undo the tidying.
_DEAF_SECONDS = 5.0


@contextmanager
def stopping_softly() -> Iterator[None]:
    """Within it, SIGTERM raises ``SystemExit(143)``. A program's own handlers are left in place."""
    deaf_until = 0.0

    def stop(number: int, frame: Any) -> None:
        nonlocal deaf_until
        if time.monotonic() >= deaf_until:
            deaf_until = time.monotonic() + _DEAF_SECONDS
            raise KeyboardInterrupt if number == signal.SIGINT else SystemExit(TERMINATED)

    is_main = threading.current_thread() is threading.main_thread()
    ours = [number for number in _DEFAULTS if is_main and signal.getsignal(number) == _DEFAULTS[number]]
    try:
        for number in ours:
            signal.signal(number, stop)
        yield
    finally:
        for number in ours:
            signal.signal(number, _DEFAULTS[number])


def exit_now(status: int) -> NoReturn:
    """End the process where an orderly exit would hang, crash or print noise."""
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError, ValueError):
            stream.flush()
    os._exit(status)
