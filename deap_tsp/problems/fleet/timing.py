"""Schedules: each route's visits, its breaks and its loads, and why stops are left out."""

import math
from dataclasses import replace
from itertools import chain, pairwise
from typing import TypeVar

import numpy as np

from deap_tsp.arrays import Floats, Ints
from deap_tsp.compiler.jit import light_kernel
from deap_tsp.problems.day import Day
from deap_tsp.problems.driving.breaks import NO_BREAK, advance, first_taken, slots_width
from deap_tsp.problems.driving.departure import best_day, is_idle
from deap_tsp.problems.driving.state import CLOCK, MISSING_ROADS, on_time
from deap_tsp.problems.driving.step import GRACE, is_barred, rest, setup_between, site_left, tour_work
from deap_tsp.problems.fleet.accounts import with_accounts, with_loads
from deap_tsp.problems.fleet.alone import can_be_served
from deap_tsp.problems.fleet.eligibility import barred_stops, reasons_against
from deap_tsp.problems.fleet.layout import shift_of
from deap_tsp.problems.fleet.routes import Routes, new_routes, order_in, span_of, write_routes
from deap_tsp.problems.kinds import NOWHERE, Fleet, Model, Timetable
from deap_tsp.problems.orders import InRoute
from deap_tsp.problems.pricing import time_visits
from deap_tsp.problems.rules.constraints import Constraints
from deap_tsp.problems.schedule import Break, FleetSchedule, LeftOut, Route, Schedule, Visit, sorted_pairs
from deap_tsp.problems.tours import DEPOT
from deap_tsp.problems.travel.traffic import Traffic

Timed = TypeVar("Timed", bound=Schedule)
NOT_EVEN_ALONE, OTHERS_CAME_FIRST = "could not be served even alone", "others came first"
# The columns of a route's times, which have a row for each half of a step and then one for each break.
ARRIVAL, BEGIN, LATE, END, NO_ROADS, MISSED = range(TIME_COLUMNS := 6)


@light_kernel(lambda model, vehicle, order, route, *_: tour_work(model, route))
def time_route(model: Fleet, vehicle: int, order: InRoute, route: Ints, slots: Ints, times: Floats) -> None:
    """Fill in its times, and its breaks' slots."""
    state, halves = on_time(best_day(model, vehicle, order, route, slots)[1]), 2 * len(route) - 1
    which = first_taken(slots)
    for half in range(halves):
        while half == slots[which]:
            state, timing = rest(model, vehicle, which, state)
            row, which = halves + which, which + 1
            times[row, ARRIVAL], times[row, BEGIN], times[row, LATE] = timing[:3]
        missed = state.missed
        state, timing = advance(model, vehicle, order, route, state, half)
        times[half, ARRIVAL], times[half, BEGIN], times[half, LATE] = timing[:3]
        times[half, END], times[half, NO_ROADS] = state.clock, state.violations.missing_roads
        times[half, MISSED] = state.missed - missed


def tour_schedule(
    model: Model, rules: Constraints, tour: Ints, shift: int, day: Day | None = None
) -> Schedule:
    """For the kinds of problem whose tour is their route."""
    genes, order, states, timings = time_visits(model, tour)
    rows = zip((genes - shift).tolist(), timings.tolist(), states[:, CLOCK].tolist(), strict=True)
    visits = [Visit(stop, at, begin - at, go - begin, go, late) for stop, (at, begin, late), go in rows]
    if rules.end != DEPOT:
        visits[-1] = replace(visits[-1], stop=NOWHERE)
    earlier, later = order.position[rules.precedences.T]
    broken = sorted_pairs(rules.precedences[earlier > later] - shift)
    until = day.vehicles[0].shift[1] if day else math.inf
    schedule = Schedule(tuple(_with_setups(model, visits) if day else visits), broken_precedences=broken)
    return _completed(schedule, states[:, MISSING_ROADS], until, day.traffic if day else None)


