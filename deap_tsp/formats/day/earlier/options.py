"""The options that say how far a day has come, and what it has promised."""

import math
from collections.abc import Iterable, Mapping, Sequence
from typing import Any

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells.anchoring import LONGEST_NIGHT_SHIFT
from deap_tsp.formats.day.cells.calendar import Moment, seconds_of
from deap_tsp.formats.day.cells.names import Names
from deap_tsp.formats.day.earlier.lines import Line
from deap_tsp.formats.day.orders.stop_finder import WHOLE
from deap_tsp.formats.day.rules import is_given, parse_amount, parse_length
from deap_tsp.formats.plan.clock_text import time_text
from deap_tsp.formats.plan.safe_text import printable
from deap_tsp.messages import listed, option, shown, within
from deap_tsp.problems.later.records import PlannedVisit
from deap_tsp.problems.travel.traffic import DAY

Routes = Mapping[str, Sequence[PlannedVisit]]
ORDER = "order"


def check_plan_options(plan: Any, now: Any, done: Any, keep: Any) -> None:
    for name, value in (("now", now), ("done", done), ("keep", keep)):
        if is_given(value) and plan is None:
            raise InputError(f"{option(name)} has no meaning without {option('plan')}, the plan so far")
    if is_given(done) and now is None:
        raise InputError(f"{option('done')} has no meaning without {option('now')}: give the time too")


def _as_list(given: Any) -> list[Any]:
    if given is None:
        return []
    return list(given) if isinstance(given, Iterable) and not isinstance(given, str) else [given]


def parse_keep(given: Any, *, has_clock: bool) -> tuple[float | None, bool]:
    """By how much a stop's time may change, and whether the order is kept."""
    values = _as_list(given)
    lengths = [each for each in values if not (isinstance(each, str) and each.strip().casefold() == ORDER)]
    try:
        amounts = {
            parse_length(each, None, option("keep")) if has_clock else parse_amount(each) for each in lengths
        }
    except InputError as error:
        raise InputError(f"{option('keep')}: {error}; or give {option('keep', ORDER)}") from None
    if len(amounts) > 1:
        raise InputError(f"{option('keep')} takes one length of time, not {len(amounts)}")
    return min(amounts, default=None), len(lengths) < len(values)


def parse_now(given: Any, start: Moment, unit: str, routes: Routes) -> float:
    """A night's plan goes on past midnight."""
    visits = [visit for route in routes.values() for visit in route]
    with within(option("now")):
        now = seconds_of(given, start) if unit and not isinstance(given, int | float) else parse_amount(given)
        latest = max([start.clock + LONGEST_NIGHT_SHIFT, *(visit.departure for visit in visits)])
        now += DAY * bool(unit and isinstance(given, str) and now < start.clock and now + DAY <= latest)
        if now < start.clock:
            raise InputError(
                f"{time_text(now, unit)} is before the day begins, at {time_text(start.clock, unit)}"
            )
        pasts = ([visit for visit in route if visit.is_past] for route in routes.values())
        made = max((past[-2].departure for past in pasts if past[1:]), default=-math.inf)
        if now < made - 1:
            fault = f"{time_text(now, unit)} is before this plan was made, after {time_text(made, unit)}"
            raise InputError(f"{fault}; give the plan that held then")
    return now


def parse_done(given: Any, routes: Routes, left_out: Sequence[Line]) -> dict[str, int]:
    """For each vehicle that is named, or whose stop is: the place of that visit in its route."""
    done: dict[str, int] = {}
    with within(option("done")):
        for text in map(str, _as_list(given)):
            vehicle, place = _visit_named(text, routes, left_out)
            if done.setdefault(vehicle, place) != place:
                both = listed(shown(routes[vehicle][each].name) for each in sorted((done[vehicle], place)))
                whose = f"are both on the route of {shown(vehicle)}" if len(routes) > 1 else "are both given"
                raise InputError(f"{both} {whose}; give only the last stop that a vehicle has finished")
    return done


def _visit_named(text: str, routes: Routes, left_out: Sequence[Line]) -> tuple[str, int]:
    """By ``NAME``, ``VEHICLE=NAME`` or ``VEHICLE=NUMBER``."""
    names = Names(dict.fromkeys(visit.name for route in routes.values() for visit in route))
    vehicles, (whose, _, rest) = Names(routes, "vehicle"), text.partition("=")
    is_alone = len(routes) == 1
    if names.find(printable(text)) is None and rest and vehicles.find(whose) is not None:
        vehicle = vehicles.names[vehicles.index(whose)]
        routes, text = {vehicle: routes[vehicle]}, rest
    if (index := names.find(printable(text))) is None:
        if len(routes) == 1 and WHOLE.fullmatch(text.strip()):
            ((vehicle, route),) = routes.items()
            if (place := int(text) + _first(route)) < len(route):
                return vehicle, place
        if Names(line.visit.name for line in left_out).find(text) is not None:
            raise InputError(f"{shown(text)} is left out of the plan, so no vehicle has been there")
        raise InputError(f"{shown(text)} is not in the plan{names.suggestion(text)}")
    name = names.names[index]
    found = [
        (vehicle, at)
        for vehicle, route in routes.items()
        for at, each in enumerate(route)
        if each.name == name
    ]
    if not found:
        raise InputError(f"{shown(name)} is not on the route of {shown(next(iter(routes)))}")
    numbers = [
        (vehicle, at - _first(routes[vehicle])) for vehicle, at in found if at >= _first(routes[vehicle])
    ]
    if len(numbers) > 1 or (found[1:] and not numbers):
        ways = (option("done", number if is_alone else f"{vehicle}={number}") for vehicle, number in numbers)
        fault = f"the plan is at {shown(name)} {len(found)} times"
        raise InputError(f"{fault}; give a visit's number: {listed(ways, last='or')}")
    return found[-1]


def _first(route: Sequence[PlannedVisit]) -> int:
    """The place of the visit that has the number 0."""
    return max(sum(visit.is_past for visit in route) - 1, 0)
