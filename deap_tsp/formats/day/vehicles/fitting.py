"""Vehicles beside the rest of the day: the options that fill their gaps, their places, and the loads."""

import math
from dataclasses import replace
from numbers import Integral
from typing import Any

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells.calendar import Moment
from deap_tsp.formats.day.cells.times import format_clock
from deap_tsp.formats.day.records import Stops, VehicleList
from deap_tsp.formats.day.today import choose_rows
from deap_tsp.formats.day.travel.on_roads import RoadOptions
from deap_tsp.formats.day.vehicles.reading import NONE
from deap_tsp.messages import option, shown, warn, within
from deap_tsp.problems.rules.goods import named
from deap_tsp.problems.rules.vehicles import OPEN, Vehicle, checked_vehicles
from deap_tsp.problems.travel.traffic import DAY
from deap_tsp.roads.router import PROFILES

_ALL_OWN = "{} is not used, since every vehicle has its own"
_PLACES = ("start", "end", "depot")


def first_start(fleet: VehicleList, start: Moment | None) -> Moment | None:
    """The start of the earliest shift, by which the windows and the bands are placed."""
    own = [vehicle.shift[0] for vehicle in fleet.rows.values()]
    if start is None:
        return None if None in own else Moment(min(own))
    earliest = min(start.clock if begins is None else begins for begins in own)
    if None not in own and earliest != start.clock and not (start.day or start.zone):
        warn(f"{fleet.label}: {_ALL_OWN.format(option('start'))} shift")
    return start._replace(clock=earliest)


def last_end(fleet: VehicleList | None) -> float:
    """The latest end among the shifts that have one."""
    ends = [vehicle.shift[1] for vehicle in fleet.rows.values()] if fleet else []
    return max((end for end in ends if end not in (None, math.inf)), default=-math.inf)


def any_loads(fleet: VehicleList | None) -> bool:
    """Whether a vehicle has a capacity or a depot, and so a reason to reload."""
    vehicles = fleet.rows.values() if fleet else ()
    return any(each.capacity not in (None, math.inf) or each.depot is not None for each in vehicles)


def needs_metres(fleet: VehicleList | None) -> str:
    """The first cell of the vehicles that needs distances, as a message names it; empty if none does."""
    if fleet is None:
        return ""
    for place, vehicle in fleet.rows.items():
        if vehicle.cost_per_km or vehicle.max_km not in (None, math.inf):
            return f"{fleet.label}: {place}: {'cost_per_km' if vehicle.cost_per_km else 'max_km'}"
    return ""


def on_roads(fleet: VehicleList, options: RoadOptions) -> tuple[VehicleList, RoadOptions]:
    """With a table for each profile in use. A vehicle keeps its own only if that is not the first table's."""
    own = [vehicle.profile for vehicle in fleet.rows.values()]
    for place, vehicle in fleet.rows.items():
        if vehicle.profile is not None and options.roads is None:
            fault = f"the profile {shown(vehicle.profile)} is for real roads; give {option('roads')}"
            raise InputError(f"{fleet.label}: {place}: {fault}, or a 'speed_factor' in its place")
    if not any(own):
        return fleet, options
    first = options.profile or PROFILES[0]
    if None not in own and first not in own:
        if options.profile is not None:
            warn(f"{fleet.label}: {_ALL_OWN.format(option('profile'))}")
        first = str(own[0])
    rows = {
        place: replace(each, profile=None) if each.profile == first else each
        for place, each in fleet.rows.items()
    }
    others = tuple(dict.fromkeys(each for each in own if each is not None and each != first))
    return replace(fleet, rows=rows), replace(options, profile=first, other_profiles=others)


def find_places(fleet: VehicleList, stops: Stops) -> VehicleList:
    """With each start, end and depot as a row of the stops."""

    def row_of(given: Any, field: str, place: str) -> Any:
        with within(f"{fleet.label}: {place}, {field}"):
            if isinstance(given, Integral) and not 0 <= int(given) < len(stops.names):
                raise InputError(f"the stops' rows count from 0 to {len(stops.names) - 1}, not to {given}")
            if given is None or isinstance(given, Integral):
                return given
            is_open = field == "end" and str(given).casefold() == OPEN and stops.names.find(OPEN) is None
            return OPEN if is_open else stops.names.index(str(given))

    rows = {
        place: replace(each, **{field: row_of(getattr(each, field), field, place) for field in _PLACES})
        for place, each in fleet.rows.items()
    }
    return replace(fleet, rows=rows)


def _named(fleet: VehicleList, *fields: str) -> list[int]:
    """The places that vehicles have in these fields."""
    places = (getattr(vehicle, field) for vehicle in fleet.rows.values() for field in fields)
    return [place for place in places if place not in (None, OPEN)]


def todays_rows(
    fleet: VehicleList,
    stops: Stops,
    depot: str | None,
    end: str | int | None,
    skip: list[str],
    open_start: bool,
) -> tuple[list[int], int | None, VehicleList]:
    """As `choose_rows`, and the vehicles with each of their places as a stop of the day."""
    if end != 0 and all(vehicle.end is not None for vehicle in fleet.rows.values()):
        warn(f"{fleet.label}: {_ALL_OWN.format(option('end') if end else 'the open end')} end")
        end = 0
    own = _named(fleet, "start"), _named(fleet, "end", "depot")
    kept, last = choose_rows(stops, _depot(fleet, stops, depot), end, skip, open_start, *own)
    fleet = _at_stops(fleet, kept, last, is_end_named=end != 0, open_start=open_start)
    if depot is None and kept[0] and 0 in kept and kept.index(0) not in _named(fleet, "end", "depot"):
        advice = f"if it is none, give {option('skip')}"
        stops.doubts.append(f"no vehicle starts or ends at {stops.described(0)}, so it is a stop; {advice}")
    if fleet.fields and "start" not in fleet.fields and not open_start and any(_named(fleet, "depot")):
        fact = f"every vehicle starts at {stops.described(kept[0])}, and drives to its depot from there"
        warn(f"{fleet.label}: {fact}; to start at the depot, head that column 'start'")
    return kept, last, fleet


