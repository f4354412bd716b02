"""What a SCOOP worker does with a task, and what it sends back."""

import contextlib
import logging
import pickle
import time
import traceback
from dataclasses import dataclass
from typing import Any

import cloudpickle

from deap_tsp.compiler.back_ends import back_end
from deap_tsp.compiler.clock import search_clock
from deap_tsp.runtime.scoop.payloads import unpack
from deap_tsp.runtime.scoop.sockets import mend_sockets
from deap_tsp.runtime.stop_flag import StopFlag
from deap_tsp.runtime.threads import run_here
from deap_tsp.runtime.worker_name import worker_name


class WorkerError(Exception):
    """A worker's traceback, as the cause of the exception that the root raises."""


@dataclass(frozen=True)
class Reply:
    worker: str
    seconds: float = 0.0  # without compilation
    outcomes: Any = None
    traceback: str = ""
    error: bytes = b""  # pickled apart, since a message that SCOOP cannot load would end the run

    def unwrap(self) -> Any:
        if not self.traceback:
            return self.outcomes
        cause = WorkerError(f"on {self.worker}\n{self.traceback}")
        try:
            error = pickle.loads(self.error)
        except Exception:
            raise cause from None
        raise error from cause


def prepare_worker() -> None:
    """Get ready while the root does, not when the root is already waiting."""
    # ssh would deliver a remote worker's notices on standard output, among the results.
    logging.getLogger("deap_tsp").setLevel(logging.ERROR)
    back_end()


def answer_tasks(payload: bytes, seconds: float, sent: float) -> Reply:
    """:param sent: When the run had `seconds` left, on the wall clock, the only one that hosts share."""
    mend_sockets()
    try:
        tasks, began = unpack(payload), search_clock()
        outcomes = run_here(tasks, 1, StopFlag(seconds - max(0.0, time.time() - sent)))
    except BaseException as error:
        pickled = b""
        with contextlib.suppress(Exception):
            pickled = cloudpickle.dumps(error)
        return Reply(worker_name(), traceback=traceback.format_exc().rstrip(), error=pickled)
    return Reply(worker_name(), search_clock() - began, outcomes)


def answer_ping() -> Reply:
    return Reply(worker="")
