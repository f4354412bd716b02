"""The seconds and the CPU seconds of one run, without compiling."""

import os
import time
from collections.abc import Callable

from deap_tsp.compiler.clock import search_clock


class Stopwatch:
    """A run's clock, which stands still with the search's, and so also while another thread compiles."""

    def __init__(self, cpu_clock: Callable[[], float]) -> None:
        self._cpu_clock = cpu_clock
        self._cpu_began = self._cpu = cpu_clock()
        # A switch of threads between two readings makes the lag seem less, so the greatest is the true one.
        self._first_lag = self._lag = max(time.perf_counter() - search_clock() for _ in range(3))
        self._began = search_clock()

    @property
    def paused(self) -> float:
        """The seconds for which the clock had stood still, up to the last reading."""
        return self._lag - self._first_lag

    def read(self) -> tuple[float, float]:
        wall, now, cpu = time.perf_counter(), search_clock(), self._cpu_clock()
        if wall - now > self._lag:
            self._cpu_began += min(wall - now - self._lag, cpu - self._cpu)
            self._lag = wall - now
        self._cpu = cpu
        return now - self._began, max(0.0, cpu - self._cpu_began)


def time_of_process_and_children() -> float:
    """The CPU seconds of all threads, and of the subprocesses that have ended."""
    times = os.times()
    return time.process_time() + times.children_user + times.children_system
