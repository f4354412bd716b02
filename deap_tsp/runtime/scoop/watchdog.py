"""Tying each of SCOOP's processes to the launcher, so that none outlives it.

Left to itself, a process whose broker has gone waits for it for ever, even on its way out.
"""

import contextlib
import logging
import os
import signal
import threading
import time

import scoop
import zmq

from deap_tsp.runtime.signals import TERMINATED, exit_now, stopping_softly

logger = logging.getLogger("deap_tsp")

# The kernel answers these probes, so a launcher that is busy or suspended still counts as there.
_KEEPALIVE = {
    zmq.TCP_KEEPALIVE: 1,
    zmq.TCP_KEEPALIVE_IDLE: 20,
    zmq.TCP_KEEPALIVE_INTVL: 10,
    zmq.TCP_KEEPALIVE_CNT: 4,
}
_TIDYING_SECONDS, _FAREWELL_SECONDS, _POLL_SECONDS = 60.0, 1.0, 0.05

_for_life = contextlib.ExitStack()
_ending = threading.Lock()
# Set while the root runs a round's tasks, and so may be sending to the broker.
in_a_round = threading.Event()


def attach() -> None:
    """The root alone answers signals, and every process watches the broker, which lives in the launcher."""
    if scoop.IS_ORIGIN:
        # SCOOP follows Ctrl-C with SIGTERM, which must not end the program while it reports its tour.
        _for_life.enter_context(stopping_softly())
    elif threading.current_thread() is threading.main_thread():
        signal.signal(signal.SIGINT, signal.SIG_IGN)
    if scoop.CONFIGURATION.get("backend") == "ZMQ":
        threading.Thread(target=_watch, name="deap_tsp watchdog", daemon=True).start()


def end_run() -> None:
    """Stop the root as SIGTERM does, once."""
    if _ending.acquire(blocking=False):
        logger.warning("SCOOP's launcher or broker has gone, so the run ends.")
        os.kill(os.getpid(), signal.SIGTERM)


def _watch() -> None:
    _wait_for_the_broker_to_go()
    if not scoop.IS_ORIGIN:
        exit_now(0)
    if not scoop.SHUTDOWN_REQUESTED:
        end_run()
    deadline = time.monotonic() + _TIDYING_SECONDS
    while not scoop.SHUTDOWN_REQUESTED and time.monotonic() < deadline:
        time.sleep(_POLL_SECONDS)
        # A send to a dead broker blocks for ever, and misses a signal that came just before it blocked.
        if in_a_round.is_set():
            os.kill(os.getpid(), signal.SIGTERM)
    time.sleep(_FAREWELL_SECONDS)
    # After an orderly farewell the main thread has ended, and exit handlers may take their time.
    if threading.main_thread().is_alive():
        exit_now(TERMINATED)


def _wait_for_the_broker_to_go() -> None:
    """Hold a connection that subscribes to nothing, until it breaks or cannot be made."""
    with zmq.Context() as context, context.socket(zmq.SUB) as line:
        for option, value in {zmq.IPV6: 1, zmq.LINGER: 0, **_KEEPALIVE}.items():
            line.setsockopt(option, value)
        with line.get_monitor_socket(zmq.EVENT_DISCONNECTED | zmq.EVENT_CONNECT_RETRIED) as events:
            line.connect(f"tcp://{scoop.BROKER.hostname}:{scoop.BROKER.info_port}")
            events.recv_multipart()
            line.disable_monitor()
