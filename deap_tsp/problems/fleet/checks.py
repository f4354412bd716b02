"""Checks on a whole day: on what no search could mend, or would pass over in silence."""

from typing import Any

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.messages import option, shown
from deap_tsp.problems.day import Day
from deap_tsp.problems.fleet.eligibility import barred_stops, reasons_against, stops_text, tied_together
from deap_tsp.problems.fleet.layout import shift_of
from deap_tsp.problems.fleet.split import MOST_LABELS
from deap_tsp.problems.kinds import Model, Timetable
from deap_tsp.problems.rules.checks import check_roads
from deap_tsp.problems.rules.goods import named
from deap_tsp.problems.rules.vehicles import OPEN


def check_day(day: Day, model: Model) -> None:
    if not isinstance(model, Timetable):
        return
    is_required = model.stops.priority[shift_of(day) : model.genes.stops] == np.inf
    _check_vehicles(day)
    _check_bases(day)
    _check_required(day, model, is_required)
    if day.has_all_roads:
        return
    starts: list[Any] = [each.start for each in day.vehicles]
    roads = np.any([each.roads for each in day.traffics], axis=0)
    if None not in starts:
        ends: list[Any] = (
            [day.constraints.end] if model.constraints.end > 0 else [each.end for each in day.vehicles]
        )
        froms, tos = ([*dict.fromkeys(each)] for each in (starts, [] if OPEN in ends else ends))
        check_roads(roads, froms, tos, day.labels, is_required)
    elif model.constraints.end > 0:
        check_roads(roads, [], [day.constraints.end], day.labels, is_required)


def _check_vehicles(day: Day) -> None:
    for vehicle in day.whole_shifts if day.names_vehicles else ():
        name, (start, until) = f"vehicle {shown(str(vehicle.name))}", vehicle.shift
        if until < start:
            raise InputError(f"{name} would be done by {until:g}, but leaves at {start:g}")
        if vehicle.reload is not None and vehicle.depot is None:
            raise InputError(f"{name} cannot reload: with an open start it has no depot to return to")


def _check_bases(day: Day) -> None:
    for name in ("deliver", "collect"):
        for kind, goods in named(getattr(day.rules, name)).items():
            for base in (base for base in sorted(day.bases) if goods[base]):
                what = "where a vehicle starts or ends" if day.names_vehicles else "the depot"
                entry = f"{name}[{kind!r}][{base}]" if kind else f"{name}[{base}]"
                raise InputError(f"{entry} is {goods[base]:g}, but {day.labels[base]} is {what}: give 0")


def _check_required(day: Day, model: Timetable, is_required: np.ndarray) -> None:
    """An optional stop may suit no vehicle, since the search then leaves it out."""
    barred = barred_stops(day)
    why = "; it cannot be left out, since it is required, ends the day or precedes such a stop"
    for stop, reason in reasons_against(day, barred).items():
        if is_required[stop]:
            cure = f"; to plan without it, give {option('drop')}" * bool(day.plan)
            raise InputError(reason + (why if day.rules.drop else cure))
    pairs = model.constraints.precedences - shift_of(day) if barred.any() else np.empty((0, 2), int)
    for group in tied_together(pairs[is_required[pairs[:, 1]]].tolist()):
        if barred[:, group].any(axis=1).all():
            stops = stops_text(day, group)
            raise InputError(f"no one vehicle may serve {stops}, which come after one another")


def check_giant_tour(day: Day, model: Timetable) -> None:
    vehicles, fault = model.vehicles, ""
    if day.rules.vehicles is None:
        fault = "this problem has no vehicles: call with_vehicles first"
    elif day.has_promises or day.plan:
        fault = "this problem has promises, or an earlier plan"
    elif vehicles.kind.any():
        unlike = (shown(str(day.vehicles[index].name)) for index in (0, (vehicles.kind > 0).argmax()))
        fault = "{} and {} differ".format(*unlike)
    elif vehicles.depot[0] != vehicles.start[0]:
        fault = "these call at a depot that is not their start"
    elif day.rules.drop or vehicles.reload[0] < np.inf:
        fault = f"this problem has {'drop' if day.rules.drop else 'reload'}"
    if fault:
        raise InputError(
            f"a giant tour is for vehicles that are alike, serve every stop and never reload, but {fault}"
        )
    stops, count = len(day.labels) - len(day.bases), len(day.vehicles)
    if count < stops and count * stops > MOST_LABELS:
        raise InputError(
            f"a giant tour takes up to {MOST_LABELS:,} for stops times vehicles, not {count * stops:,}"
        )