def _with_setups(model: Model, visits: list[Visit]) -> list[Visit]:
    """The step's timing has each setup before the arrival, or within the service."""
    for index in range(1, len(visits) - 1 if isinstance(model, Timetable) and len(model.stops.setup) else 0):
        visit, setup = visits[index], float(setup_between(model, visits[index - 1].stop, visits[index].stop))
        if model.stops.setup_in_window:
            visits[index] = replace(visit, setup=setup, service=visit.service - setup)
        else:
            visits[index] = replace(visit, setup=setup, arrival=visit.arrival - setup)
    return visits


def _completed(schedule: Timed, missed_so_far: Floats, until: float, traffic: Traffic | None) -> Timed:
    """With its missing roads, overtime and distances, and without an open start or end."""
    visits, finish = list(schedule.visits), schedule.visits[-1].departure
    missing = tuple(
        (visits[trip].stop, visits[trip + 1].stop) for trip in np.flatnonzero(np.diff(missed_so_far))
    )
    if traffic and traffic.metres is not None:
        for index, (origin, visit) in enumerate(pairwise([visits[0], *visits])):
            is_driven = min(origin.stop, visit.stop) >= 0 and (origin.stop, visit.stop) not in missing
            metres = traffic.metres_of(origin.stop, visit.stop, origin.departure) if is_driven else 0.0
            visits[index] = replace(visit, distance=metres)
    skipped = visits[0].stop < 0
    return replace(
        schedule,
        visits=tuple(visit for visit in visits if visit.stop >= 0),
        missing_roads=missing,
        overtime=finish - until if finish > until + GRACE else 0.0,
        breaks=tuple(replace(each, visit=each.visit - skipped) for each in schedule.breaks),
        overloads=tuple((max(visit - skipped, 0), amount) for visit, amount in schedule.overloads),
        excesses=tuple(replace(each, visit=max(each.visit - skipped, 0)) for each in schedule.excesses),
    )


def _insert_breaks(
    model: Fleet, vehicle: int, visits: list[Visit], slots: Ints, times: Floats
) -> tuple[Break, ...]:
    """:param times: Those of the breaks."""
    breaks = []
    for which in np.flatnonzero(slots != NO_BREAK).tolist():
        (ready, begin, late), (place, is_after) = times[which, :END].tolist(), divmod(int(slots[which]), 2)
        length, visit = float(model.vehicles.break_length[vehicle, which]), visits[place]
        visit = replace(visit, wait=visit.wait + begin - ready, rest=visit.rest + length)
        arrival = ready if visit.rest == length else visit.arrival
        visits[place] = (
            replace(visit, departure=begin + length) if is_after else replace(visit, arrival=arrival)
        )
        breaks.append(Break(place, visit.stop, not is_after, begin, begin + length, begin - ready, late))
    return tuple(breaks)


def _broken_pairs(model: Fleet, routes: Routes, vehicle: int) -> Ints:
    """Each counts on its later stop's route; or, if goods are fetched for nobody, on the earlier one's."""
    pairs, (first, last) = model.constraints.precedences, routes.first[vehicle : vehicle + 2]
    earlier, later = routes.position[pairs.T]
    is_broken = (first < later) & (later < last) & ((earlier < first) | (earlier > later))
    is_half = (model.stops.fetch_at[pairs[:, 1]] == pairs[:, 0]) & (later > routes.first[-1])
    return pairs[is_broken | (is_half & (first < earlier) & (earlier < last))]


