"""When a run ends."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from numbers import Real

from deap_tsp.arguments import check_counts
from deap_tsp.errors import InputError
from deap_tsp.evolution.islands import Island
from deap_tsp.messages import option
from deap_tsp.runtime.stop_flag import StopFlag


@dataclass(frozen=True)
class Limits:
    """The first that is met ends the run. Without a time limit or generations, so does convergence."""

    time_limit: float | None = None
    generations: int | None = None
    target: float | None = None

    def checked(self) -> "Limits":
        if self.time_limit is not None and not (isinstance(self.time_limit, Real) and self.time_limit >= 0):
            raise InputError(
                f"{option('time_limit')} must be a number of seconds, 0 or more, not {self.time_limit!r}"
            )
        if self.generations is not None:
            check_counts(1, generations=self.generations)
        if self.target is not None and (not isinstance(self.target, Real) or math.isnan(self.target)):
            raise InputError(f"target must be a cost, not {self.target!r}")
        return replace(self, time_limit=None) if self.time_limit == math.inf else self

    @property
    def open_ended(self) -> bool:
        return self.time_limit is None and self.generations is None

    def reason_to_stop(
        self, islands: list[Island], cost: Callable[[], float], generations: int, stop_flag: StopFlag
    ) -> str:
        """Empty if the run goes on. Even without time, it goes on until it has a tour."""
        if generations <= 0:
            return "generations" if generations == self.generations else ""
        if islands[0].final:
            return "proof"
        if self.target is not None and cost() <= self.target:
            return "target"
        if stop_flag.is_due():
            return "time_limit"
        if self.generations is not None and generations >= self.generations:
            return "generations"
        return "convergence" if self.open_ended and all(island.settled for island in islands) else ""

    def share_done(self, generations: int, seconds: float) -> float | None:
        """None where the end cannot be foreseen."""
        spent = ((seconds, self.time_limit), (generations, self.generations))
        return max((min(1.0, used / limit) for used, limit in spent if limit), default=None)
