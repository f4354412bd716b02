"""Memetic islands as a DEAP-style algorithm."""

import random
from collections.abc import Sequence
from typing import Any

from deap import tools

from deap_tsp.arguments import check_counts
from deap_tsp.errors import InputError
from deap_tsp.evolution.in_place import check_islands, evolve_in_place
from deap_tsp.evolution.islands import IslandModel
from deap_tsp.evolution.migration import Migration
from deap_tsp.evolution.population import sense
from deap_tsp.evolution.reporting import Report
from deap_tsp.formats.files import FilePath
from deap_tsp.operators.individuals import Individual
from deap_tsp.problems.base import Problem, model_of
from deap_tsp.problems.tours import as_tour
from deap_tsp.runtime.checkpoints import Checkpoint
from deap_tsp.searches.memetic.search import MemeticSearch


def eaMemetic(
    islands: list[list[Individual]],
    problem: Problem,
    ngen: int = 100,
    stats: Any = None,
    halloffame: Any = None,
    verbose: bool = __debug__,
    *,
    migration: float = 0.1,
    topology: str = "ring",
    migarray: Sequence[int] | None = None,
    workers: int = 1,
    checkpoint: FilePath | None = None,
) -> tuple[list[list[Individual]], tools.Logbook]:
    """Evolve islands of locally optimal tours in place for ``ngen`` rounds, and return them with a logbook.

    It takes a problem where `eaMGA` takes toolboxes, because its operators are its own; the other
    arguments are the same. A round makes a few hundred children. A dozen tours an island are enough.
    """
    model_of(problem)
    check_islands(islands)
    as_tour(islands[0][0], problem.size)
    check_counts(0, ngen=ngen)
    check_counts(1, workers=workers)
    if sense(islands[0][0]) < 0:
        raise InputError("eaMemetic minimises a tour's cost, so the fitness needs a negative weight")
    moves = Migration(migration, migarray, topology)
    moves.check(len(islands))
    if len(islands) == 1:
        moves = Migration(0, None)
    searches = [MemeticSearch(problem, len(individuals)) for individuals in islands]
    report = Report(islands[0][0], stats, halloffame, verbose)
    island_model = IslandModel(searches, moves, random.getrandbits(64), workers)
    keeper = Checkpoint(checkpoint, lambda: problem._fingerprint)
    evolve_in_place(island_model, islands, ngen, report, keeper, {"algorithm": "eaMemetic"})
    return islands, report.logbook
