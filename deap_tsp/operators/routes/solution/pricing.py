"""What a solution costs: as its summaries estimate it, and by the real step, which has the last word."""

import numpy as np

from deap_tsp.arrays import Ints
from deap_tsp.compiler.jit import at, stack_ints, subroutine, wide
from deap_tsp.operators.routes.route_data import (
    RouteData,
    for_fleets,
    for_rich_days,
    setup_after,
    trip,
    window_delay,
    window_for,
)
from deap_tsp.operators.routes.solution.arrays import NOBODY, Record, Solution, breaks_of, is_idle, node_at
from deap_tsp.operators.routes.solution.breaks import merge_breaks, slot_of, unmerge_breaks
from deap_tsp.operators.routes.solution.editing import add_up, approach, head_at
from deap_tsp.operators.routes.solution.promises import (
    missed_at,
    missed_between,
    missed_onward,
    weighs_promises,
)
from deap_tsp.operators.routes.solution.segments import (
    Finish,
    extended,
    joined,
    outdate,
    tail_of,
    time_of_day,
    time_price,
    update_tails,
    warp_price,
    whole_finish,
    without_waiting,
)
from deap_tsp.operators.routes.solution.usage import correct_usage
from deap_tsp.operators.routes.solution.weights import (
    AnyWeights,
    PenaltyWeights,
    fixed_price,
    longest_day,
    weights_of,
)
from deap_tsp.problems.driving.breaks import NO_BREAK, advance, first_break, first_taken, slots_width
from deap_tsp.problems.driving.departure import NO_DEPARTURE, best_departure, is_flexible
from deap_tsp.problems.driving.limits import excess_duration, expense_of
from deap_tsp.problems.driving.state import State, Totals, Violations, on_time, retimed
from deap_tsp.problems.driving.step import GRACE, must_rest, rest, site_left
from deap_tsp.problems.tours import DEPOT
from deap_tsp.problems.travel.clock import is_steady

_CORNERS = 4.0  # on either side of a route's present departure


