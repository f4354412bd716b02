"""How annealing goes about each kind of day: its temperatures, its epochs and its children."""

from typing import NamedTuple

from deap_tsp.operators.routes.children import Variation
from deap_tsp.operators.routes.route_data import RouteData
from deap_tsp.operators.routes.solution.weights import has_one_fixed_start
from deap_tsp.problems.driving.aims import LEFT_OUT, MISSED, Aims
from deap_tsp.problems.driving.promises import has_promises
from deap_tsp.problems.kinds import DURATION, MAKESPAN


class Epochs(NamedTuple):
    children_per_stop: int  # at first
    per_doubling: int  # of that number
    fresh: int  # so many begin afresh,
    fresh_every: int  # and then one in so many
    child_progress: float  # the share of the cooling that a child skips
    patience: int = 16  # so many without a gain, and the search gives up
    resumed: int = 0  # so many in a row heat the best solution again, between two of the others


class Cooling(NamedTuple):
    hot: float  # in hops, as the energy prices them
    cold: float
    price_step: float  # the factor by which the prices of warp and overload move after a batch
    overloaded: float = 0.5  # the share of the walk that may be
    leniency: float = 0.0  # as in a `Setting`, when it is hot
    first_promise: float = 0.7  # as for `weights_for`


class AnnealingSchedule(NamedTuple):
    cooling: Cooling
    epochs: Epochs
    variation: Variation
    members: int = 10  # of the population


# Which stops to serve is settled early in an epoch, so a crowded day has many short ones, and crosses them.
# A walk that gets used to overloading drops its reloads, and then finds no time for them again.
_CROWDED = AnnealingSchedule(
    Cooling(10.0, 0.25, 1.2, overloaded=0.07),
    Epochs(40, 32, 8, 5, 0.4, patience=64),
    Variation(moved=0.2, opening=0.05),
)
# With windows it takes more heat to move a whole district to another hour.
_CROWDED_IN_WINDOWS = AnnealingSchedule(
    Cooling(40.0, 0.45, 1.4, overloaded=0.07),
    Epochs(40, 32, 6, 8, 0.35, patience=64),
    Variation(moved=0.11, opening=0.05, strings=3, longest=6),
)
# One route without reloads gains most from its descent.
_ONE_ROUTE = AnnealingSchedule(
    Cooling(2.0, 0.15, 1.2), Epochs(60, 8, 4, 3, 0.3), Variation(descended=1.0, longest=20)
)
_AGAINST_THE_CLOCK = Cooling(1.0, 0.005, 1.2)  # for such a route, where its duration far outweighs its travel
# Without windows, a long string is easy to put back in another way.
_ONE_FREE_ROUTE = AnnealingSchedule(
    Cooling(2.0, 0.1, 1.2),
    Epochs(30, 8, 4, 3, 0.3),
    Variation(kicked=0.3, descended=1.0, strings=3, longest=30),
)
# Where only the traffic orders its districts, more and cooler epochs try more of their orders.
_ONE_ROUTE_IN_TRAFFIC = AnnealingSchedule(
    Cooling(1.0, 0.1, 1.2), Epochs(8, 8, 4, 3, 0.3, patience=24), _ONE_FREE_ROUTE.variation
)
_ROOMY = AnnealingSchedule(
    Cooling(1.5, 0.03, 1.07), Epochs(300, 8, 4, 3, 0.3), Variation(moved=0.2, opening=0.05, refitted=0.1)
)
_IN_WINDOWS = AnnealingSchedule(
    Cooling(4.0, 0.07, 1.2),
    Epochs(25, 50, 10, 6, 0.3, patience=48),
    Variation(moved=0.1, opening=0.04, refitted=0.03, thrift=1.5),
    members=16,
)
_LARGE, _CHILDREN_PER_PAIR = 150, 2.5  # of stops
# A large fleet does better with many small changes. The length of its epochs is set by its size.
_LARGE_IN_WINDOWS = AnnealingSchedule(
    Cooling(4.0, 0.12, 1.1),
    Epochs(0, 8, 3, 4, 0.3),
    _IN_WINDOWS.variation._replace(moved=0.4, longest=7, spared=1.0),
)


def schedule_for(data: RouteData, is_crowded: bool) -> AnnealingSchedule:
    """:param is_crowded: Whether stops must be left out."""
    model = data.model
    if is_crowded:
        return _CROWDED_IN_WINDOWS if data.has_windows else _CROWDED
    if has_one_fixed_start(data) and not model.genes.reloads:
        if not data.has_windows:
            return _ONE_FREE_ROUTE if data.is_exact or len(data.ordering.side) else _ONE_ROUTE_IN_TRAFFIC
        without_windows = max(1 - len(model.constraints.windows) / model.genes.stops, 0.0)
        kicked = _ONE_FREE_ROUTE.variation.kicked * without_windows
        cooling = _AGAINST_THE_CLOCK if model.objective in (DURATION, MAKESPAN) else _ONE_ROUTE.cooling
        return _ONE_ROUTE._replace(cooling=cooling, variation=_ONE_ROUTE.variation._replace(kicked=kicked))
    if not data.has_windows and model.objective != MAKESPAN:
        return _ROOMY
    # The larger the day, the more it gains from one long epoch, and the less from crossing many.
    if len(data.stops) > _LARGE and len(model.vehicles.start) > 1:
        schedule, children = _LARGE_IN_WINDOWS, _CHILDREN_PER_PAIR * len(data.stops)
    else:
        schedule = _IN_WINDOWS
        children = schedule.epochs.children_per_stop * max(len(data.stops) / 100, 1) ** 1.3
    return schedule._replace(epochs=schedule.epochs._replace(children_per_stop=int(children)))


# With an earlier plan, most routes are good already. Two short epochs in three then seek out the faults and
# the promises that are missed, and the third shortens the routes.
_MENDING = AnnealingSchedule(
    Cooling(2.0, 0.1, 1.3, leniency=0.2, first_promise=20.0),
    Epochs(15, 12, 8, 4, 0.3, patience=24, resumed=5),
    Variation(moved=0.3, opening=0.04, longest=5, thrift=1.5, focused=0.8),
)
_SHORTENING = AnnealingSchedule(
    _MENDING.cooling._replace(leniency=0.0),
    _MENDING.epochs._replace(children_per_stop=30),
    _MENDING.variation._replace(focused=0.1),
)


def schedule_from_a_plan(data: RouteData, is_crowded: bool, epoch: float, best: Aims) -> AnnealingSchedule:
    if is_crowded or not has_promises(data.model):
        usual = schedule_for(data, is_crowded)
        return usual._replace(epochs=usual.epochs._replace(resumed=1))
    return _MENDING if (any(best[:LEFT_OUT]) or best[MISSED]) and epoch % 3 < 2 else _SHORTENING
