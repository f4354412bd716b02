"""One call that gives the best tour."""

import math
import secrets
from collections.abc import Callable, Collection, Iterable
from dataclasses import replace
from typing import Any

import numpy as np

from deap_tsp.arguments import check_counts
from deap_tsp.compiler.rng import derive_seed, new_rng
from deap_tsp.errors import InputError
from deap_tsp.evolution.islands import IslandModel
from deap_tsp.evolution.log import RunLog
from deap_tsp.evolution.result import Result
from deap_tsp.evolution.run import Run
from deap_tsp.evolution.stopping import Limits
from deap_tsp.formats.files import FilePath
from deap_tsp.problems.base import Problem, model_of
from deap_tsp.problems.orders import from_depot
from deap_tsp.problems.pricing import tour_cost
from deap_tsp.problems.reduction import simplest_form
from deap_tsp.problems.tours import as_tour, listed_tours
from deap_tsp.runtime.checkpoints import Checkpoint
from deap_tsp.runtime.progress import progress_bar
from deap_tsp.runtime.workers import scoop_size
from deap_tsp.searches.choice import Method, choose_method
from deap_tsp.searches.exact import LARGEST_INSTANT, can_prove
from deap_tsp.searches.thesis.compiled import Population

_ISLANDS_BY_GENERATIONS = 4
# Long enough to dwarf a message, and well short of the idle time after which SCOOP runs tasks twice.
_LONGEST_ROUND = 0.25


def solve(
    problem: Problem,
    *,
    time_limit: float | None = None,
    generations: int | None = None,
    target: float | None = None,
    seed: int | None = None,
    workers: int = 1,
    islands: int | None = None,
    algorithm: str = "auto",
    initial: Iterable[Collection[int]] | Collection[int] | None = None,
    progress: bool = False,
    callback: Callable[[Result], Any] | None = None,
    checkpoint: FilePath | None = None,
) -> Result:
    """Search for the best tour. Without a time limit or generations, stop when the search has converged.

    An exception that ends the search, Ctrl-C included, carries the best result so far as its ``result``.

    :param time_limit: Seconds, not counting compilation.
    :param generations: Rounds of the search. With a seed and no time limit, they give the same tour on
        any machine and any number of workers.
    :param target: Stop at a tour that costs no more than this.
    :param seed: By default a fresh one, which the result holds. The ``random`` module plays no part.
    :param workers: The number of threads. Under ``python -m scoop``, SCOOP's workers take their place.
    :param islands: Populations that evolve side by side: by default one for each worker, or four with
        ``generations``. The thesis's algorithms and exact search have their own number.
    :param algorithm: ``"auto"``, ``"exact"``, ``"memetic"``, ``"eax"``, ``"sga"`` or ``"mga"``.
    :param initial: A tour, or several, to start from. The result is never worse than they are.
    :param progress: Show a progress bar on standard error.
    :param callback: Called with the result so far whenever it improves. Return True to stop.
    :param checkpoint: A file in which to keep the run. If it exists, the run goes on from there, and
        what was done before counts towards the limits.
    """
    model_of(problem)
    limits = Limits(None if time_limit == math.inf else time_limit, generations, target)
    limits.check()
    check_counts(1, workers=workers)
    if callback is not None and not callable(callback):
        raise InputError(f"callback must be a function of one argument, not {callback!r}")
    # This also compiles what a result needs, which an interrupt could not wait for.
    problem.cost(range(problem.size))

    keeper = Checkpoint(checkpoint, lambda: problem._fingerprint)
    snapshot = keeper.load(problem.size)
    if seed is None:
        seed = snapshot.seed if snapshot else secrets.randbits(32)
    if islands is None:
        usual = _ISLANDS_BY_GENERATIONS if generations else scoop_size() or workers
        islands = len(snapshot.islands) if snapshot else usual
    check_counts(0, seed=seed)
    check_counts(1, islands=islands)

    # Exact search and the thesis's algorithms take the problem as it is.
    reduces = algorithm in ("auto", "eax") and problem.size > LARGEST_INSTANT
    searched, offset = simplest_form(problem) if reduces else (problem, 0.0)
    method = choose_method(searched, algorithm, int(islands), None if generations else limits.time_limit)
    limits = replace(limits, target=None if target is None else target - offset, proves=can_prove(problem))
    if limits.open_ended:
        limits = replace(limits, generations=method.generations)

    settings = {"algorithm": method.name, "reduced": searched is not problem}
    journal = RunLog(problem, method.name, int(seed), offset, every_generation=limits.generations is not None)
    first = method.first_islands(_priced(searched, initial, problem.end), new_rng(derive_seed(seed)))
    if snapshot:
        keeper.check(snapshot, settings | {"seed": int(seed), "islands": len(first)})
        journal.consider(first)
        journal.resume(snapshot)
        first = snapshot.islands
    run = Run(_archipelago(method, limits, int(seed), workers), limits, journal, keeper, settings, callback)
    with progress_bar("Searching", progress) as advance:
        return run.finish(first, advance)


def _archipelago(method: Method, limits: Limits, seed: int, workers: int) -> IslandModel:
    by_clock = limits.time_limit is not None and not limits.generations and len(method.searches) > 1
    longest_round = _LONGEST_ROUND if by_clock and not method.members else 0.0
    target = -math.inf if limits.target is None else limits.target
    return IslandModel(method.searches, method.migration, seed, workers, longest_round, target)


def _priced(problem: Problem, initial: Any, end: int | None) -> Population:
    orders = [from_depot(as_tour(tour, problem.size), end) for tour in listed_tours(initial)]
    tours = np.array(orders, np.int32).reshape(-1, problem.size)
    return Population(tours, np.array([tour_cost(model_of(problem), tour) for tour in tours]))
