"""Memetic islands as a DEAP-style algorithm."""

import random
from collections.abc import Sequence
from typing import Any

from deap import tools

from deap_tsp import thesis_defaults as thesis
from deap_tsp.arguments import check_counts
from deap_tsp.errors import InputError
from deap_tsp.evolution.encoding import Encoding, has_aims, sense
from deap_tsp.evolution.in_place import InPlace, check_islands
from deap_tsp.evolution.island_model import IslandModel
from deap_tsp.evolution.migration import Migration
from deap_tsp.evolution.observer import Observer
from deap_tsp.files import FilePath
from deap_tsp.operators.evaluation import evalAims
from deap_tsp.operators.individuals import Individual
from deap_tsp.operators.toolbox import make_toolbox
from deap_tsp.problems.base import Problem, fingerprint_of, model_of, translate
from deap_tsp.runtime.checkpoints import Checkpoint
from deap_tsp.searches.memetic.search import MemeticSearch
from deap_tsp.searches.thesis.plain import evaluate_new


def eaMemetic(
    islands: list[list[Individual]],
    problem: Problem,
    ngen: int = thesis.NGEN,
    stats: Any = None,
    halloffame: Any = None,
    verbose: bool = __debug__,
    *,
    migration: float = thesis.MIGRATION,
    topology: str = "ring",
    migarray: Sequence[int] | None = None,
    workers: int = 1,
    checkpoint: FilePath | None = None,
) -> tuple[list[list[Individual]], tools.Logbook]:
    """Evolve islands of locally optimal tours in place for ``ngen`` rounds.

    It takes a problem where `eaMGA` takes toolboxes, because its operators are its own; the other
    arguments are the same. A round makes a few hundred children. A dozen tours an island are enough.
    A fitness with a weight of -1 for each aim gets the values of `evalAims`.

    :returns: The islands and the logbook.
    :raises InputError: As `eaMGA` does, and if the fitness is maximised.

    >>> from deap_tsp import TSP, eaMemetic, make_toolbox
    >>> problem = TSP.from_coordinates([(0, 0), (4, 3), (0, 3), (4, 0)])
    >>> islands, logbook = eaMemetic([make_toolbox(problem).population(n=12)], problem, ngen=2, verbose=False)
    >>> logbook[-1]["best"]
    14.0
    """
    model_of(problem)
    check_islands(islands)
    data, _, genes = translate(islands[0][0], problem)
    check_counts(0, ngen=ngen)
    check_counts(1, workers=workers)
    if sense(islands[0][0]) < 0:
        raise InputError("eaMemetic minimises a tour's cost, so the fitness needs a negative weight")
    moves = Migration(migration, migarray, topology).checked(len(islands))
    searches = [MemeticSearch(data, len(individuals)) for individuals in islands]
    seed = random.getrandbits(64)
    model = IslandModel(searches, moves if len(islands) > 1 else Migration(0), seed, workers, data)
    encodings = [Encoding.of(individuals[0], genes, problem) for individuals in islands]
    run = InPlace(islands, encodings, model, ngen, Observer(encodings[0], stats, halloffame, verbose))
    if checkpoint is not None:
        run.resume(Checkpoint(checkpoint, fingerprint_of(problem), data.size), {"algorithm": "eaMemetic"})
    toolbox = make_toolbox(problem)
    if has_aims(islands[0][0]):
        toolbox.register("evaluate", evalAims, problem=problem)
    return islands, run.finish(lambda index: evaluate_new(toolbox, islands[index]))
