"""Serving every stop that a feasible solution leaves out and still has room for."""

from typing import NamedTuple

import numpy as np

from deap_tsp.arrays import Flags, Floats, Ints
from deap_tsp.compiler.jit import at, by_reference, inlined, kernel, subroutine, wide
from deap_tsp.problems.driving.breaks import first_slot
from deap_tsp.problems.driving.departure import is_flexible, route_totals
from deap_tsp.problems.driving.loads import is_delivery, route_overload, starts_empty
from deap_tsp.problems.driving.state import STATE_ROWS, State, is_feasible, load_state, on_time, store_state
from deap_tsp.problems.driving.step import (
    attend,
    drive_and_attend,
    fixed_end,
    is_barred,
    is_reload,
    must_rest,
    open_day,
    reach,
    rest,
)
from deap_tsp.problems.fleet.routes import is_at_depot, routes_in, tour_of
from deap_tsp.problems.kinds import Fleet
from deap_tsp.problems.orders import InRoute
from deap_tsp.problems.tours import DEPOT, copy_into
from deap_tsp.problems.travel.clock import is_fifo

_MOST_STEPS = 5_000_000  # for the longer routes that must be driven in full
_LOADS_PER_STEP = 30  # in the same time
_ABSENT = -1


@by_reference
class _Route(NamedTuple):
    """One vehicle's, as it stands. The first two arrays are by gene, and the others by position."""

    vehicle: int
    is_served: Flags  # by any vehicle
    position: Ints
    genes: Ints  # with DEPOT at both ends
    longer: Ints  # the same with one more stop, or with a fetch and its delivery
    states: Floats  # on leaving, if the breaks are still to come
    rested: Floats  # the earliest departure after the first break; infinite if there is none on time
    too_late: Floats  # those two clocks on leaving the next position, where they have failed


@inlined
def _clock_if_on_time(state: State) -> float:
    return np.inf if state.violations.lateness else state.clock


@inlined
def _needs_a_break(model: Fleet, vehicle: int) -> bool:
    """Whether the vehicle has a break, and no flexible start that might avoid it."""
    return model.vehicles.breaks[vehicle] > 0 and not is_flexible(model, vehicle)


@subroutine
def _step_both_ways(
    model: Fleet, vehicle: int, state: State, rested: float, here: int, stop: int
) -> tuple[State, float]:
    """The step without the break, and the earliest departure with the break taken here or before."""
    arrived = reach(model, vehicle, None, state, here, stop)
    served = attend(model, vehicle, arrived, here, stop)[0]
    if rested < np.inf:
        rested = _clock_if_on_time(drive_and_attend(model, vehicle, None, on_time(rested), here, stop)[0])
    if _needs_a_break(model, vehicle) and stop != DEPOT:
        on_arrival = attend(model, vehicle, rest(model, vehicle, 0, arrived)[0], here, stop)[0]
        after_service = rest(model, vehicle, 0, served)[0]
        rested = min(rested, _clock_if_on_time(on_arrival), _clock_if_on_time(after_service))
    return served, rested


@subroutine
def _survey(model: Fleet, route: _Route, count: int) -> None:
    """Bring the route up to date with its first so many genes."""
    vehicle, opening = route.vehicle, on_time(model.vehicles.earliest[route.vehicle])
    state, rested = open_day(model, vehicle, opening)[0], np.inf
    if _needs_a_break(model, vehicle) and not first_slot(model, vehicle):
        on_arrival = open_day(model, vehicle, rest(model, vehicle, 0, opening)[0])[0]
        rested = min(_clock_if_on_time(on_arrival), _clock_if_on_time(rest(model, vehicle, 0, state)[0]))
    route.position[:] = _ABSENT
    for index in range(count - 1):
        here, stop = wide(route.genes[index]), wide(route.genes[index + 1])
        store_state(model, route.states, index, state)
        route.position[here], route.rested[index], route.is_served[here] = index, rested, True
        route.too_late[index, 0] = route.too_late[index, 1] = np.inf
        state, rested = _step_both_ways(model, vehicle, state, rested, here, stop)


@subroutine
def _could_fit(model: Fleet, route: _Route, count: int, first: int, detour: Ints) -> bool:
    """Whether the day can be on time with these genes behind that position.

    Leaving later is no better here, so a clock that has failed once rules out all later ones.
    """
    vehicle, state, rested = route.vehicle, load_state(model, route.states, first), route.rested[first]
    too_late, here = route.too_late[first], wide(route.genes[first])
    back, back_rested = state, rested  # on leaving the first stop after the detour
    for index in range(-len(detour), count - first - 1):
        stop = wide(detour[at(index + len(detour))] if index < 0 else route.genes[at(first + 1 + index)])
        state, rested = _step_both_ways(model, vehicle, state, rested, here, stop)
        here = stop
        if index == 0:
            back, back_rested = state, rested
            if state.clock >= too_late[0] and rested >= too_late[1]:
                return False
        misses_the_break = _needs_a_break(model, vehicle) and rested == np.inf
        is_due = must_rest(model, vehicle, 0, model.vehicles.earliest[vehicle], state.clock)
        is_late = state.violations.lateness > 0 or (misses_the_break and is_due)
        if index > 0 and is_late:
            too_late[0], too_late[1] = min(too_late[0], back.clock), min(too_late[1], back_rested)
        if is_late or not is_feasible(state.violations):
            return False
    return True


