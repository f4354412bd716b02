"""Exact search as a round, and what it has proven afterwards."""

from dataclasses import dataclass
from typing import cast

import numpy as np

from deap_tsp.arrays import Ints
from deap_tsp.evolution.islands import Island
from deap_tsp.evolution.population import priced
from deap_tsp.problems.base import AnyProblem, Problem, data_of, is_fleet, model_of
from deap_tsp.problems.data import DayData, ProblemData
from deap_tsp.problems.driving.aims import has_tie_break
from deap_tsp.problems.fleet.routes import tour_of, used_first
from deap_tsp.problems.kinds import DURATION
from deap_tsp.problems.pricing import is_feasible_tour, tour_aims
from deap_tsp.problems.travel.clock import is_fifo
from deap_tsp.runtime.stop_flag import StopFlag
from deap_tsp.searches.exact.held_karp import shortest_day
from deap_tsp.searches.exact.sets import stops_to_serve

# The table of 22 stops takes 350 MB, and doubles with each further stop.
LARGEST_EXACT = 22
LARGEST_INSTANT = 16  # takes under 50 ms
LARGEST_ENUMERATED = 10  # branch and bound always ends, if the tour is the route
LARGEST_WITH_CHOICES, LARGEST_SHARED = 16, 13  # with a break, loads or the like; and among several vehicles
_STEPS, _STEPS_WITH_CHOICES = 2_000_000, 30_000_000  # the first are more than all orders of 10 stops take
_STEPS_PER_SECOND = 2_000_000

# The memory of a memetic search that has yet to begin. It shows that both exact searches have run.
_HANDED_ON = np.array([0, 0, 0, 0, np.inf, 0])


def _duration_decides(problem: AnyProblem) -> bool:
    """Whether Held and Karp's tour, if there is one, is the best in every aim."""
    data = data_of(problem)
    return not is_fleet(data) and (data.size <= 2 or (is_fifo(data.model) and not has_tie_break(data.model)))


@dataclass(frozen=True)
class ExactSearch:
    """Its first round finds the optimum. Where it cannot prove every aim, the memetic search goes on."""

    data: ProblemData
    compiled = True

    def evolve(self, island: Island, seed: int, stop_flag: StopFlag) -> Island:
        data, model, stopping = self.data, self.data.model, stop_flag.raised
        if len(island.memory):
            from deap_tsp.searches.memetic.search import MemeticSearch

            return MemeticSearch(data).evolve(island, seed, stop_flag)
        tour = np.arange(data.size, dtype=np.int32)
        is_feasible = not is_fleet(data) and shortest_day(model, tour, stopping)
        if stopping[0] and not (is_feasible or is_fleet(data)):
            from deap_tsp.operators.tour.initialisers import initGreedy

            return island.succeeded_by(
                priced(model, initGreedy(list, cast(Problem, data)), len(tour)), evaluations=1
            )
        proven, memory = _duration_decides(data) and (is_feasible or data.size <= 2), np.empty(0)
        if not proven:
            day, memory = cast(DayData, data), _HANDED_ON
            proven = (
                _share(day, tour, stop_flag)
                if day.day.rules.vehicles
                else _prove(day, tour, is_feasible, stop_flag)
            )
        found = priced(model, tour, len(tour))
        return island.succeeded_by(found, memory=memory, settled=proven, final=proven, evaluations=1)


def _steps_with_choices(stop_flag: StopFlag) -> int:
    """Under a time limit, they leave time for the memetic search."""
    return int(min(_STEPS_WITH_CHOICES, _STEPS + _STEPS_PER_SECOND * stop_flag.seconds_left()))


def _prove(data: DayData, tour: Ints, is_shortest: bool, stop_flag: StopFlag) -> bool:
    """Improve one vehicle's tour until it is proven the best, or the work allowed is done.

    :param is_shortest: Whether Held and Karp found it.
    """
    from deap_tsp.searches.exact.bounds import bounds_for
    from deap_tsp.searches.exact.branching import best_route, walked_model
    from deap_tsp.searches.exact.feasible import ANY_FEASIBLE, feasible_bounds

    model, rival, stopping = data.fleet, tour_aims(data.timetable, tour), stop_flag.raised
    walked, everyone, steps = walked_model(data), 2 ** (stops_in(data) - 1) - 1, _STEPS
    if is_fleet(data):
        bounds, steps = feasible_bounds(data, 0, stopping), _steps_with_choices(stop_flag)
        route, _, steps = best_route(
            model, walked, bounds, everyone, min(rival, ANY_FEASIBLE), steps, stopping
        )
    if not is_fleet(data) or (route is None and rival > ANY_FEASIBLE and steps):
        duration = data.schedule(tour).cost if is_shortest else np.inf
        span = duration if data.objective == DURATION else np.inf
        bounds = bounds_for(data, 0, span, not is_shortest, stopping)
        if is_shortest and is_fifo(model):
            bounds = bounds._replace(finish=data.start + duration)
        steps = steps if is_fleet(data) else max(steps, bounds.travel.size)
        route, _, steps = best_route(model, walked, bounds, everyone, rival, steps, stopping)
    if route is not None:
        tour[:] = tour_of(model, [route])
    return steps > 0


def _share(data: DayData, tour: Ints, stop_flag: StopFlag) -> bool:
    from deap_tsp.searches.exact.hurried import hurried_routes
    from deap_tsp.searches.exact.sharing import Sharing

    routes, proven = Sharing(data, _steps_with_choices(stop_flag), stop_flag.raised).best_routes()
    tour[:] = tour_of(data.fleet, used_first(data.fleet, routes or hurried_routes(data)))
    return proven


def stops_in(data: ProblemData) -> int:
    """As the limits count them: those to serve, and one for a depot."""
    return len(stops_to_serve(data.model)) if is_fleet(data) else data.size


def without_outdated_proof(island: Island, problem: Problem) -> Island:
    """Release 0.1.0 ended with Held and Karp's tour on any day."""
    if island.final and not len(island.memory) and not _duration_decides(problem):
        return island._replace(final=False, settled=False)
    return island


def claims(problem: Problem, searched: Island, best: Island) -> tuple[bool, bool]:
    """Whether the best tour is proven optimal, and whether its duration is proven the least."""
    model = model_of(problem)
    if best.best_cost == np.inf or not is_feasible_tour(model, best.best_tour):
        return False, False
    is_shortest = searched.final or (len(searched.memory) > 0 and is_fifo(model) and not is_fleet(problem))
    return searched.final, is_shortest and getattr(model, "objective", DURATION) == DURATION
