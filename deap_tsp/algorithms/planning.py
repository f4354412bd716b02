"""Questions that take more than one search: when to leave, and what knowing the traffic is worth."""

import os
from collections.abc import Collection, Iterable
from typing import Any

from deap_tsp.algorithms.clashes import clashes_muted, warn_of_clashes
from deap_tsp.algorithms.solver import solve
from deap_tsp.compiler.clock import search_clock
from deap_tsp.errors import InputError
from deap_tsp.evolution.result import Result
from deap_tsp.files import FilePath
from deap_tsp.problems.base import aims_of, listed_tours
from deap_tsp.problems.timed import TDTSP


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

    :returns: The best result, whose ``problem.start`` tells when to leave, and all of them in order.
        The best is so by the :ref:`aims <aims>`, and of several the first.
    :raises InputError: If the problem is no `TDTSP`, there is no start time, or `solve` raises it.
    """
    _check_timed(problem, "a start to choose")
    days, began = [problem.with_start(start) for start in starts], search_clock()
    if not days:
        raise InputError("starts is empty: give at least one start time")
    warn_of_clashes(min(days, key=lambda day: day.start), stacklevel=3)
    results: list[Result] = []
    initial = listed_tours(options.pop("initial", None), problem)
    for day in days:
        left = None if time_limit is None else max(0.0, began + time_limit - search_clock())
        share = None if left is None else left / (len(days) - len(results))
        file = None if checkpoint is None else f"{os.fspath(checkpoint)}.{len(results)}"
        # A good order for one start time is a good beginning for the next.
        tours = [*(result.tour for result in results[-3:]), *initial]
        try:
            with clashes_muted():
                results.append(solve(day, time_limit=share, initial=tours, checkpoint=file, **options))
        except BaseException as error:
            if found := [*results, *filter(None, [getattr(error, "result", None)])]:
                error.result = min(found, key=_aims)  # type: ignore[attr-defined]
            raise
        options["seed"] = results[0].seed
    return min(results, key=_aims), results


def _check_timed(problem: Any, what: str) -> None:
    if not isinstance(problem, TDTSP):
        raise InputError(f"only a TDTSP has {what}, not a {type(problem).__name__}")


def _aims(result: Result) -> tuple[float, ...]:
    return aims_of(result.problem, result.tour)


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
        return solve(problem._without_traffic(span), initial=initial, **options).tour
