"""One time limit, shared by the searches that answer one question."""

import math

import deap_tsp
from deap_tsp.compiler.clock import search_clock

# Half of the overrun that the manual allows: the other half is for what cannot be foreseen.
_GRACE_SECONDS, _GRACE_SHARE = 0.25, 0.05


class TimeBudget:
    """It runs from the moment that it is made. Without a limit, it is never spent."""

    def __init__(self, time_limit: float | None) -> None:
        self.began, self.limit = search_clock(), math.inf if time_limit is None else time_limit
        self._grace = max(_GRACE_SECONDS, _GRACE_SHARE * self.limit)

    def _left(self, share: float = 1.0) -> float:
        return self.began + share * self.limit - search_clock()

    def part(self, parts: int = 1, most: float = math.inf) -> float | None:
        """The time limit for one of so many searches that are still to run."""
        seconds = min(max(self._left(), 0.0) / parts, most)
        return None if seconds == math.inf else seconds

    def left_with_grace(self) -> float:
        return max(self._left() + self._grace, 0.0)

    def affords(self, like: "deap_tsp.Result", share: float = 1.0) -> bool:
        """Whether a search like that one would have its first tour before this share of the time is over."""
        # The other searches can be stopped from their beginning.
        has_set_up = like.algorithm in ("memetic", "eax") and like.logbook
        return bool((like.logbook[0]["seconds"] if has_set_up else 0.0) <= self._left(share) + self._grace)
