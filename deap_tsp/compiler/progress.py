"""Telling the user why a first run pauses, and that it is getting on."""

import logging
import time

logger = logging.getLogger("deap_tsp")

_SECONDS_BETWEEN_LINES = 1.5


class _Progress:
    def __init__(self) -> None:
        self._kernels: list[str] = []  # each waits for the next
        self._functions, self._seconds, self._told, self._noted = 0, 0.0, 0.0, 0.0

    def begin_kernel(self, name: str) -> None:
        if not self._noted:
            logger.warning("deap_tsp is compiling its kernels; later runs reuse them.")
        if not self._kernels:
            self._noted = time.perf_counter()
        self._kernels.append(name.lstrip("_"))

    def end_kernel(self) -> None:
        self.note(functions=0)
        self._kernels.pop()

    def note(self, functions: int) -> None:
        if not self._kernels:
            return  # the function is not the package's, or no kernel asked for it
        earlier, self._noted = self._noted, time.perf_counter()
        self._functions, self._seconds = self._functions + functions, self._seconds + self._noted - earlier
        if self._seconds >= self._told + _SECONDS_BETWEEN_LINES:
            self._told = self._seconds
            done = self._functions, self._seconds, self._kernels[-1]
            logger.warning("deap_tsp is compiling: %d functions in %.0f s, now for %s", *done)


progress = _Progress()
