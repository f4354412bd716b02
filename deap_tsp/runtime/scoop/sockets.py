"""Keeping a process from waiting for ever on one of SCOOP's sockets."""

import ctypes
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

import scoop
from scoop import futures

BLOCKED_SECONDS = 5


def _communicator() -> Any:
    """None under the TCP backend, which has other sockets."""
    return futures.control.execQueue.socket if scoop.CONFIGURATION.get("backend") == "ZMQ" else None


@cache
def mend_sockets() -> None:
    if communicator := _communicator():
        # SCOOP takes a broadcast that comes just as it polls for a message from the broker, and then waits
        # for that message for ever. Broadcasts are still read, before each poll.
        communicator.poller.unregister(communicator.infoSocket)
        # It sends status reports from a second thread on an unlocked socket, where they can split a task in
        # two. That thread is asleep, and ends as it wakes.
        reporter = ctypes.c_ulong(communicator.status_update_thread.ident)
        ctypes.pythonapi.PyThreadState_SetAsyncExc(reporter, ctypes.py_object(SystemExit))


def skip_the_farewell() -> None:
    """On its way out SCOOP would wait for ever to tell a broker that is out of reach."""
    communicator = _communicator()

    def shut_down() -> None:
        scoop.SHUTDOWN_REQUESTED = True
        communicator.ZMQcontext.destroy(linger=0)

    communicator.shutdown = shut_down


@contextmanager
def never_blocked() -> Iterator[None]:
    """Within it, a call that waits too long for the broker raises ``zmq.Again``."""

    def limit(milliseconds: int) -> None:
        if (communicator := _communicator()) and not communicator.socket.closed:
            communicator.socket.sndtimeo = communicator.socket.rcvtimeo = milliseconds

    limit(1000 * BLOCKED_SECONDS)
    try:
        yield
    finally:
        limit(-1)