@inlined
def _first_position(model: Fleet, route: _Route, count: int, stop: int) -> int:
    """The first that the stop may follow: past the route's end, if one that it comes after is not in it."""
    rules, first = model.constraints, 0
    for pair in range(rules.first_precedence[stop], rules.first_precedence[stop + 1]):
        position = wide(route.position[rules.precedences[pair, 0]])
        first = max(first, count if position == _ABSENT else position)
    return first


@inlined
def _is_feasible(model: Fleet, route: _Route, count: int) -> bool:
    """Whether the longer route keeps the rules. `_first_position` has seen to its precedences."""
    order = InRoute(route.position, 0)
    faults = route_totals(model, route.vehicle, order, route.longer[:count]).violations
    return not (faults.missing_roads or faults.overload or faults.lateness)


@subroutine
def _keeps_the_loads(model: Fleet, vehicle: int, genes: Ints) -> bool:
    """Whether the loads fit, with a call at the depot before any delivery, and no more calls than allowed."""
    calls, is_empty = 0, starts_empty(model, vehicle)
    for gene in genes:
        calls += is_reload(model, gene)
        if is_empty and not calls and is_delivery(model, gene):
            return False
    return calls <= model.vehicles.most_reloads[vehicle] and not route_overload(model, vehicle, genes)


@inlined
def _only_receiver(model: Fleet, stop: int) -> int:
    """The one stop whose goods are fetched here, and nowhere else. DEPOT for none, and _ABSENT for more."""
    receiver = DEPOT
    for other in range(model.genes.stops):
        receiver = (_ABSENT if receiver else other) if model.stops.fetch_at[other] == stop else receiver
    return receiver


@subroutine
def _with_receiver(model: Fleet, route: _Route, count: int, stop: int, receiver: int) -> bool:
    """Move the receiver back through the longer route, which has its goods, until that is feasible."""
    longer, route.position[stop] = route.longer, 0
    lowest, route.position[stop] = _first_position(model, route, count, receiver), _ABSENT
    if lowest == count or is_barred(model, route.vehicle, receiver) or _only_receiver(model, receiver):
        return False
    position, longer[count] = count - 1, DEPOT
    while True:
        before, longer[position] = longer[position - 1], receiver
        is_allowed = not before or before != fixed_end(model)
        if is_allowed and _keeps_the_loads(model, route.vehicle, longer[: count + 1]):
            if _is_feasible(model, route, count + 1):
                return True
        if before == stop or before == route.genes[lowest]:
            return False
        longer[position], position = before, position - 1


@kernel
def _fill(model: Fleet, route: _Route, count: int, spare: int, stopping: Flags) -> tuple[int, int]:
    """Return the route's new number of genes, and the number of reloads that are still spare."""
    genes, longer, steps, reload = route.genes, route.longer, _MOST_STEPS, model.genes.stops
    stop, untried, may_reload = 0, model.genes.stops - 1, model.vehicles.reload[route.vehicle] < np.inf
    _survey(model, route, count)
    while untried:
        stop, untried = stop % (model.genes.stops - 1) + 1, untried - 1
        if route.is_served[stop] or not model.stops.priority[stop] or is_barred(model, route.vehicle, stop):
            continue
        last, receiver = count - (2 if fixed_end(model) else 1), _only_receiver(model, stop)
        # At each position: alone, or with a reload before it, behind it, or both.
        for choice in range(4 * _first_position(model, route, count, stop), 4 * last * (receiver != _ABSENT)):
            first, before, behind = choice >> 2, choice & 1, choice >> 1 & 1
            if stopping[0] or steps <= 0:
                return count, spare
            is_loaded = is_at_depot(model, genes[first]) and (first or not starts_empty(model, route.vehicle))
            if (
                before + behind > spare * may_reload
                or (before and is_loaded)
                or (behind and is_at_depot(model, genes[first + 1]))
            ):
                continue
            detour = longer[first + 1 : first + 2 + before + behind]
            detour[:] = reload
            detour[before] = stop
            if is_fifo(model) and not _could_fit(model, route, count, first, detour):
                continue
            copy_into(longer, genes[: first + 1])
            copy_into(longer[first + 1 + len(detour) :], genes[first + 1 : count])
            grown = count + len(detour)
            if receiver:
                steps, grown = steps - count * (count - first), grown + 1
                fits = _with_receiver(model, route, grown - 1, stop, receiver)
            else:
                fits = _keeps_the_loads(model, route.vehicle, longer[:grown])
                steps -= count if fits else 1 + count // _LOADS_PER_STEP
                fits = fits and _is_feasible(model, route, grown)
            if fits:
                count, spare, untried = grown, spare - before - behind, model.genes.stops - 1
                copy_into(genes, longer[:count])
                _survey(model, route, count)
                break
    return count, spare


def serve_all_that_fit(model: Fleet, tour: Ints, stopping: Flags) -> None:
    """Add stops to a feasible tour, in place, until none that it leaves out can be put in anywhere."""
    routes, size = routes_in(model, tour), len(tour) + 4
    is_served = np.isin(np.arange(size), np.concatenate(routes))
    spare = model.genes.reloads - int(is_served[model.genes.stops :].sum())
    position, genes, longer = np.zeros((3, size), np.int32)
    arrays = (
        is_served,
        position,
        genes,
        longer,
        np.empty((STATE_ROWS, size)),
        np.empty(size),
        np.empty((size, 2)),
    )
    for vehicle, route in enumerate(routes):
        genes[: len(route) + 2] = np.pad(route, 1, constant_values=DEPOT)
        count, spare = _fill(model, _Route._make([vehicle, *arrays]), len(route) + 2, spare, stopping)
        routes[vehicle] = genes[1 : count - 1].copy()
    tour[:] = tour_of(model, routes)
