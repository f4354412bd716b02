"""Between a tour, which holds every gene, and its plan, which holds what is driven."""

from collections import Counter
from collections.abc import Sequence
from numbers import Integral
from typing import Any

import numpy as np

from deap_tsp.arrays import Ints
from deap_tsp.compiler.jit import at, inlined, subroutine
from deap_tsp.errors import InputError
from deap_tsp.problems.models import Workday
from deap_tsp.problems.orders import cycle_of, stop_at
from deap_tsp.problems.rules.duties import Duties
from deap_tsp.problems.rules.step import fixed_end
from deap_tsp.problems.tours import DEPOT, plain_values


@inlined
def is_at_depot(duties: Duties, gene: int) -> bool:
    return gene == DEPOT or gene >= duties.stops


@subroutine
def write_plan_of(model: Workday, tour: Ints, plan: Ints) -> int:
    """Write the genes that are driven, with the depot at both ends, and count them.

    Behind the end marker, only required stops are. A reload counts only between two stops.
    """
    duties, cycle, count, is_over = model.duties, cycle_of(tour, fixed_end(model)), 1, False
    plan[0] = DEPOT
    for rank in range(1, len(tour)):
        gene = stop_at(cycle, rank)
        is_over |= gene == duties.stops + duties.reloads
        is_idle = gene >= duties.stops and is_at_depot(duties, plan[at(count - 1)])
        if duties.priority[at(gene)] == np.inf or not (is_over or is_idle):
            plan[at(count)], count = gene, count + 1
    if plan[at(count - 1)] >= duties.stops:
        count -= 1
    plan[at(count)] = DEPOT
    return count + 1


@subroutine
def write_tour_of(duties: Duties, plan: Ints, tour: Ints, is_driven: Ints) -> None:
    """The way back, from a plan without its return. The reloads that it does not use follow the depot."""
    is_driven[:] = 0
    for gene in plan:
        is_driven[at(gene)] = 1
    tour[0], count = DEPOT, 1
    for gene in range(duties.stops, duties.stops + duties.reloads):
        if not is_driven[gene]:
            tour[count], count = gene, count + 1
    for index in range(1, len(plan)):
        tour[count], count = plan[index], count + 1
    if count < len(tour):
        tour[count], count = duties.stops + duties.reloads, count + 1
    for gene in range(1, duties.stops):
        if not is_driven[gene]:
            tour[count], count = gene, count + 1


def as_stops(given: Any, size: int) -> list[int] | None:
    """Its entries, if each is the number of a stop."""
    try:
        stops = list(plain_values(given))
    except TypeError:
        return None
    return stops if all(isinstance(stop, Integral) and 0 <= int(stop) < size for stop in stops) else None


def tour_for(duties: Duties, stops: list[int], labels: Sequence[str]) -> Ints:
    """The tour of a user's plan, which has the depot first and at each reload."""
    for stop, times in Counter(stops).items():
        if times > 1 and stop != DEPOT:
            raise InputError(f"the plan holds {labels[stop]} more than once")
    for stop in sorted(set(range(duties.stops)) - set(stops)):
        if duties.priority[stop] == np.inf:
            raise InputError(f"the plan leaves out {labels[stop]}, which is required")
    last = max(index for index, stop in enumerate(stops) if stop or not index)
    plan = np.array(
        [stop for index, stop in enumerate(stops[: last + 1]) if stop or not index or stops[index - 1]],
        np.int32,
    )
    reloads = np.flatnonzero(plan == DEPOT)[1:]
    if len(reloads) > duties.reloads:
        limit = f"room for {duties.reloads}" if duties.reloads else "none"
        raise InputError(
            f"the plan goes back to {labels[DEPOT]} for {len(reloads)} reloads, but the day has {limit}"
        )
    plan[reloads] = duties.stops + np.arange(len(reloads))
    tour, is_driven = np.empty((2, len(duties.priority)), np.int32)
    write_tour_of(duties, plan, tour, is_driven)
    return tour
