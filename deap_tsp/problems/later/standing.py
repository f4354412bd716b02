"""An earlier plan as it stands: its routes without the cancelled stops, and with the new ones fitted in."""

import graphlib

import numpy as np

from deap_tsp.arrays import Floats, Ints
from deap_tsp.compiler.jit import at, light_kernel, wide
from deap_tsp.problems.base import Problem, once_per_problem
from deap_tsp.problems.data import DayData
from deap_tsp.problems.driving.aims import AIMS, LEFT_OUT, OBJECTIVE, aims
from deap_tsp.problems.driving.departure import route_totals
from deap_tsp.problems.driving.loads import is_delivery, starts_empty
from deap_tsp.problems.driving.step import is_barred, tour_work
from deap_tsp.problems.fleet.alone import fetch_groups
from deap_tsp.problems.fleet.routes import tour_of
from deap_tsp.problems.kinds import MAKESPAN, Fleet
from deap_tsp.problems.orders import InRoute
from deap_tsp.problems.tours import DEPOT

Place = tuple[int, int]  # the genes that stay before a stop, and the reloads that come in with it
_NOWHERE = 2**30  # as a position
_MOST_PLACES = 40  # that are tried in one route
_MOST_STEPS = 5_000_000  # in all; after those, a stop is tried only at the routes' ends


@light_kernel(lambda model, vehicle, route, stop, places, *_: len(places) * tour_work(model, route))
def _price_places(
    model: Fleet, vehicle: int, route: Ints, stop: int, places: Ints, scratch: Ints, prices: Floats
) -> None:
    """Write the route's aims with the stop at each place. At one behind its end, it has no such stop."""
    longer, position = scratch[0], scratch[1]
    for row in range(len(places)):
        count, position[:] = 0, _NOWHERE
        for index in range(len(route)):
            if index == places[row, 0]:
                longer[count], longer[count + places[row, 1]] = model.genes.stops, stop
                count += 1 + wide(places[row, 1])
            longer[count], count = route[index], count + 1
        for index in range(count - 1):
            position[at(longer[index])] = index
        found = aims(model, route_totals(model, vehicle, InRoute(position, 0), longer[:count]))
        for aim in range(AIMS):
            prices[row, aim] = found[aim]


def standing_tour(problem: Problem) -> Ints:
    """The day's earlier plan as a tour. It is kept, since fitting in the new stops can take seconds."""
    return _standing_tour(problem).copy()


@once_per_problem
def _standing_tour(data: DayData) -> Ints:
    """A stop that the plan left out stays out, unless it is now required."""
    model, plan, names = data.fleet, data.day.plan, [str(each.name) for each in data.day.vehicles]
    assert plan
    reload, last = model.genes.stops, model.constraints.end
    routes = []
    for vehicle, name in enumerate(names):
        genes = [
            reload if each.reload else int(each.stop or 0) + data.shift for each in plan.ahead.get(name, ())
        ]
        routes.append(_with_due_reloads(model, vehicle, [gene for gene in genes if gene != last]))
    routes[0] += [last] * (last > DEPOT)
    priority, served = model.stops.priority[:reload], {gene for route in routes for gene in route}
    wanted = {*(stop + data.shift for stop in plan.change.new), *np.flatnonzero(priority == np.inf).tolist()}
    earlier = model.constraints.earlier_stops()
    fitting = _Fitting(data, routes)
    for stop in dict.fromkeys([*graphlib.TopologicalSorter(earlier).static_order(), *sorted(wanted)]):
        if stop in wanted and stop not in served and stop != DEPOT:
            fitting.fit_in(stop, may_stay_out=priority[stop] < np.inf)
    served = {gene for route in routes for gene in route}
    halves = {stop for group in fetch_groups(model) if not served.issuperset(group) for stop in group}
    return tour_of(
        model, [np.array([gene for gene in route if gene not in halves], np.int32) for route in routes]
    )


