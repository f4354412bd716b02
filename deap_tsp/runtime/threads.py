"""Running tasks in this process, on threads, which open no port."""

import threading
import time
from collections import deque
from collections.abc import Sequence
from typing import Any, Protocol, TypeVar

from deap_tsp.runtime.stop_flag import StopFlag

Outcome = TypeVar("Outcome", covariant=True)

_POLL_SECONDS, _SALVAGE_SECONDS = 0.05, 0.4


class Task(Protocol[Outcome]):
    """A piece of work that gives the same outcome wherever, and however often, it runs."""

    @property
    def compiled(self) -> bool:
        """Whether it may run on a thread. Users' operators share the `random` module, and may not."""

    def __call__(self, stop_flag: StopFlag) -> Outcome: ...


def run_here(tasks: Sequence[Task[Outcome]], threads: int, stop_flag: StopFlag) -> list[Outcome]:
    """Run the tasks and keep their order.

    Even a lone compiled task gets a thread: the caller's must stay free to stop it at the deadline.
    """
    outcomes: list[Any] = [None] * len(tasks)
    waiting = deque(index for index, task in enumerate(tasks) if task.compiled)
    failures: list[BaseException] = []
    ended: list[None] = []  # a join that a signal has broken off may take a running thread for ended

    def work() -> None:
        while not failures:
            try:
                index = waiting.popleft()
            except IndexError:
                break
            try:
                outcomes[index] = tasks[index](stop_flag)
            except BaseException as error:
                failures.append(error)
                stop_flag.request()
        ended.append(None)

    crew = [threading.Thread(target=work, daemon=True) for _ in range(min(threads, len(waiting)))]
    try:
        for index, task in enumerate(tasks):
            if not task.compiled:
                outcomes[index] = task(stop_flag)
        for thread in crew:
            thread.start()
        for thread in crew:
            while thread.is_alive():
                thread.join(
                    _POLL_SECONDS if stop_flag.is_due() else min(_POLL_SECONDS, stop_flag.seconds_left())
                )
        if failures:
            raise failures[0]
    except BaseException:
        stop_flag.request()
        # A thread that is compiling cannot be stopping, and is left behind.
        patience = time.monotonic() + _SALVAGE_SECONDS
        while len(ended) < sum(thread.ident is not None for thread in crew) and time.monotonic() < patience:
            time.sleep(0.001)
        stop_flag.salvaged += [outcome for outcome in outcomes if outcome is not None]
        raise
    return outcomes