def _route_schedule(day: Day, model: Fleet, routes: Routes, vehicle: int, shift: int) -> Route:
    route, vehicles = routes.genes[span_of(routes, vehicle)], model.vehicles
    stops = [int(site_left(model, vehicle, gene)) - shift for gene in route[:-1].tolist()]
    end = NOWHERE if vehicles.end[vehicle] == NOWHERE else int(vehicles.end[vehicle]) - shift
    name, traffic = str(day.vehicles[vehicle].name), day.traffics[day.table_of(vehicle)]
    if is_idle(model, vehicle, route):
        now = float(vehicles.earliest[vehicle])
        staying = Route((Visit(stops[0], now, 0.0, 0.0, now, 0.0),), vehicle=name)
        return _completed(with_loads(day, model, vehicle, route, staying), np.zeros(1), math.inf, traffic)
    halves, slots = 2 * len(route) - 1, np.empty(slots_width(model), np.int32)
    times = np.zeros((halves + len(slots), TIME_COLUMNS))
    time_route(model, vehicle, order_in(routes, vehicle), route, slots, times)
    rows = zip([*stops, end], route.tolist(), times[:halves:2].tolist(), strict=True)
    visits = [
        Visit(stop, at, begin - at, go - begin, go, late, reload=gene >= model.genes.stops, missed=missed)
        for stop, gene, (at, begin, late, go, _, missed) in rows
    ]
    breaks = _insert_breaks(model, vehicle, _with_setups(model, visits), slots, times[halves:])
    broken = sorted_pairs(_broken_pairs(model, routes, vehicle) - shift)
    barred = tuple(gene - shift for gene in route[1:-1].tolist() if is_barred(model, vehicle, gene))
    fixed = model.constraints.end - shift if model.constraints.end > 0 else None if end == NOWHERE else end
    timed = Route(tuple(visits), (), broken, breaks=breaks, misassigned=barred, vehicle=name, end=fixed)
    loaded = with_loads(day, model, vehicle, route, timed)
    timed = _completed(loaded, times[:halves:2, NO_ROADS], float(vehicles.until[vehicle]), traffic)
    return with_accounts(day, model, vehicle, route, timed)


def fleet_schedule(day: Day, model: Fleet, tour: Ints) -> Schedule:
    write_routes(model, tour, routes := new_routes(model))
    shift = shift_of(day)
    timed = [_route_schedule(day, model, routes, vehicle, shift) for vehicle in range(len(day.vehicles))]
    priority = model.stops.priority[: model.genes.stops]
    absent = np.flatnonzero((routes.position[: len(priority)] > routes.first[-1]) & (priority > 0)).tolist()
    fits = can_be_served(model) if absent else ()
    reasons = reasons_against(day, barred_stops(day)) if absent else {}
    left_out = tuple(
        LeftOut(
            stop - shift,
            float(priority[stop]),
            OTHERS_CAME_FIRST if fits[stop] else NOT_EVEN_ALONE,
            reasons.get(stop - shift, ""),
        )
        for stop in absent
    )
    if day.rules.vehicles is None:
        alone = Schedule(**{name: getattr(timed[0], name) for name in Schedule.__dataclass_fields__})
        return replace(alone, left_out=left_out)
    if len(timed) == 1:
        return replace(timed[0], left_out=left_out)
    return _joined(timed, left_out, model.start)


def _joined(routes: list[Route], left_out: tuple[LeftOut, ...], start: float) -> FleetSchedule:
    firsts = np.cumsum([0, *(len(route.visits) for route in routes[:-1])]).tolist()
    placed = list(zip(firsts, routes, strict=True))
    return FleetSchedule(
        tuple(chain.from_iterable(route.visits for route in routes)),
        tuple(chain.from_iterable(route.missing_roads for route in routes)),
        tuple(sorted(chain.from_iterable(route.broken_precedences for route in routes))),
        overtime=math.fsum(route.overtime for route in routes),
        breaks=tuple(
            replace(each, visit=each.visit + first) for first, route in placed for each in route.breaks
        ),
        left_out=left_out,
        overloads=tuple(
            (visit + first, amount) for first, route in placed for visit, amount in route.overloads
        ),
        excesses=tuple(
            replace(each, visit=each.visit + first) for first, route in placed for each in route.excesses
        ),
        misassigned=tuple(sorted(chain.from_iterable(route.misassigned for route in routes))),
        expense=math.fsum(route.expense for route in routes),
        routes=tuple(routes),
        start=start,
    )