def _depot(fleet: VehicleList, stops: Stops, depot: str | None) -> str | None:
    """Where every vehicle has its own start, the first one's stands in, and the first row is a stop."""
    if len(starts := _named(fleet, "start")) < len(fleet.rows):
        return depot
    if depot is not None:
        warn(f"{fleet.label}: {_ALL_OWN.format(option('depot'))} start")
    return stops.names.names[min(starts)]


def _at_stops(
    fleet: VehicleList, kept: list[int], last: int | None, *, is_end_named: bool, open_start: bool
) -> VehicleList:
    """The fleet with its places as stops of the day. A start remains None only if it is open."""
    stop_of: dict[Any, Any] = {row: stop for stop, row in enumerate(kept)}
    stop_of |= {OPEN: OPEN, None: None if open_start else 0}
    rows = {}
    for place, vehicle in fleet.rows.items():
        start = stop_of[vehicle.start]
        if vehicle.end is not None:
            end = stop_of[vehicle.end]
        elif last is None:
            end = OPEN
        else:  # a last row that is the way back to the depot is only for those that set off from there
            end = last if is_end_named or start == 0 else start
        depot = None if vehicle.depot is None else stop_of[vehicle.depot]
        rows[place] = replace(vehicle, start=start, end=end, depot=depot)
    return replace(fleet, rows=rows)


def bases_of(fleet: VehicleList, stops: Stops, kept: list[int]) -> set[int]:
    """The stops at which vehicles start, end or load, which are not served."""
    bases = set(_named(fleet, *_PLACES))
    for stop in sorted(bases.difference(_named(fleet, "start"))):
        if stops.service and stops.service[kept[stop]]:
            what, cure = ("loads", "; give a 'reload'") if stop in _named(fleet, "depot") else ("ends", "")
            fact = f"{stops.described(kept[stop])} is only where a vehicle {what}"
            stops.doubts.append(f"{fact}, so its service time is not counted{cure}")
    return bases


def with_vehicles(rules: dict[str, Any], fleet: VehicleList, names: list[str]) -> dict[str, Any]:
    """The keywords of `TDTSP`. The day's own rules hold for a vehicle that has none."""
    rules, vehicles = dict(rules), list(fleet.rows.values())
    _check_shifts(fleet, rules.get("until"))
    for place, vehicle in fleet.rows.items():
        if vehicle.start is None and vehicle.depot is None and vehicle.reload not in (None, NONE):
            raise InputError(
                f"{fleet.label}: {place}: with {option('open_start')}, a reload needs a start or a depot"
            )
    for name in ("capacity", "break_", "reload"):
        own = [getattr(vehicle, name) for vehicle in vehicles]
        if name in rules and not any(_leaves_gap(value, rules[name]) for value in own):
            warn(f"{fleet.label}: {_ALL_OWN.format(option(name))}")
        if NONE in own:
            usual = rules.pop(name, None)
            values: list[Any] = [
                None if value == NONE else usual if value is None else value for value in own
            ]
            vehicles = [replace(each, **{name: value}) for each, value in zip(vehicles, values, strict=True)]
    if not rules.keys() & {"deliver", "collect"}:
        vehicles = _without_loads(vehicles, fleet.label)
        rules.pop("reload", None)
    with within(fleet.label):
        return rules | {"vehicles": checked_vehicles(vehicles, names)}


def _leaves_gap(own: Any, usual: Any) -> bool:
    """A vehicle's capacities may leave one kind of load to the option."""
    return own is None or (isinstance(own, dict) and not named(usual).keys() <= own.keys())


def _check_shifts(fleet: VehicleList, until: float | None) -> None:
    if until is None:
        return
    for place, vehicle in fleet.rows.items():
        if (begins := vehicle.shift[0]) is not None and vehicle.shift[1] is None and begins > until:
            fault = f"the shift begins at {format_clock(begins % DAY)}, which is after {option('until')}"
            raise InputError(f"{fleet.label}: {place}: {fault}; give its end too")
    if all(vehicle.shift[1] is not None for vehicle in fleet.rows.values()):
        warn(f"{fleet.label}: {_ALL_OWN.format(option('until'))} shift")


def _without_loads(vehicles: list[Vehicle], label: str) -> list[Vehicle]:
    """One table of vehicles may serve for all days, also for those on which nothing is carried."""
    if any(vehicle.capacity not in (None, math.inf) for vehicle in vehicles):
        warn(f"{label}: the capacities are not used, since the stops have no column 'deliver' or 'collect'")
    elif any(vehicle.depot not in (None, vehicle.start) for vehicle in vehicles):
        warn(f"{label}: nothing is loaded at the depots, since the stops have no column 'deliver'")
    elif any(vehicle.reload is not None for vehicle in vehicles):
        warn(f"{label}: the reloads are not used, since no vehicle has a capacity")
    return [replace(vehicle, capacity=None, reload=None) for vehicle in vehicles]
