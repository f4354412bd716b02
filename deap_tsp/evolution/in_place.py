"""The island loop behind DEAP's calling habits."""

from collections import Counter
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.evolution.islands import Island, IslandModel, best_of
from deap_tsp.evolution.population import check_individuals, joined, to_individuals, to_population
from deap_tsp.evolution.reporting import Report
from deap_tsp.operators.individuals import Individual
from deap_tsp.runtime.checkpoints import Checkpoint
from deap_tsp.runtime.signals import stopping_softly
from deap_tsp.runtime.stop_flag import StopFlag
from deap_tsp.searches.thesis.compiled import Population


def check_islands(islands: Any) -> None:
    if not isinstance(islands, list | tuple) or not islands:
        raise InputError("islands must be a list of populations, each a list of individuals")
    for index, individuals in enumerate(islands):
        check_individuals(individuals, f"island {index}")


def evolve_in_place(
    island_model: IslandModel,
    demes: list[list[Individual]],
    rounds: int,
    report: Report,
    checkpoint: Checkpoint,
    settings: dict[str, Any],
) -> None:
    """However the run ends, the demes and the hall of fame hold the best that it found."""
    size, done, stop_flag = len(demes[0][0]), 0, StopFlag()
    islands = [Island.settled_by(to_population(deme, size), size) for deme in demes]
    migration = island_model.migration
    named = None if migration.topology == "ring" else migration.topology
    route = named if migration.migarray is None else np.asarray(migration.migarray).tolist()
    settings = settings | {
        "sizes": list(map(len, demes)),
        "migration": float(migration.share),
        "migarray": route,
    }
    report.logbook.compiled = all(search.compiled for search in island_model.searches)
    report.logbook.workers = Counter()
    if snapshot := checkpoint.load(size):
        checkpoint.check(snapshot, settings | {"islands": len(demes)})
        island_model, islands, done = (
            replace(island_model, seed=snapshot.seed),
            snapshot.islands,
            snapshot.rounds,
        )
        report.resume(snapshot.account)
    remaining = islice(island_model.rounds(islands, stop_flag, done), max(0, rounds - done))
    with stopping_softly():
        try:
            for number, islands in enumerate(remaining, start=done + 1):
                report.honour(_champion(islands))
                evaluations, everyone = (
                    sum(each.evaluations for each in islands),
                    joined(*(each.population for each in islands)),
                )
                report.record(number, evaluations, best_of(islands).best_cost, everyone)
                report.logbook.workers.update(island.worker for island in islands)
                checkpoint.note(settings, island_model.seed, number, islands, report.account())
        finally:
            checkpoint.save()
            if stop_flag.salvaged and best_of(stop_flag.salvaged).best_cost < best_of(islands).best_cost:
                best = best_of(stop_flag.salvaged)
                islands = [
                    replace(islands[0], best_tour=best.best_tour, best_cost=best.best_cost),
                    *islands[1:],
                ]
                report.honour(_champion(islands))
            for deme, island in zip(demes, islands, strict=True):
                deme[:] = to_individuals(island.with_best(), deme[0])


def _champion(islands: list[Island]) -> Population:
    best = best_of(islands)
    return Population(best.best_tour[np.newaxis], np.array([best.best_cost]))
