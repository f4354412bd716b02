"""Questions that take more than one search: when to leave, and what knowing the traffic is worth."""

import os
from collections import Counter
from collections.abc import Collection, Iterable
from dataclasses import replace
from typing import Any

from deap import tools

from deap_tsp.algorithms.clashes import clashes_muted, warn_of_clashes, warn_of_closed_depot
from deap_tsp.algorithms.solver import solve
from deap_tsp.algorithms.time_budget import TimeBudget
from deap_tsp.errors import InputError
from deap_tsp.evolution.result import Result
from deap_tsp.evolution.stopping import Limits
from deap_tsp.files import FilePath
from deap_tsp.problems.base import (
    aims_of,
    earlier_plan_of,
    listed_tours,
    model_of,
    translate_plan,
    written_plan,
)
from deap_tsp.problems.checks import as_amount
from deap_tsp.problems.later.standing import standing_tour
from deap_tsp.problems.pricing import is_surely_worse, tour_aims
from deap_tsp.problems.timed import TDTSP, without_traffic
from deap_tsp.runtime.signals import carrying, interruptible


def best_start(
    problem: TDTSP,
    starts: Iterable[float],
    *,
    time_limit: float | None = None,
    checkpoint: FilePath | None = None,
    **options: Any,
) -> tuple[Result, list[Result]]:
    """Solve a day for each start time, with the options of `solve`.

    The start times share the time limit, and each has its own checkpoint, numbered after the name given.
    If the limit is too short to search them all, some evenly spread ones are. The others get the best tour
    found for those before them, and a result of 0 ``generations``.

    :returns: The best result, whose ``problem.start`` tells when to leave, and all of them in order.
        The best is so by the :ref:`aims <aims>`, and of several the first.
    :raises InputError: If the problem is no `TDTSP`, there is no start time, or `solve` raises it.
    """
    _check_timed(problem, "a start to choose")
    budget = TimeBudget(Limits(time_limit).checked().time_limit)
    if not (starts := [as_amount(start, "start") for start in starts]):
        raise InputError("starts is empty: give at least one start time")
    with interruptible():
        warn_of_clashes(problem.with_start(min(starts)), stacklevel=3)
    initial = listed_tours(options.pop("initial", None), problem)
    results: list[Result] = []
    searched: list[Result] = []
    best = _Best()
    with carrying(best.or_that_of):
        for number, start in enumerate(starts):
            file = None if checkpoint is None else f"{os.fspath(checkpoint)}.{number}"
            # A good order for one start time is a good beginning for the next.
            tours = [*(result.tour for result in searched[-3:]), *initial]
            is_due = not searched or budget.affords(searched[-1], (number + 1) / len(starts))
            if is_due or (file and os.path.exists(file)):
                limit = budget.part(len(starts) - number)
                result = _searched(
                    problem, start, time_limit=limit, initial=tours, checkpoint=file, **options
                )
                searched.append(result)
            else:
                with interruptible():
                    result = _only_timed(problem.with_start(start), tours, searched[-1])
            results.append(result)
            best.consider(result)
            options["seed"] = result.seed
        assert best.result
        warn_of_closed_depot(best.result.problem, best.result.tour)
        return best.result, results


class _Best:
    """The first of the best results."""

    result: Result | None = None
    _aims: tuple[float, ...] = ()

    def consider(self, result: Result) -> None:
        aims = aims_of(result.problem, result.tour)
        if self.result is None or aims < self._aims:
            self.result, self._aims = result, aims

    def or_that_of(self, error: BaseException) -> Result | None:
        if unfinished := getattr(error, "result", None):
            self.consider(unfinished)
        return self.result


def _searched(problem: TDTSP, start: float, **options: Any) -> Result:
    """A search's tables live as long as its problem does, so the result gets a twin that has none."""
    with clashes_muted():
        return replace(solve(problem.with_start(start), **options), problem=problem.with_start(start))


def _only_timed(day: TDTSP, tours: list[Any], like: Result) -> Result:
    """The best of these tours, for a start time that the limit leaves no time to search."""
    model, (best, *others) = model_of(day), (translate_plan(tour, day)[1] for tour in tours)
    least = tour_aims(model, best)
    for other in others:
        if not is_surely_worse(model, other, least) and (aims := tour_aims(model, other)) < least:
            best, least = other, aims
    tour, logbook = written_plan(best, day), tools.Logbook()
    logbook.header, logbook.workers = like.logbook.header, Counter()
    return Result(
        day, tour, day.cost(tour), False, like.seed, like.algorithm, 0, 0, 0.0, "time_limit", logbook
    )


def _check_timed(problem: Any, what: str) -> None:
    if not isinstance(problem, TDTSP):
        raise InputError(f"only a TDTSP has {what}, not a {type(problem).__name__}")


def planned_tour(problem: TDTSP) -> list[Any]:
    """The routes of the earlier plan from where they now are, to time them or to put them into a population.

    Cancelled stops are passed over, and each new one goes in where it costs least.

    :returns: A tour of the problem.
    :raises InputError: Unless the problem is from `rest_of_day`.
    """
    if earlier_plan_of(problem) is None:
        raise InputError("this problem has no earlier plan: give it one with rest_of_day")
    return written_plan(standing_tour(problem), problem)


def time_blind_tour(problem: TDTSP, tour: Collection[Any], **options: Any) -> list[Any]:
    """The order that a planner would choose who knew only the mean travel times over this tour's span.

    Its search starts from `tour`, and keeps it on a tie. A short search may miss the planner's best order,
    so the difference in cost is an estimate, which can err either way. The options are those of `solve`.

    :returns: The stops in driving order.
    :raises InputError: If the problem is no `TDTSP`, the tour is not one of it, or `solve` raises it.
    """
    _check_timed(problem, "traffic to ignore")
    span = max((visit.departure - problem.start for visit in problem.schedule(tour).visits), default=0.0)
    initial = [tour, *listed_tours(options.pop("initial", None), problem)]
    with clashes_muted():
        return solve(without_traffic(problem, span), initial=initial, **options).tour
