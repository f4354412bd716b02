"""One call that gives the best tour."""

import secrets
from collections.abc import Callable, Collection, Iterable, Iterator
from contextlib import closing, contextmanager
from functools import partial
from typing import Any

import numpy as np

from deap_tsp.algorithms.clashes import warn_of_clashes
from deap_tsp.arguments import check_counts
from deap_tsp.arrays import Ints
from deap_tsp.errors import InputError
from deap_tsp.evolution.result import Result
from deap_tsp.evolution.run import Run
from deap_tsp.evolution.stopping import Limits
from deap_tsp.files import FilePath
from deap_tsp.problems.base import Problem, driving_order, inner_of, model_of, written_order, written_plan
from deap_tsp.problems.pricing import tour_aims
from deap_tsp.problems.rules.aims import LEFT_OUT
from deap_tsp.problems.timed import is_workday
from deap_tsp.progress import progress_bar
from deap_tsp.runtime.checkpoints import Checkpoint
from deap_tsp.runtime.signals import stopping_softly
from deap_tsp.runtime.workers import scoop_size
from deap_tsp.searches.choice import Choice, choose_search
from deap_tsp.searches.exact.search import claims, without_outdated_proof

_ISLANDS_BY_GENERATIONS = 4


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
    initial: Iterable[Collection[Any]] | Collection[Any] | None = None,
    progress: bool = False,
    callback: Callable[[Result], Any] | None = None,
    checkpoint: FilePath | None = None,
) -> Result:
    """Search for the best tour. Without a time limit or generations, stop when the search has converged.

    An exception that ends the search, Ctrl-C included, carries the best result so far as its ``result``.

    :param time_limit: Seconds, not counting compilation.
    :param generations: Rounds of the search. With a seed and no time limit, they give the same tour on
        any machine and any number of workers.
    :param target: Stop at a tour that costs no more than this. On a day, it is a value of the objective.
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
    :returns: The best tour, and how the run went.
    :raises InputError: If an argument is wrong, or the checkpoint is damaged or that of another run.

    >>> from deap_tsp import TSP, solve
    >>> result = solve(TSP.from_coordinates([(0, 0), (4, 3), (0, 3), (4, 0)]))
    >>> result.cost, result.optimal
    (14.0, True)
    """
    limits = Limits(time_limit, generations, target).checked()
    _prepare(problem, workers, callback)
    size = inner_of(problem).size
    file = None if checkpoint is None else Checkpoint(checkpoint, problem._fingerprint, size)
    seed, islands = _seed_and_islands(seed, islands, generations, workers, file)

    choice = choose_search(problem, algorithm, islands, None if generations else limits.time_limit)
    run = choice.new_run(limits, seed, workers, initial)
    if file:
        run.resume(file, choice.settings, seed=seed)
        run.islands = [without_outdated_proof(island, problem) for island in run.islands]

    log, result = run.log, partial(_result, choice, run, seed)
    with stopping_softly(), _carrying(result), closing(run), progress_bar("Searching", progress) as advance:
        for improved in run.rounds():  # migrate, evolve, record, checkpoint, and ask whether to stop
            advance(run.limits.share_done(log.generations, log.seconds), f"best {log.cost:.10g}")
            if improved and callback and callback(result("")):
                run.stopped_by = run.stopped_by or "callback"
    return result(run.stopped_by)


def _prepare(problem: Problem, workers: int, callback: Any) -> None:
    any_tour = np.arange(inner_of(problem).size, dtype=np.int32)
    check_counts(1, workers=workers)
    if callback is not None and not callable(callback):
        raise InputError(f"callback must be a function of one argument, not {callback!r}")
    warn_of_clashes(problem)
    # On a large problem this compiles what a result needs, which an interrupt could not wait for.
    problem.cost(written_order(driving_order(any_tour, problem).tolist(), problem))


def _seed_and_islands(
    seed: int | None, islands: int | None, generations: int | None, workers: int, file: Checkpoint | None
) -> tuple[int, int]:
    """Unless given, they are those of the run that goes on."""
    earlier = file.snapshot if file else None
    if seed is None:
        seed = earlier.seed if earlier else secrets.randbits(32)
    if islands is None:
        usual = _ISLANDS_BY_GENERATIONS if generations else scoop_size() or workers
        islands = len(earlier.islands) if earlier else usual
    check_counts(0, seed=seed)
    check_counts(1, islands=islands)
    return int(seed), int(islands)


def _result(choice: Choice, run: Run, seed: int, stopped_by: str) -> Result:
    problem, log = choice.problem, run.log
    tour = written_plan(_with_all_that_fit(log.best.best_tour, problem, stopped_by), problem)
    effort = log.generations, log.evaluations, log.seconds, stopped_by, log.logbook
    optimal, shortest = (
        claims(problem, run.islands[0], log.best) if choice.name == "exact" else (False, False)
    )
    return Result(problem, tour, problem.cost(tour), optimal, seed, choice.name, *effort, shortest)


def _with_all_that_fit(tour: Ints, problem: Problem, stopped_by: str) -> Ints:
    """However short the search was, nothing is left out that could have been served."""
    if stopped_by in ("", "proof", "interrupt", "failure") or not is_workday(problem):
        return tour
    found = tour_aims(model_of(problem), tour)
    if any(found[:LEFT_OUT]) or not found[LEFT_OUT]:
        return tour
    from deap_tsp.operators.workday.polishing import serve_all_that_fit

    return serve_all_that_fit(model_of(problem), tour)


@contextmanager
def _carrying(result: Callable[[str], Result]) -> Iterator[None]:
    try:
        yield
    except BaseException as error:
        error.result = result("failure" if isinstance(error, Exception) else "interrupt")  # type: ignore[attr-defined]
        raise
