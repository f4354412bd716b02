"""One run of `solve`: its rounds, until a limit, an interrupt or a failure."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from deap_tsp.evolution.islands import Island, IslandModel
from deap_tsp.evolution.log import RunLog
from deap_tsp.evolution.result import Result
from deap_tsp.evolution.stopping import Limits
from deap_tsp.runtime.checkpoints import Checkpoint
from deap_tsp.runtime.progress import Advance
from deap_tsp.runtime.signals import stopping_softly
from deap_tsp.runtime.stop_flag import StopFlag


@dataclass(frozen=True)
class Run:
    island_model: IslandModel
    limits: Limits
    journal: RunLog
    checkpoint: Checkpoint
    settings: dict[str, Any]
    callback: Callable[[Result], Any] | None

    def finish(self, islands: list[Island], advance: Advance) -> Result:
        """Whatever exception ends the run leaves with the best result, as its ``result``."""
        stop_flag = StopFlag(
            math.inf if self.limits.time_limit is None else self.limits.time_limit - self.journal.seconds
        )
        with stopping_softly():
            try:
                try:
                    return self.journal.result(self._evolve(islands, stop_flag, advance))
                finally:
                    self.checkpoint.save()
            except BaseException as error:
                self.journal.consider([*islands, *stop_flag.salvaged])
                reason = "failure" if isinstance(error, Exception) else "interrupt"
                error.result = self.journal.result(reason)  # type: ignore[attr-defined]
                raise

    def _evolve(self, islands: list[Island], stop_flag: StopFlag, advance: Advance) -> str:
        journal, limits = self.journal, self.limits
        rounds = self.island_model.rounds(islands, stop_flag, journal.generations)
        stopped_by = (
            limits.reason_to_stop(islands, journal.generations, stop_flag) if journal.generations else ""
        )
        while not stopped_by:
            islands = next(rounds)
            improved = journal.record(islands)
            # A round that was cut short cannot be repeated, so a run that promises one tour goes without it.
            if limits.generations is None or not stop_flag.raised[0]:
                self.checkpoint.note(
                    self.settings, self.island_model.seed, journal.generations, islands, journal.account()
                )
            advance(limits.share_done(journal.generations, journal.seconds), f"best {journal.cost:.10g}")
            stopped_by = limits.reason_to_stop(islands, journal.generations, stop_flag)
            if improved and self.callback and self.callback(journal.result()):
                stopped_by = stopped_by or "callback"
        return stopped_by
