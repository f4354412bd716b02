"""What a solution costs: as its summaries estimate it, and by the real step, which has the last word."""

import numpy as np

from deap_tsp.arrays import Ints
from deap_tsp.compiler.jit import at, stack_ints, subroutine, wide
from deap_tsp.operators.routes.route_data import RouteData, for_fleets, trip, window_for
from deap_tsp.operators.routes.solution.arrays import NOBODY, Solution, is_idle, node_at
from deap_tsp.operators.routes.solution.breaks import host_break, remove_break
from deap_tsp.operators.routes.solution.editing import add_up, approach, head_at
from deap_tsp.operators.routes.solution.segments import (
    Finish,
    extended,
    joined,
    outdate,
    tail_of,
    time_of_day,
    time_price,
    update_tails,
    whole_finish,
    without_waiting,
)
from deap_tsp.operators.routes.solution.weights import PenaltyWeights
from deap_tsp.problems.driving.breaks import NO_BREAK, advance
from deap_tsp.problems.driving.departure import NO_DEPARTURE, best_departure, is_flexible
from deap_tsp.problems.driving.state import State, Totals, Violations, on_time, retimed
from deap_tsp.problems.driving.step import must_rest, rest, site_left
from deap_tsp.problems.tours import DEPOT
from deap_tsp.problems.travel.clock import is_steady

_CORNERS = 4.0  # on either side of a route's present departure


@subroutine
def price_detour(
    data: RouteData,
    solution: Solution,
    weights: PenaltyWeights,
    vehicle: int,
    present: Finish,
    ends: tuple[int, int],
    by: tuple[int, int],
) -> tuple[float, float]:
    """Go by these genes between two positions. Give the price of its time and travel, and of its faults."""
    (first, last), visit = ends, solution.visits[at(node_at(solution, vehicle, ends[0]))]
    head, here = head_at(data, solution, vehicle, first), visit["place"]
    travel = -visit["travel"]
    busy = solution.routes[at(vehicle)]["busy"] - visit["leg"]
    stays = 0.0
    worst = 0.0
    if last > first + 1:
        passed = solution.visits[at(node_at(solution, vehicle, first + 1))]
        travel, busy, stays = travel - passed["travel"], busy - passed["leg"], -passed["stay"]
    for gene in by:
        if gene != NOBODY:
            here, time, leg, span = approach(data, solution, vehicle, head, here, gene)
            head, travel, busy = extended(head, time, span), travel + leg, busy + time
            stays, worst = stays + span[2], max(worst, leg)
    onward = node_at(solution, vehicle, last)
    time, leg = trip(data, here, solution.visits[at(onward)]["place"], time_of_day(solution, vehicle, head))
    finish = without_waiting(data, vehicle, busy + stays + time)
    if data.is_timed:
        finish = joined(head, time, tail_of(solution, onward))
    price = weights.travel * (travel + leg) + weights.stay * stays + time_price(weights, finish)
    fault = np.inf if max(worst, leg) >= data.no_road else weights.warp * (finish.warp - present.warp)
    return price - time_price(weights, present), fault


@subroutine
def estimate(data: RouteData, solution: Solution, vehicle: int) -> None:
    """By the summaries. A missing road stays part of the travel."""
    route = solution.routes[at(vehicle)]
    route["end"], route["duration"], route["warp"] = whole_finish(data, solution, vehicle)
    route["missing_roads"] = np.floor(route["travel"] / data.no_road) if route["travel"] > 0 else 0.0


@for_fleets(lambda data, solution, vehicle, is_thorough: (0.0, 0.0))
def _likely_departures(
    data: RouteData, solution: Solution, vehicle: int, is_thorough: bool
) -> tuple[float, float]:
    """Those near the present one. The search for the best passes a corner for each trip in each band."""
    vehicles, route = data.model.vehicles, solution.routes[at(vehicle)]
    earliest, latest = vehicles.earliest[at(vehicle)], vehicles.latest[at(vehicle)]
    if is_thorough or latest == earliest or is_steady(data.model.travel):
        return earliest, latest
    update_tails(solution, vehicle, 0)
    whole = tail_of(solution, node_at(solution, vehicle, 0))
    centre = min(max(route["departure"], whole.earliest, earliest), whole.latest, latest)
    reach = _CORNERS / (data.model.travel.bands_per_unit * route["last"])
    return max(centre - reach, earliest), max(min(centre + reach, latest), earliest)


