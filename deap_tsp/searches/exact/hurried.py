"""Routes for an exact search that is stopped before it has any. They need no kernel, so they come at once."""

import numpy as np

from deap_tsp.arrays import Ints
from deap_tsp.problems.data import DayData
from deap_tsp.problems.driving.step import is_barred
from deap_tsp.problems.kinds import MAKESPAN, NOWHERE
from deap_tsp.searches.exact.sets import stops_to_serve


def hurried_routes(data: DayData) -> list[Ints]:
    """Add one stop at a time to the end of a route, wherever that seems best by the times at the start."""
    model, vehicles = data.fleet, data.fleet.vehicles
    times = np.minimum(data.mean_times(0.0), model.penalties.infeasible)
    opens, closes = model.constraints.hulls()
    goods, earlier = np.maximum(model.stops.deliver, model.stops.collect), model.constraints.earlier_stops()
    routes: list[list[int]] = [[] for _ in vehicles.start]
    here, clock, load = vehicles.start.copy(), vehicles.earliest.copy(), np.zeros(vehicles.capacity.shape)

    def reloads(vehicle: int, stop: int) -> bool:
        is_full = (load[vehicle] + goods[stop] > vehicles.capacity[vehicle]).any()
        return vehicles.most_reloads[vehicle] > 1 and is_full

    def price(vehicle: int, stop: int) -> tuple[float, ...]:
        depot, way, on_board = vehicles.depot[vehicle], times[here[vehicle], stop], load[vehicle]
        if reloads(vehicle, stop):
            way, on_board = times[here[vehicle], depot] + vehicles.reload[vehicle] + times[depot, stop], 0.0
        begin, end = max(clock[vehicle] + way, opens[stop]), vehicles.end[vehicle]
        finish = begin + model.service[stop] + (0.0 if end == NOWHERE else times[stop, end])
        broken = len(set(earlier.get(stop, ())) - set(routes[vehicle])) + is_barred(model, vehicle, stop)
        overload = np.maximum(on_board + goods[stop] - vehicles.capacity[vehicle], 0.0).sum()
        lateness = max(begin - closes[stop], finish - vehicles.until[vehicle], 0.0)
        setting_off = 0.0 if routes[vehicle] else times[here[vehicle], stop]
        added = finish if model.objective == MAKESPAN else begin - clock[vehicle] + setting_off
        return broken, overload, lateness, added, begin

    waiting = stops_to_serve(model)[1:].tolist()
    while waiting:
        choices = ((price(each, stop), each, stop) for each in range(len(routes)) for stop in waiting)
        (*faults, _, begin), vehicle, stop = min(
            choices, key=lambda choice: (choice[0][0], closes[choice[2]], choice)
        )
        waiting.remove(stop)
        if model.stops.priority[stop] == np.inf or not (any(faults) or stop in model.stops.fetch_at):
            if routes[vehicle] and reloads(vehicle, stop):
                routes[vehicle].append(model.genes.stops)
                load[vehicle] = 0.0
            routes[vehicle].append(stop)
            here[vehicle], clock[vehicle] = stop, begin + model.service[stop]
            load[vehicle] += goods[stop]
    return [np.array(route, np.int32) for route in routes]