def _with_due_reloads(model: Fleet, vehicle: int, genes: list[int]) -> list[int]:
    """Keep the reloads that lead to a stop and that the vehicle may make. Add a first one if it needs it."""
    route: list[int] = []
    reload, calls, is_empty = model.genes.stops, 0, starts_empty(model, vehicle)
    most_calls, is_due = model.vehicles.most_reloads[vehicle], False
    for gene in genes:
        if gene == reload:
            is_due = bool(route) or is_empty
            continue
        if (is_due or (is_empty and is_delivery(model, gene))) and calls < most_calls:
            route.append(reload)
            calls, is_empty = calls + 1, False
        route.append(gene)
        is_due = False
    return route


class _Fitting:
    """Stops go into the routes one by one, each where it adds least to the aims."""

    def __init__(self, data: DayData, routes: list[list[int]]) -> None:
        model = data.fleet
        # The best departure for every place would take longer than a search.
        self._model = model._replace(vehicles=model.vehicles._replace(latest=model.vehicles.earliest))
        self._data, self._routes, self._steps = data, routes, 0
        self._scratch = np.zeros((2, len(model.service) + 4), np.int32)

    def fit_in(self, stop: int, *, may_stay_out: bool) -> None:
        model, vehicles = self._model, range(len(self._routes))
        able = [vehicle for vehicle in vehicles if not is_barred(model, vehicle, stop)] or vehicles
        priced = {vehicle: self._priced(vehicle, stop) for vehicle in able}
        makespan = max(prices[0, OBJECTIVE] for _, prices in priced.values())
        choices = []
        for vehicle, (places, prices) in priced.items():
            added = (prices[1:] - prices[0]).round(6)
            if model.objective == MAKESPAN:
                added[:, OBJECTIVE] = np.maximum(prices[1:, OBJECTIVE], makespan)
            choices += [(aims, vehicle, place) for aims, place in zip(added.tolist(), places, strict=True)]
        added, vehicle, (before, reloads) = min(choices)
        if not (may_stay_out and added[:LEFT_OUT] > [0.0] * LEFT_OUT):
            self._routes[vehicle][before:before] = [model.genes.stops] * reloads + [stop]

    def _priced(self, vehicle: int, stop: int) -> tuple[list[Place], Floats]:
        """The places to try, and the route's aims: first as it is, and then with the stop at each."""
        route = np.array([DEPOT, *self._routes[vehicle], DEPOT], np.int32)
        places = self._places(vehicle, stop)
        listed = np.array([(len(route), 0), *((before + 1, reloads) for before, reloads in places)], np.int32)
        prices, self._steps = np.empty((len(listed), AIMS)), self._steps + len(listed) * len(route)
        _price_places(self._model, vehicle, route, stop, listed, self._scratch, prices)
        return places, prices

    def _places(self, vehicle: int, stop: int) -> list[Place]:
        model, route, reload = self._model, self._routes[vehicle], self._model.genes.stops
        end = len(route) - (model.constraints.end > DEPOT and vehicle == 0)
        gaps = np.arange(end if self._steps < _MOST_STEPS else 0)
        if len(gaps) > _MOST_PLACES:
            nearest = self._data.trips_from(stop, 0)[route[:end]].argsort(kind="stable")[: _MOST_PLACES // 2]
            gaps = np.union1d(nearest, nearest + 1)
        is_empty, calls = bool(starts_empty(model, vehicle)), route.count(reload)
        loaded = 0  # the first place at which the stop's goods are on board
        if is_empty and is_delivery(model, stop):
            loaded = route.index(reload) + 1 if calls else len(route) + 1
        may_call = calls < model.vehicles.most_reloads[vehicle] and (not calls or self._has_spare_reload())
        places = []
        for before in sorted({*gaps.tolist(), end}):
            is_at_depot = route[before - 1] == reload if before else not is_empty
            places += [(before, 0)] * (before >= loaded) + [(before, 1)] * bool(may_call and not is_at_depot)
        return places

    def _has_spare_reload(self) -> bool:
        genes = self._model.genes
        return sum(route.count(genes.stops) for route in self._routes) < genes.reloads
