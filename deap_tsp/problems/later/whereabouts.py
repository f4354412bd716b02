"""Where an earlier plan has brought each vehicle by now, and what is left of that plan."""

import math
from collections.abc import Callable, Mapping
from dataclasses import replace
from itertools import pairwise
from typing import NamedTuple

from deap_tsp.errors import InputError
from deap_tsp.messages import option, shown
from deap_tsp.problems.day import Day
from deap_tsp.problems.driving.state import Usage
from deap_tsp.problems.driving.step import GRACE
from deap_tsp.problems.later.cargo import cargo_of
from deap_tsp.problems.later.records import ON_TIME, Change, EarlierPlan, Outset, PlannedVisit, Visits
from deap_tsp.problems.rules.goods import named
from deap_tsp.problems.rules.vehicles import OPEN, Vehicle

_AT_ONCE = 1e-3  # the range of a break that is overdue
_ROUNDED = 1.5  # by which a break's length in a table may differ


class Written(NamedTuple):
    """A plan in today's stops and vehicles."""

    routes: Mapping[str, Visits]  # each from its start to its end
    left_out: Visits
    rounding: float = 0.0  # by which its times may be too late


def plan_from(day: Day, written: Written, now: float | None, done: Mapping[str, int]) -> EarlierPlan:
    """:param done: For each vehicle that is not on time, the place in its route of its last visit."""
    ahead, outsets, late, cancelled = {}, {}, dict[str, float](), list[tuple[str, PlannedVisit]]()
    aboard, ties = dict[int, str](), dict[int, str]()
    for vehicle in day.whole_shifts:
        name = str(vehicle.name)
        route = coming = _with_reloads(written.routes.get(name, ()), vehicle)
        if now is not None and (name in done or _has_begun(day, route, now)):
            if name in done:
                delay = now - route[done[name]].departure
                late |= {name: delay} if abs(delay) >= ON_TIME else {}
                past, coming = _finished_by(now, route[: done[name] + 1]), route[done[name] + 1 :]
            else:
                past, coming = _on_time(day, vehicle, now, route)
            _check_place(past[-1], name)
            cargo = cargo_of(day, vehicle, past, coming, written.left_out, now)
            ready = max(now, past[-1].departure - written.rounding)
            outsets[name] = _outset(vehicle, past, ready, not coming, cargo.ballast)
            aboard |= dict.fromkeys(cargo.aboard, name)
            ties |= dict.fromkeys([*cargo.aboard, *cargo.set_down], name)
        cancelled += [(name, each) for each in coming if not _is_there(each)]
        ahead[name] = tuple(
            each for each in coming if each.reload or (_is_there(each) and each.stop not in day.bases)
        )
    known = {each.stop for route in (*written.routes.values(), written.left_out) for each in route}
    new = tuple(stop for stop in range(len(day.labels)) if stop not in known and stop not in day.bases)
    plan = EarlierPlan(ahead, Change(late, new, tuple(cancelled)), now, outsets, aboard)
    return replace(plan, ties=_followers(day, plan) | ties)


def _is_there(visit: PlannedVisit) -> bool:
    return visit.stop is not None


def _with_reloads(route: Visits, vehicle: Vehicle) -> list[PlannedVisit]:
    between = range(vehicle.start is not None, len(route) - 1)
    return [
        replace(visit, reload=index in between and _is_there(visit) and visit.stop == vehicle.depot)
        for index, visit in enumerate(route)
    ]


def _has_begun(day: Day, route: Visits, now: float) -> bool:
    is_used = len(route) > 1 or any(each.stop not in day.bases for each in route)
    return any(each.is_past for each in route) or (is_used and route[0].arrival < now)


def _finished_by(now: float, visits: list[PlannedVisit]) -> list[PlannedVisit]:
    """Only the end of the last is known. A vehicle that is ahead of its plan has gained evenly all along."""
    began, planned = visits[0].arrival, visits[-1].departure
    if len(visits) == 1:
        return [_retimed(visits[0], lambda time: max(time + now - planned, 0.0))]
    pace = max(now - began, 0.0) / (planned - began) if now < planned > began else 1.0
    *earlier, last = (_retimed(each, lambda time: min(began, now) + pace * (time - began)) for each in visits)
    return [*earlier, replace(last, departure=now)]


def _retimed(visit: PlannedVisit, new: Callable[[float], float]) -> PlannedVisit:
    breaks = tuple((new(begin), new(begin) + end - begin) for begin, end in visit.breaks)
    return replace(
        visit,
        arrival=new(visit.arrival),
        begin=new(visit.begin),
        departure=new(visit.departure),
        breaks=breaks,
    )


