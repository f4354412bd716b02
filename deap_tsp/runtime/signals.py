"""Ctrl-C and SIGTERM as exceptions that a run can tidy up after."""

import _thread
import os
import signal
import sys
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, suppress
from traceback import walk_stack
from typing import Any, NoReturn

TERMINATED = 128 + signal.SIGTERM
_DEFAULTS: dict[int, Any] = {signal.SIGINT: signal.default_int_handler, signal.SIGTERM: signal.SIG_DFL}
# Launchers and schedulers pass a signal on, so it often comes twice; the second must not undo the tidying.
_DEAF_SECONDS = 5.0
_RETRY_SECONDS = 0.01


class _Signals(threading.local):
    """By thread, since only the main one is interrupted."""

    deaf_until = 0.0
    are_held = False
    pending: BaseException | None = None

    def handle(self, number: int, frame: Any) -> None:
        if time.monotonic() < self.deaf_until:
            return
        if any(each.f_globals.get("__name__") == "llvmlite.binding.ffi" for each, _ in walk_stack(frame)):
            # LLVM may be calling back into Python, and would swallow an exception.
            threading.Timer(_RETRY_SECONDS, _thread.interrupt_main, [number]).start()
            return
        insists, self.deaf_until = self.pending is not None, time.monotonic() + _DEAF_SECONDS
        self.pending = KeyboardInterrupt() if number == signal.SIGINT else SystemExit(TERMINATED)
        if insists or not self.are_held:
            self.raise_pending()

    def raise_pending(self) -> None:
        stop, self.pending = self.pending, None
        if stop:
            raise stop

    @contextmanager
    def held(self, are_held: bool) -> Iterator[None]:
        were_held, self.are_held = self.are_held, are_held
        try:
            if not are_held:
                self.raise_pending()
            yield
        finally:
            self.are_held = were_held
            if not were_held:
                self.raise_pending()


_signals = _Signals()


@contextmanager
def stopping_softly() -> Iterator[None]:
    """Within it, SIGTERM raises ``SystemExit(143)``. A program's own handlers are left in place."""
    is_main = threading.current_thread() is threading.main_thread()
    ours = [number for number in _DEFAULTS if is_main and signal.getsignal(number) == _DEFAULTS[number]]
    if ours:
        _signals.deaf_until = 0.0
    try:
        for number in ours:
            signal.signal(number, _signals.handle)
        yield
    finally:
        for number in ours:
            signal.signal(number, _DEFAULTS[number])


def holding_signals() -> AbstractContextManager[None]:
    """A signal waits for its end, or for the next `interruptible` within it. A later signal does not wait."""
    return _signals.held(True)


def interruptible() -> AbstractContextManager[None]:
    """For the long work within `holding_signals`, where an exception loses nothing."""
    return _signals.held(False)


@contextmanager
def carrying(find_result: Callable[[BaseException], Any]) -> Iterator[None]:
    """Hold signals, and give any exception that ends this the best so far, if there is one, as `result`."""
    with stopping_softly():
        try:
            with holding_signals():
                yield
        except BaseException as error:
            if (result := find_result(error)) is not None:
                error.result = result  # type: ignore[attr-defined]
            raise


def exit_now(status: int) -> NoReturn:
    """End the process where an orderly exit would hang, crash or print noise."""
    for stream in (sys.stdout, sys.stderr):
        with suppress(OSError, ValueError):
            stream.flush()
    os._exit(status)
