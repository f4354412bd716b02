"""Islands that a DEAP script holds as lists of individuals."""

from typing import Any

from deap_tsp.errors import InputError
from deap_tsp.evolution.island_model import IslandModel
from deap_tsp.evolution.islands import Island
from deap_tsp.evolution.log import RunLog
from deap_tsp.evolution.observer import Observer
from deap_tsp.evolution.population import check_individuals, to_individuals, to_population
from deap_tsp.evolution.run import Run
from deap_tsp.evolution.stopping import Limits
from deap_tsp.operators.individuals import Individual
from deap_tsp.runtime.checkpoints import Checkpoint
from deap_tsp.runtime.signals import stopping_softly


def check_islands(islands: Any) -> None:
    if not isinstance(islands, list | tuple) or not islands:
        raise InputError("islands must be a list of populations, each a list of individuals")
    for index, individuals in enumerate(islands):
        check_individuals(individuals, f"island {index}")


def evolve_in_place(
    demes: list[list[Individual]],
    model: IslandModel,
    rounds: int,
    observer: Observer,
    checkpoint: Checkpoint | None,
    settings: dict[str, Any],
) -> Any:
    """Return the logbook. However the run ends, the demes and the hall of fame hold the best found."""
    islands = [Island.founded_by(to_population(deme, len(demes[0][0]))) for deme in demes]
    run = Run(model, islands, RunLog(model.problem, observer=observer), Limits(generations=rounds))
    run.log.logbook.compiled = all(search.compiled for search in model.searches)
    if checkpoint and model.migration:
        run.resume(checkpoint, settings | {"sizes": list(map(len, demes))} | model.migration.settings())
    with stopping_softly():
        try:
            run.finish()
        finally:
            for deme, island in zip(demes, run.islands, strict=True):
                deme[:] = to_individuals(island.with_best(), deme[0])
    return run.log.logbook
