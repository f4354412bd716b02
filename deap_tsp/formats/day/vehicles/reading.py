"""From a number, a table or a list of vehicles to vehicles whose times and amounts are numbers."""

import math
import os
import re
from collections.abc import Iterable
from dataclasses import replace
from numbers import Integral
from typing import Any

from deap_tsp.arguments import check_counts
from deap_tsp.errors import InputError
from deap_tsp.files import FilePath
from deap_tsp.formats.day.cells.calendar import Moment
from deap_tsp.formats.day.cells.names import loose
from deap_tsp.formats.day.headers.known import parse_header
from deap_tsp.formats.day.records import Settings, VehicleList
from deap_tsp.formats.day.rules import parse_breaks, parse_capacity, parse_length
from deap_tsp.formats.day.sources.source import opened
from deap_tsp.formats.day.vehicles.shifts import Shifts
from deap_tsp.formats.day.vehicles.table import is_vehicles, parse_vehicles
from deap_tsp.formats.day.vehicles.values import (
    NUMBERS,
    is_none,
    parse_amount_of,
    parse_profile,
    parse_skills,
)
from deap_tsp.limits import MAX_VEHICLES, check_limit
from deap_tsp.messages import listed, option, shown, warn, within
from deap_tsp.problems.rules.skills import checked_words
from deap_tsp.problems.rules.vehicles import Vehicle

VehiclesGiven = int | FilePath | Iterable[Vehicle]

#: In place of a break or a reload: the vehicle has none, whatever the option says.
NONE = "none"


def vehicle_count(given: object) -> int | None:
    """The number of vehicles, if a number is given; None for a file or a list."""
    if isinstance(given, bool) or not (
        isinstance(given, Integral) or (isinstance(given, str) and re.fullmatch(r"[-+]?[0-9]{1,18}", given))
    ):
        return None
    if not 1 <= (count := int(given)) <= MAX_VEHICLES:
        raise InputError(f"{option('vehicles')} takes from 1 to {MAX_VEHICLES:,} vehicles, not {count:,}")
    return count


def read_vehicles(given: VehiclesGiven, settings: Settings) -> VehicleList:
    if (count := vehicle_count(given)) is not None:
        return VehicleList(option("vehicles"), {"each": Vehicle(count=count, shift=(None, None))})
    if isinstance(given, str | os.PathLike):
        with opened(given, settings.encoding, is_vehicles) as content:
            return _in_numbers(replace(parse_vehicles(content, str(given)), path=given), settings)
    rows: list[Any] = list(given) if isinstance(given, Iterable) else [given]
    if not rows or not all(isinstance(row, Vehicle) for row in rows):
        raise InputError(f"{option('vehicles')} takes a number, a table's path, or a list of Vehicle")
    with within(label := option("vehicles")):
        numbered = {f"vehicle {number}": row for number, row in enumerate(rows, 1)}
        return _in_numbers(VehicleList(label, numbered), settings)


def _in_numbers(fleet: VehicleList, settings: Settings) -> VehicleList:
    shifts = Shifts([vehicle.shift for vehicle in fleet.rows.values()], settings.start)
    working, absent, resting = {}, [], []
    for place, vehicle in fleet.rows.items():
        with within(f"{place}, shift"):
            shift = shifts.read(vehicle.shift)
        if shifts.doubt:
            warn(f"{fleet.label}: {place}: the shift {shifts.doubt}")
        if shift is None or (fleet.path and vehicle.count == 0):
            absent.append(place if vehicle.name is None else f"{shown(str(vehicle.name), 30)} ({place})")
            resting += [] if vehicle.name is None else [str(vehicle.name)]
        else:
            working[place] = _with_rules(replace(vehicle, shift=shift), settings, fleet.label, place)
    if not working:
        raise InputError("no vehicle works today")
    if absent:
        warn(f"{fleet.label}: vehicles that do not work today are left out: {listed(absent)}")
    _check_rows(working, settings.start)
    return replace(fleet, rows=working, resting=resting)


def _with_rules(vehicle: Vehicle, settings: Settings, label: str, place: str) -> Vehicle:
    def read_break(value: Any) -> Any:
        if (begins := vehicle.shift[0]) is None and settings.start is None:
            raise InputError(f"the vehicle needs a shift, or else {option('start')}")
        start = settings.start or Moment(0.0)
        own_start = start if begins is None else start._replace(clock=begins)
        return parse_breaks(value, own_start, settings.unit, f"{label}: {place}")

    readers = {
        "capacity": lambda value: value if value == math.inf else parse_capacity(value, f"{label}: {place}"),
        "break_": read_break,
        "reload": lambda value: parse_length(value, settings.unit, f"{label}: {place}, reload"),
    }
    rules: dict[str, Any] = {}
    for name, read in readers.items():
        if is_none(value := getattr(vehicle, name)):
            rules[name] = math.inf if name == "capacity" else NONE
        elif value is not None:
            with within(f"{place}, {name.rstrip('_')}"):
                rules[name] = read(value)
    for name in NUMBERS:
        if isinstance(value := getattr(vehicle, name), str):
            with within(f"{place}, {name}"):
                rules[name] = parse_amount_of(name, value, parse_header(name))
    with within(place):
        words = vehicle.skills
        rules["skills"] = parse_skills(words) if isinstance(words, str) else checked_words(words, "skills")
        rules["profile"] = None if vehicle.profile is None else parse_profile(vehicle.profile)
    return replace(vehicle, **rules)


def _check_rows(rows: dict[str, Vehicle], start: Moment | None) -> None:
    has_clock = any(vehicle.shift != (None, None) for vehicle in rows.values())
    named: dict[str, str] = {}
    total = 0
    for place, vehicle in rows.items():
        with within(place):
            if has_clock and start is None and vehicle.shift[0] is None:
                raise InputError(
                    f"nothing says when this vehicle leaves: give its shift, or {option('start')}"
                )
            check_counts(1, count=vehicle.count)
            check_limit(total := total + vehicle.count, MAX_VEHICLES, "vehicles")
            if (
                vehicle.name is not None
                and (other := named.setdefault(loose(str(vehicle.name)), place)) != place
            ):
                advice = "give each its own, or give several that are alike one row with a 'count'"
                raise InputError(f"{shown(str(vehicle.name))} is already the name in {other}; {advice}")
