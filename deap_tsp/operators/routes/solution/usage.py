"""A route's stops, km and driving hours, which count as overload beyond its vehicle's limits."""

from deap_tsp.compiler.jit import at, inlined
from deap_tsp.operators.routes.route_data import RouteData, for_rich_days, row_for
from deap_tsp.operators.routes.solution.arrays import Solution, is_idle, is_stop, last_of, node_at, place_at
from deap_tsp.operators.routes.trip_tables import look_up
from deap_tsp.problems.driving.limits import usage_excesses
from deap_tsp.problems.driving.state import Usage


@for_rich_days(lambda data: False)
def counts_usage(data: RouteData) -> bool:
    return len(data.rich.usage_weights) > 0


@inlined
def with_trip(data: RouteData, vehicle: int, usage: Usage, origin: int, place: int, sign: float) -> Usage:
    row, rich = row_for(data, vehicle, origin), data.rich
    metres = look_up(rich.metres, row, place) if len(rich.metres) else 0.0
    driving = look_up(rich.driving, row, place) if len(rich.driving) else 0.0
    return Usage(usage.stops, usage.metres + sign * metres, usage.driving + sign * driving)


@inlined
def with_detour(
    data: RouteData, solution: Solution, vehicle: int, usage: Usage, position: int, places: tuple[int, int]
) -> Usage:
    """By way of two places, which may be the same, behind that position."""
    here, there = place_at(solution, vehicle, position), place_at(solution, vehicle, position + 1)
    usage = with_trip(data, vehicle, usage, here, there, 0.0 if is_idle(data, solution, vehicle) else -1.0)
    usage = with_trip(data, vehicle, usage, here, places[0], 1.0)
    usage = with_trip(data, vehicle, usage, places[0], places[1], 1.0 if places[0] != places[1] else 0.0)
    return with_trip(data, vehicle, usage, places[1], there, 1.0)


@inlined
def usage_of(solution: Solution, vehicle: int, more_stops: int) -> Usage:
    route = solution.routes[at(vehicle)]
    return Usage(route["stops"] + more_stops, route["metres"], route["driving"])


@inlined
def overuse(data: RouteData, vehicle: int, usage: Usage) -> float:
    (stops, km, hours), weights = usage_excesses(data.model, vehicle, usage), data.rich.usage_weights
    return weights[0] * stops + weights[1] * km + weights[2] * hours


@inlined
def added_overuse(data: RouteData, solution: Solution, vehicle: int, usage: Usage) -> float:
    return overuse(data, vehicle, usage) - overuse(data, vehicle, usage_of(solution, vehicle, 0))


@for_rich_days(lambda data, solution, vehicle: 0.0)
def count_usage(data: RouteData, solution: Solution, vehicle: int) -> float:
    """Bring the route's usage up to date, and return the overload that it counts as."""
    route, stops = solution.routes[at(vehicle)], 0
    if not counts_usage(data):
        return 0.0
    if is_idle(data, solution, vehicle):
        route["metres_error"] = route["driving_error"] = 0.0
    usage = Usage(0.0, route["metres_error"], route["driving_error"])
    for position in range(0 if is_idle(data, solution, vehicle) else last_of(solution, vehicle)):
        here, there = place_at(solution, vehicle, position), place_at(solution, vehicle, position + 1)
        usage = with_trip(data, vehicle, usage, here, there, 1.0)
        stops += is_stop(data, node_at(solution, vehicle, position))
    route["stops"], route["metres"], route["driving"] = stops, usage.metres, usage.driving
    return overuse(data, vehicle, usage_of(solution, vehicle, 0))


@for_rich_days(lambda data, solution, vehicle, driven: None)
def correct_usage(data: RouteData, solution: Solution, vehicle: int, driven: Usage) -> None:
    """Note by how much the tables err from the usage that the real step has counted."""
    route = solution.routes[at(vehicle)]
    count_usage(data, solution, vehicle)
    route["metres_error"] += driven.metres - route["metres"] if len(data.rich.metres) else 0.0
    route["driving_error"] += driven.driving - route["driving"] if len(data.rich.driving) else 0.0