@for_fleets(lambda data, vehicle, genes, slot, likely: data.model.start)
def _departure(data: RouteData, vehicle: int, genes: Ints, slot: int, likely: tuple[float, float]) -> float:
    model, found, earliest = data.model, NO_DEPARTURE, data.model.vehicles.earliest[at(vehicle)]
    if is_flexible(model, vehicle):
        slots = stack_ints(model.vehicles.break_closes.shape[1])
        slots[:] = NO_BREAK
        slots[0] = slot
        found = best_departure(model, vehicle, genes, slots, likely, found)
        if found.lateness and likely[0] > earliest:
            found = best_departure(model, vehicle, genes, slots, (earliest, likely[0]), found)
    return found.time if found.time < np.inf else earliest


@for_fleets(lambda data, vehicle, state: (state, 0.0))
def _rested(data: RouteData, vehicle: int, state: State) -> tuple[State, float]:
    state, timing = rest(data.model, vehicle, 0, state)
    return retimed(state, state.clock - timing.late, 0.0), timing.late


@subroutine
def retime(data: RouteData, solution: Solution, vehicle: int, is_thorough: bool) -> None:
    """Drive the route by the real step, warping, and bring its visits into line.

    :param is_thorough: Whether a flexible start is sought through the whole shift.
    """
    model, route = data.model, solution.routes[at(vehicle)]
    if is_idle(data, solution, vehicle):
        route["end"] = route["duration"] = route["warp"] = route["missing_roads"] = 0.0
        return
    likely = _likely_departures(data, solution, vehicle, is_thorough)
    host, last, slot = route["host"], route["last"], remove_break(data, solution, vehicle)
    genes = solution.order[at(vehicle), : last + 1]
    start, end, genes[0], genes[last] = genes[0], genes[last], DEPOT, DEPOT
    route["departure"] = _departure(data, vehicle, genes, slot, likely)
    state, turned_back = on_time(route["departure"]), 0.0
    for half in range(2 * last + 2):
        is_overdue = (
            half > 2 * last
            and slot == NO_BREAK
            and must_rest(model, vehicle, 0, route["departure"], state.clock)
        )
        if half == slot or is_overdue:
            state, late = _rested(data, vehicle, state)
            turned_back += late
        if half > 2 * last:
            break
        before, gene = state, wide(genes[at(half >> 1)])
        state, timing = advance(model, vehicle, None, genes, state, half)
        visit = solution.visits[at(gene if half > 1 else wide(start))]
        if half & 1:
            is_missing = state.violations.missing_roads > before.violations.missing_roads
            visit["leg"] = state.clock - before.clock
            visit["travel"] = data.no_road if is_missing else state.travel - before.travel
        elif gene != DEPOT:
            visit["opens"], visit["closes"] = window_for(
                data, site_left(model, vehicle, gene), timing.arrival
            )
            state, turned_back = retimed(state, state.clock - timing.late, 0.0), turned_back + timing.late
    genes[0], genes[last] = start, end
    host_break(data, solution, vehicle, host, route["side"])
    outdate(solution, vehicle, 0, 1)
    add_up(data, solution, vehicle)
    route["end"] = state.clock + turned_back
    route["duration"] = state.clock + turned_back - route["departure"]
    route["warp"], route["missing_roads"] = state.violations.lateness, state.violations.missing_roads


@subroutine
def totals_and_energy(data: RouteData, solution: Solution, weights: PenaltyWeights) -> tuple[Totals, float]:
    """As the routes were last estimated or retimed. The lateness is the warp, which is no more."""
    missing_roads = overload = warp = duration = travel = stays = overrun = end = 0.0
    for vehicle in range(len(solution.routes)):
        route = solution.routes[vehicle]
        if route["last"] > 1 or not data.model.genes.may_idle:
            missing_roads, warp = missing_roads + route["missing_roads"], warp + route["warp"]
            overload, duration = overload + route["overload"], duration + route["duration"]
            travel, stays = travel + route["travel"], stays + route["stays"]
            overrun, end = overrun + max(route["end"] - weights.target, 0.0), max(end, route["end"])
    left_out = solution.tally[0]["left_out"]
    energy = (
        weights.travel * travel
        + weights.duration * duration
        + weights.stay * stays
        + weights.overrun * overrun
    )
    energy += weights.warp * warp + weights.overload * overload + weights.priority * left_out
    faults, on_roads = Violations(missing_roads, 0.0, overload, warp), travel - missing_roads * data.no_road
    return Totals(faults, left_out, duration, on_roads, max(end - data.model.start, 0.0), 0.0), energy
