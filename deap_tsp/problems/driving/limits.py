"""What a whole route owes to its vehicle's limits, and what it costs."""

from deap_tsp.compiler.jit import at, inlined
from deap_tsp.problems.driving.loads import excess
from deap_tsp.problems.driving.state import State, Totals, Usage, faulted, retimed
from deap_tsp.problems.driving.step import GRACE
from deap_tsp.problems.kinds import Fleet
from deap_tsp.problems.rules.vehicles import HOUR, KM


@inlined
def _beyond(limit: float, time: float) -> float:
    return time - limit if time > limit + GRACE else 0.0


@inlined
def usage_excesses(model: Fleet, vehicle: int, usage: Usage) -> tuple[float, float, float]:
    """The stops, km and driving hours too many, which count as overload."""
    vehicles = model.vehicles
    return (
        excess(vehicles.max_stops[at(vehicle)], usage.stops),
        excess(vehicles.max_metres[at(vehicle)], usage.metres) / KM,
        _beyond(vehicles.max_driving[at(vehicle)], usage.driving) / HOUR,
    )


@inlined
def excess_duration(model: Fleet, vehicle: int, duration: float) -> float:
    """It counts as lateness."""
    return _beyond(model.vehicles.max_duration[at(vehicle)], duration)


@inlined
def with_limits(model: Fleet, vehicle: int, state: State, duration: float) -> State:
    """With the faults of a route that is over in that state."""
    if not model.features.has_limits:
        return state
    stops, km, hours = usage_excesses(model, vehicle, state.usage)
    overlong = retimed(state, state.clock, excess_duration(model, vehicle, duration))
    return faulted(overlong, 0.0, stops + km + hours)


@inlined
def expense_of(model: Fleet, vehicle: int, duration: float, travel: float) -> float:
    """It is 0 unless it is the objective."""
    vehicles = model.vehicles
    running = vehicles.travel_cost[at(vehicle)] * travel + vehicles.time_cost[at(vehicle)] * duration
    return vehicles.fixed_cost[at(vehicle)] + running


@inlined
def totals_of(model: Fleet, vehicle: int, finished: State, duration: float) -> Totals:
    expense = expense_of(model, vehicle, duration, finished.travel)
    makespan = finished.clock - model.start
    return Totals(finished.violations, 0.0, finished.missed, duration, finished.travel, makespan, expense)
