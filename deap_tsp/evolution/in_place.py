"""Islands that a DEAP script holds as lists of individuals."""

from collections.abc import Callable
from typing import Any

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.evolution.encoding import Encoding, check_individuals
from deap_tsp.evolution.island_model import IslandModel
from deap_tsp.evolution.islands import Island
from deap_tsp.evolution.log import RunLog
from deap_tsp.evolution.observer import Observer
from deap_tsp.evolution.run import Run
from deap_tsp.evolution.stopping import Limits
from deap_tsp.operators.individuals import Individual, attributes_of, for_a_newcomer
from deap_tsp.runtime.checkpoints import Checkpoint
from deap_tsp.runtime.signals import stopping_softly


def check_islands(islands: Any) -> None:
    if not isinstance(islands, list | tuple) or not islands:
        raise InputError("islands must be a list of populations, each a list of individuals")
    for index, individuals in enumerate(islands):
        check_individuals(individuals, f"island {index}")


class InPlace:
    """A run on a script's demes. However it ends, they and the hall of fame hold the best found."""

    def __init__(
        self,
        demes: list[list[Individual]],
        encodings: list[Encoding],
        model: IslandModel,
        rounds: int,
        observer: Observer,
    ) -> None:
        self._demes, self._encodings = demes, encodings
        log = RunLog(model.problem, observer=observer)
        log.logbook.compiled = all(search.compiled for search in model.searches)
        self._run = Run(model, self._islands(), log, Limits(generations=rounds))

    def _islands(self) -> list[Island]:
        pairs = zip(self._demes, self._encodings, strict=True)
        return [Island.founded_by(*encoding.encode(deme)) for deme, encoding in pairs]

    def resume(self, checkpoint: Checkpoint, settings: dict[str, Any]) -> None:
        migration = self._run.model.migration
        layout = {"sizes": list(map(len, self._demes))} | (migration.settings() if migration else {})
        self._run.resume(checkpoint, settings | layout)

    def finish(self, evaluate: Callable[[int], int]) -> Any:
        """Return the logbook.

        :param evaluate: For a run of no rounds: evaluates the deme of that index, and counts the evaluations.
        """
        run = self._run
        if not (run.limits.generations or run.log.generations):
            counts = [evaluate(index) for index in range(len(self._demes))]
            pairs = zip(self._islands(), counts, strict=True)
            run.log.record_evaluation([island.evaluated(count) for island, count in pairs])
            return run.log.logbook
        with stopping_softly():
            try:
                run.finish()
            finally:
                for deme, encoding, island in zip(self._demes, self._encodings, run.islands, strict=True):
                    deme[:] = encoding.decode(_with_attributes(island, deme).with_best())
        return run.log.logbook


def _with_attributes(island: Island, deme: list[Individual]) -> Island:
    """The memetic search and a checkpoint keep only tours, so each place keeps its own attributes."""
    own = [for_a_newcomer(attributes_of(individual)) for individual in deme]
    if island.attributes is None and any(own) and len(own) == len(island.population.costs):
        return island._replace(attributes=np.array(own, object))
    return island