def _on_time(
    day: Day, vehicle: Vehicle, now: float, route: list[PlannedVisit]
) -> tuple[list[PlannedVisit], list[PlannedVisit]]:
    """Its visits up to the one that it is at or on its way to, and those that are to come.

    It does not drive on to a stop that is cancelled, but to the next, if it has room for what it gets there.
    """
    first = max(sum(each.is_past for each in route) - 1, 0)
    due = next((at for at in range(first, len(route)) if route[at].departure >= now), len(route) - 1)
    reached = next((at for at in range(due, len(route)) if _is_there(route[at])), None)
    if reached is None:  # an open end, and nobody is left before it
        return route[:due] or route[:1], route[max(due, 1) :]
    there, passed = route[reached], route[due:reached]
    if passed and due and there.stop not in day.bases:
        # The loads are those of a route in which it comes before the cancelled ones.
        gain = {kind: load - passed[-1].loads.get(kind, 0) for kind, load in there.loads.items()}
        there = _heavier(replace(there, loads=route[due - 1].loads), gain)
        passed = [_heavier(each, gain) for each in passed]
        loads = zip(day.load_kinds, there.load_by(day.load_kinds), strict=True)
        limits = named(vehicle.capacity)
        if any(load > limits.get(kind, math.inf) + GRACE for kind, load in loads):
            return route[:due], route[due:]
    return [*route[:due], there], [*passed, *route[reached + 1 :]]


def _heavier(visit: PlannedVisit, gain: Mapping[str, float]) -> PlannedVisit:
    return replace(visit, loads={kind: load + gain.get(kind, 0) for kind, load in visit.loads.items()})


def _check_place(visit: PlannedVisit, name: str) -> None:
    if not _is_there(visit):
        fault = f"vehicle {shown(name)} is at {shown(visit.name)}, which is no longer among the stops"
        cure = f"put its row back, without {option('skip')}: what is done is not planned again"
        raise InputError(f"{fault}; {cure}")


def _outset(
    vehicle: Vehicle, past: list[PlannedVisit], ready: float, is_over: bool, ballast: Mapping[str, float]
) -> Outset:
    place, has_left = int(past[-1].stop or 0), len(past) > 1 or vehicle.start is None
    is_at_depot, is_over = place == vehicle.depot, is_over and has_left
    has_call = vehicle.depot not in (None, vehicle.start, *(each.stop for each in past))
    stops = sum(
        each.stop is None or each.stop not in (vehicle.start, vehicle.end, vehicle.depot) for each in past
    )
    driving = math.fsum(max(visit.arrival - before.departure, 0.0) for before, visit in pairwise(past))
    return Outset(
        tuple(past),
        place,
        ready,
        is_loading=is_at_depot and not is_over,
        loading=(vehicle.reload or 0.0) * (is_at_depot and is_over),
        has_left=has_left,
        must_return=has_left and vehicle.end not in (OPEN, place),
        has_call=has_call,
        breaks=_breaks_to_take(vehicle, past, ready, is_over),
        usage=Usage(float(stops), math.fsum(each.distance or 0.0 for each in past), driving),
        duration=ready - past[0].arrival,
        ballast=ballast,
    )


def _breaks_to_take(
    vehicle: Vehicle, past: Visits, ready: float, is_over: bool
) -> tuple[tuple[float, float, float], ...]:
    """A break whose range a delay has used up is taken at once. A driver with nothing to do has rested."""
    left = [rest for rest in vehicle.break_ or () if past[0].arrival < rest[1]]
    stays = [each for each in past if each.is_past and (each is not past[-1] or each.stop == vehicle.end)]
    for begin, end in (rest for visit in past for rest in visit.breaks):
        alike = [rest for rest in left if abs(rest[2] - (end - begin)) <= _ROUNDED]
        for rest in (alike or left)[:1]:
            left.remove(rest)
    breaks, clock = [rest for rest in left if ready < rest[1]], ready
    for _, closes, length in () if is_over else left:
        if closes <= ready and not any(each.arrival <= closes <= each.departure for each in stays):
            breaks.append((ready, clock + _AT_ONCE, length))
            clock += length
    return tuple(sorted(breaks, key=lambda rest: (rest[1], rest[0])))


def _followers(day: Day, plan: EarlierPlan) -> dict[int, str]:
    """The stops that come after one which is done, each with the vehicle that did it."""
    doers = {visit.stop: name for name, outset in plan.outsets.items() for visit in outset.past}
    doers = {stop: name for stop, name in doers.items() if stop not in day.bases}
    for stop, source in day.pairs.items():
        if source in doers and stop not in doers and stop not in plan.aboard:
            fault = (
                f"the goods for {day.labels[stop]} are at {day.labels[source]}, which is done without them"
            )
            raise InputError(f"{fault}; add a row for a second visit there, and name that under 'fetch_at'")
    pairs = day.constraints.precedences.tolist()
    return {after: doers[before] for before, after in pairs if before in doers and after not in doers}