@subroutine
def price_detour(
    data: RouteData,
    solution: Solution,
    weights: AnyWeights,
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
    worst = missed = 0.0
    if last > first + 1:
        passed = solution.visits[at(node_at(solution, vehicle, first + 1))]
        travel, busy, stays = travel - passed["travel"], busy - passed["leg"], -passed["stay"]
        missed = -missed_between(data, solution, vehicle, (first + 1, last), head.clock + visit["leg"])
    for gene in by:
        if gene != NOBODY:
            here, time, leg, span = approach(data, solution, vehicle, head, here, gene)
            missed += missed_at(data, gene, head.clock + time, span[0])
            head, travel, busy = extended(head, time, span), travel + leg, busy + time
            stays, worst = stays + span[2], max(worst, leg)
    onward = node_at(solution, vehicle, last)
    time, leg = trip(
        data, vehicle, here, solution.visits[at(onward)]["place"], time_of_day(solution, vehicle, head)
    )
    finish = without_waiting(data, vehicle, busy + stays + time)
    if data.is_timed:
        finish = joined(head, time, tail_of(solution, onward))
    price = weights.travel * (travel + leg) + weights.stay * stays + time_price(weights, finish)
    if weighs_promises(data):
        price += weights.promise * (missed + missed_onward(data, solution, vehicle, last, head.clock + time))
    fault = np.inf if max(worst, leg) >= data.no_road else warp_price(weights, finish, present)
    return price - time_price(weights, present), fault


@for_rich_days(lambda data, vehicle, duration, is_driven: 0.0)
def _overlong(data: RouteData, vehicle: int, duration: float, is_driven: bool) -> float:
    """The warp for hours too many, as far as the step or the summaries do not hold it."""
    is_counted = is_driven or longest_day(data, vehicle) < np.inf
    return excess_duration(data.model, vehicle, duration) if is_counted else 0.0


@subroutine
def estimate(data: RouteData, solution: Solution, vehicle: int) -> None:
    """Set the route's times and faults from its summaries. A missing road stays part of the travel."""
    route = solution.routes[at(vehicle)]
    route["end"], route["duration"], route["warp"] = whole_finish(data, solution, vehicle)
    route["warp"] += _overlong(data, vehicle, route["duration"], False)
    route["missed"] = missed_between(
        data, solution, vehicle, (0, route["last"]), data.model.vehicles.earliest[at(vehicle)]
    )
    route["missing_roads"] = np.floor(route["travel"] / data.no_road) if route["travel"] > 0 else 0.0


@for_fleets(lambda data, solution, vehicle, is_thorough: (0.0, 0.0))
def _likely_departures(
    data: RouteData, solution: Solution, vehicle: int, is_thorough: bool
) -> tuple[float, float]:
    """A range round the present departure, since the search passes a corner for each trip in each band."""
    vehicles, route = data.model.vehicles, solution.routes[at(vehicle)]
    earliest, latest = vehicles.earliest[at(vehicle)], vehicles.latest[at(vehicle)]
    if is_thorough or latest == earliest or is_steady(data.model.travel):
        return earliest, latest
    update_tails(solution, vehicle, 0)
    whole = tail_of(solution, node_at(solution, vehicle, 0))
    centre = min(max(route["departure"], whole.earliest, earliest), whole.latest, latest)
    reach = _CORNERS / (data.model.travel.bands_per_unit * route["last"])
    return max(centre - reach, earliest), max(min(centre + reach, latest), earliest)


@for_fleets(lambda data, vehicle, genes, slots, likely: data.model.start)
def _departure(data: RouteData, vehicle: int, genes: Ints, slots: Ints, likely: tuple[float, float]) -> float:
    model, found, earliest = data.model, NO_DEPARTURE, data.model.vehicles.earliest[at(vehicle)]
    if is_flexible(model, vehicle):
        found = best_departure(model, vehicle, genes, slots, likely, found)
        if (found.lateness or found.missed) and likely[0] > earliest:
            found = best_departure(model, vehicle, genes, slots, (earliest, likely[0]), found)
    return found.time if found.time < np.inf else earliest


@for_fleets(lambda data, vehicle, which, state: (state, 0.0))
def _rested(data: RouteData, vehicle: int, which: int, state: State) -> tuple[State, float]:
    state, timing = rest(data.model, vehicle, which, state)
    return retimed(state, state.clock - timing.late, 0.0), timing.late


@subroutine
def retime(data: RouteData, solution: Solution, vehicle: int, is_thorough: bool) -> None:
    """Drive the route by the real step, warping, and bring its visits into line.

    :param is_thorough: Whether a flexible start is sought through the whole shift.
    """
    model, route = data.model, solution.routes[at(vehicle)]
    if is_idle(data, solution, vehicle):
        route["end"] = route["duration"] = route["warp"] = route["missed"] = route["missing_roads"] = 0.0
        return
    likely = _likely_departures(data, solution, vehicle, is_thorough)
    last, slots = route["last"], stack_ints(slots_width(model))
    unmerge_breaks(data, solution, vehicle, False)
    for which in range(len(slots)):
        slots[which] = slot_of(solution, vehicle, which)
    genes = solution.order[at(vehicle), : last + 1]
    start, end, genes[0], genes[last] = genes[0], genes[last], DEPOT, DEPOT
    route["departure"] = _departure(data, vehicle, genes, slots, likely)
    state, turned_back, which = on_time(route["departure"]), 0.0, first_taken(slots)
    which = which if slots[at(which)] != NO_BREAK else first_break(model, vehicle, route["departure"])
    visit = solution.visits[at(start)]
    for half in range(2 * last + 2):
        # At the end come the breaks that are overdue.
        while which < breaks_of(data, vehicle) and (
            half == slots[at(which)]
            or (half > 2 * last and must_rest(model, vehicle, which, route["departure"], state.clock))
        ):
            state, late = _rested(data, vehicle, which, state)
            turned_back, which = turned_back + late, which + 1
        if half > 2 * last:
            break
        before, gene = state, wide(genes[at(half >> 1)])
        state, timing = advance(model, vehicle, None, genes, state, half)
        left, visit = visit, solution.visits[at(gene if half > 1 else wide(start))]
        if half & 1:
            is_missing = state.violations.missing_roads > before.violations.missing_roads
            visit["leg"] = state.clock - before.clock
            visit["travel"] = data.no_road if is_missing else state.travel - before.travel
        elif gene != DEPOT:
            delay = window_delay(data, left["place"], visit["place"])
            left["leg"] += setup_after(data, left["place"], visit["place"])
            site = site_left(model, vehicle, gene)
            visit["opens"], visit["closes"] = window_for(data, site, timing.arrival + delay, delay)
            state, turned_back = retimed(state, state.clock - timing.late, 0.0), turned_back + timing.late
    genes[0], genes[last] = start, end
    merge_breaks(data, solution, vehicle)
    correct_usage(data, solution, vehicle, state.usage)
    outdate(solution, vehicle, 0, 1)
    add_up(data, solution, vehicle)
    route["end"] = state.clock + turned_back
    route["duration"] = state.clock + turned_back - route["departure"]
    route["warp"] = state.violations.lateness + _overlong(data, vehicle, route["duration"], True)
    route["missing_roads"], route["missed"] = state.violations.missing_roads, state.missed


@for_rich_days(lambda data, weights, vehicle, route: (0.0, 0.0))
def _own_costs(data: RouteData, weights: PenaltyWeights, vehicle: int, route: Record) -> tuple[float, float]:
    """A route's expense, and what its vehicle's costs add to its energy."""
    own = weights_of(data, weights, vehicle)
    on_roads = route["travel"] - route["missing_roads"] * data.no_road
    dearer = (own.travel - weights.travel) * on_roads + (own.duration - weights.duration) * route["duration"]
    return expense_of(data.model, vehicle, route["duration"], on_roads), dearer + fixed_price(own)


@for_rich_days(lambda data, overload: overload)
def _unweighed(data: RouteData, overload: float) -> float:
    """The overload for the aims, which must be no more than the evaluator counts."""
    return min(overload, GRACE)


@subroutine
def totals_and_energy(data: RouteData, solution: Solution, weights: PenaltyWeights) -> tuple[Totals, float]:
    """As the routes were last estimated or retimed. The lateness is the warp, which is no more."""
    missing_roads = overload = warp = duration = travel = stays = overrun = end = expense = own = 0.0
    missed = 0.0
    for vehicle in range(len(solution.routes)):
        route = solution.routes[vehicle]
        if not is_idle(data, solution, vehicle):
            missed += route["missed"] if weighs_promises(data) else 0.0
            missing_roads, warp = missing_roads + route["missing_roads"], warp + route["warp"]
            overload, duration = overload + route["overload"], duration + route["duration"]
            travel, stays = travel + route["travel"], stays + route["stays"]
            overrun, end = overrun + max(route["end"] - weights.target, 0.0), max(end, route["end"])
            costs = _own_costs(data, weights, vehicle, route)
            expense, own = expense + costs[0], own + costs[1]
    left_out = solution.tally[0]["left_out"]
    energy = (
        weights.travel * travel
        + weights.duration * duration
        + weights.stay * stays
        + weights.overrun * overrun
    )
    energy += weights.warp * warp + weights.overload * overload + own + weights.promise * missed
    energy += weights.priority * (left_out + weights.bonus * solution.tally[0]["absent"])
    faults = Violations(missing_roads, 0.0, _unweighed(data, overload), warp)
    on_roads = travel - missing_roads * data.no_road
    makespan = max(end - data.model.start, 0.0)
    return Totals(faults, left_out, missed, duration, on_roads, makespan, expense), energy
