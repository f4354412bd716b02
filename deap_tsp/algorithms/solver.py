"""One call that gives the best tour."""

import secrets
from collections.abc import Callable, Collection, Iterable
from contextlib import closing
from typing import Any, NamedTuple

import numpy as np

from deap_tsp.algorithms.clashes import warn_of_clashes, warn_of_closed_depot
from deap_tsp.algorithms.time_budget import TimeBudget
from deap_tsp.arguments import check_counts
from deap_tsp.arrays import Ints
from deap_tsp.errors import InputError
from deap_tsp.evolution.result import Result
from deap_tsp.evolution.run import Run
from deap_tsp.evolution.stopping import Limits
from deap_tsp.files import FilePath
from deap_tsp.messages import warn
from deap_tsp.problems.base import (
    Problem,
    data_of,
    driving_order,
    earlier_plan_of,
    fingerprint_of,
    model_of,
    written_order,
    written_plan,
)
from deap_tsp.problems.driving.aims import LEFT_OUT
from deap_tsp.problems.kinds import Fleet
from deap_tsp.problems.later.standing import standing_tour
from deap_tsp.problems.later.steadiness import steadied
from deap_tsp.problems.pricing import best_row, tour_aims
from deap_tsp.progress import progress_bar
from deap_tsp.runtime.checkpoints import Checkpoint
from deap_tsp.runtime.signals import carrying, interruptible
from deap_tsp.runtime.stop_flag import StopFlag
from deap_tsp.runtime.threads import run_here
from deap_tsp.runtime.workers import scoop_size
from deap_tsp.searches.choice import Choice, choose_search
from deap_tsp.searches.exact.search import claims, without_outdated_proof

_ISLANDS_BY_GENERATIONS = 4
_ISLANDS_PER_SECOND = 200  # of a time limit. A migration cannot be cut short, and takes longer with each.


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
    :param initial: A tour, or several, to start from. The result is never worse than they are. Without
        any, a day from `rest_of_day` starts from its earlier plan, and :ref:`keeps to it <steadiness>`.
    :param progress: Show a progress bar, on standard error or in the notebook.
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
    with interruptible():
        budget = TimeBudget(limits.time_limit)
        _prepare(problem, workers, callback)
        size = data_of(problem).size
        file = None if checkpoint is None else Checkpoint(checkpoint, fingerprint_of(problem), size)
        seed, islands = _seed_and_islands(seed, islands, limits, workers, file)

        choice = choose_search(problem, algorithm, islands, None if generations else limits.time_limit)
        plan, standing = earlier_plan_of(problem), None
        if plan and initial is None:
            standing = standing_tour(problem)
            initial = [written_order(driving_order(standing, problem).tolist(), problem)]
        run = choice.new_run(limits, seed, workers, initial, budget.began)
        if file:
            run.resume(file, choice.settings, seed=seed)
            run.islands = [without_outdated_proof(island, problem) for island in run.islands]

    log, outcome = run.log, _Outcome(choice, run, seed, standing)
    with carrying(outcome.ended_by):
        with closing(run), progress_bar("Searching", progress) as advance, interruptible():
            for improved in run.rounds():  # migrate, evolve, record, checkpoint, and ask whether to stop
                advance(run.limits.share_done(log.generations, log.seconds), f"best {log.cost:.10g}")
                if improved and callback and callback(outcome.result("")):
                    run.stopped_by = run.stopped_by or "callback"
        with interruptible():
            outcome.serve_all_that_fit(budget.left_with_grace())
        result = outcome.result(run.stopped_by)
        warn_of_closed_depot(problem, result.tour)
        return result


def _prepare(problem: Problem, workers: int, callback: Any) -> None:
    # Backwards, a day's end marker comes first, and the day is quick to time.
    any_tour = np.arange(data_of(problem).size, dtype=np.int32)[::-1].copy()
    check_counts(1, workers=workers)
    if callback is not None and not callable(callback):
        raise InputError(f"callback must be a function of one argument, not {callback!r}")
    warn_of_clashes(problem)
    # On a large problem this compiles what a result needs, which an interrupt could not wait for.
    problem.cost(written_order(driving_order(any_tour, problem).tolist(), problem))
    if isinstance(model := model_of(problem), Fleet):
        tour_aims(model, any_tour)
        best_row(model, any_tour[np.newaxis], np.array([np.inf]))


def _seed_and_islands(
    seed: int | None, islands: int | None, limits: Limits, workers: int, file: Checkpoint | None
) -> tuple[int, int]:
    """Unless given, they are those of the run that goes on."""
    earlier = file.snapshot if file else None
    if seed is None:
        seed = earlier.seed if earlier else secrets.randbits(32)
    if islands is None:
        usual = _ISLANDS_BY_GENERATIONS if limits.generations else scoop_size() or workers
        islands = len(earlier.islands) if earlier else usual
    check_counts(0, seed=seed)
    check_counts(1, islands=islands)
    if limits.time_limit is not None:
        affordable = max(_ISLANDS_PER_SECOND, int(_ISLANDS_PER_SECOND * limits.time_limit), scoop_size())
        if islands > affordable and (fewer := len(earlier.islands) if earlier else affordable) < islands:
            warn(f"{islands:,} islands cannot all evolve within the time limit, so there are {fewer:,}")
            islands = fewer
    return int(seed), int(islands)


class _Outcome:
    """A run's best tour as a result, at any moment."""

    def __init__(self, choice: Choice, run: Run, seed: int, standing: Ints | None) -> None:
        """:param standing: The tour of an earlier plan."""
        self._choice, self._run, self._seed, self._standing = choice, run, seed, standing
        self._filled: Ints | None = None

    def serve_all_that_fit(self, seconds: float) -> None:
        """However short the search was, it should leave nothing out that could have been served."""
        model, run = model_of(self._choice.problem), self._run
        if run.stopped_by == "proof" or not isinstance(model, Fleet):
            return
        found = tour_aims(model, run.log.best.best_tour)
        if found[LEFT_OUT] and not any(found[:LEFT_OUT]):
            self._filled = run.log.best.best_tour.copy()
            run_here([_Filling(model, self._filled)], 1, StopFlag(seconds))

    def result(self, stopped_by: str) -> Result:
        problem, name, log = self._choice.problem, self._choice.name, self._run.log
        best = log.best.best_tour if self._filled is None else self._filled.copy()
        effort = log.generations, log.evaluations, log.seconds, stopped_by, log.logbook
        proofs = claims(problem, self._run.islands[0], log.best) if name == "exact" else (False, False)
        if self._standing is not None and (plan := earlier_plan_of(problem)):
            data, found = data_of(problem), best
            best = steadied(data, plan, found, self._standing, is_proven=stopped_by == "proof")  # type: ignore[arg-type]
            proofs = proofs if tour_aims(data.model, best) <= tour_aims(data.model, found) else (False, False)
        tour = written_plan(best, problem)
        return Result(problem, tour, problem.cost(tour), proofs[0], self._seed, name, *effort, proofs[1])

    def ended_by(self, error: BaseException) -> Result | None:
        if not self._run.log.has_best:
            return None
        return self.result("failure" if isinstance(error, Exception) else "interrupt")


class _Filling(NamedTuple):
    model: Fleet
    tour: Ints
    compiled: bool = True

    def __call__(self, stop_flag: StopFlag) -> None:
        from deap_tsp.operators.routes.filling import serve_all_that_fit

        serve_all_that_fit(self.model, self.tour, stop_flag.raised)
