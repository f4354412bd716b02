"""The thesis's genetic algorithm with multiple populations."""

import random
from collections.abc import Sequence
from typing import Any

from deap import base, tools

from deap_tsp.arguments import check_counts
from deap_tsp.errors import InputError
from deap_tsp.evolution.in_place import check_islands, evolve_in_place
from deap_tsp.evolution.islands import IslandModel, Search
from deap_tsp.evolution.migration import Migration
from deap_tsp.evolution.reporting import Report
from deap_tsp.formats.files import FilePath
from deap_tsp.operators.individuals import Individual
from deap_tsp.problems.tours import as_tour
from deap_tsp.runtime.checkpoints import Checkpoint
from deap_tsp.searches.thesis.recognition import checked_rates, operator_names, pricing_fingerprint, recognise
from deap_tsp.searches.thesis.search import CompiledRound, PlainRound


def eaMGA(
    islands: list[list[Individual]],
    toolboxes: Sequence[base.Toolbox] | base.Toolbox,
    cxpb: float = 0.9,
    mutpb: float = 0.1,
    ngen: int = 100,
    stats: Any = None,
    halloffame: Any = None,
    verbose: bool = __debug__,
    *,
    elite: float = 0.1,
    lspb: float | None = None,
    patience: int = 3,
    migration: float = 0.1,
    topology: str = "ring",
    migarray: Sequence[int] | None = None,
    workers: int = 1,
    compiled: bool | None = None,
    checkpoint: FilePath | None = None,
) -> tuple[list[list[Individual]], tools.Logbook]:
    """Evolve islands in place for ``ngen`` rounds, and return them with a logbook.

    In a round each island evolves as in `eaSGA`, whose arguments these are, until it has converged.
    Its best tours then migrate, and the rest of each island is drawn afresh at random. Under
    ``python -m scoop`` the islands run on SCOOP's workers; the result is the same wherever they run.

    The logbook has a line for each round, with the ``best`` cost seen so far and ``stats`` over all
    islands. ``logbook.compiled`` tells whether every island ran compiled, and ``logbook.workers``
    counts the island rounds that each ``host:pid`` ran.

    :param toolboxes: One for each island, or one for all. They must price tours alike.
    :param patience: An island has converged after this many generations without a better tour.
    :param migration: The share of the smallest island that migrates.
    :param topology: ``"ring"``, ``"star"`` round the first island, ``"complete"``, ``"random"`` for a ring
        in a new order each round, or ``"none"``.
    :param migarray: In place of a topology, each island's destination, as in DEAP's ``migRing``.
    :param workers: The number of threads for compiled islands, without SCOOP.
    :param checkpoint: A file in which to keep the run. If it exists, the run goes on from there.
    """
    check_islands(islands)
    check_counts(0, ngen=ngen)
    check_counts(1, patience=patience, workers=workers)
    if not isinstance(toolboxes, Sequence):
        toolboxes = [toolboxes] * len(islands)
    if len(toolboxes) != len(islands):
        raise InputError(
            f"there are {len(islands)} islands but {len(toolboxes)} toolboxes: give one for each"
        )
    moves = Migration(migration, migarray, topology)
    moves.check(len(islands))

    searches: list[Search] = []
    operators = []
    for (prototype, *_), toolbox in zip(islands, toolboxes, strict=True):
        rates = checked_rates(toolbox, cxpb, mutpb, lspb, elite)
        operators.append([*operator_names(toolbox), *rates])
        if known := recognise(toolbox, rates, prototype, compiled):
            as_tour(prototype, known[0].size)
            searches.append(CompiledRound(*known, rates, patience))
        else:
            searches.append(PlainRound(toolbox, prototype, rates, patience))

    report = Report(islands[0][0], stats, halloffame, verbose)
    island_model = IslandModel(searches, moves, random.getrandbits(64), workers)
    keeper = Checkpoint(checkpoint, lambda: pricing_fingerprint(toolboxes[0], islands[0][0]))
    settings = {"algorithm": "eaMGA", "operators": operators, "patience": int(patience)}
    evolve_in_place(island_model, islands, ngen, report, keeper, settings)
    return islands, report.logbook
