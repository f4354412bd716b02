"""Travel times from coordinates or distances, where none are given."""

from dataclasses import replace
from functools import partial
from numbers import Real

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells.times import SECONDS
from deap_tsp.formats.day.records import Basis, Stops, Travel
from deap_tsp.formats.day.stops.places import look_like_degrees
from deap_tsp.messages import column_option, option, shown, warn
from deap_tsp.roads.geodesy import kilometres, metres_apart

_SLOWEST, _FASTEST = 0.01, 10_000


def estimate(stops: Stops, kept: list[int], speed: float | None, unit: str | None, label: str) -> Travel:
    if stops.coordinates is None:
        fault = "there are no travel times and no coordinates"
        advice = f"add the columns 'lat' and 'lon' for {option('speed')} or {option('roads')}"
        raise InputError(f"{fault}; give {option('travel')}, or {advice}; {name_the_places(stops)}")
    points = todays_points(stops, kept)
    if not stops.geographic:
        return _on_a_plane(stops, points, speed, unit, label)
    speed = _checked_speed(speed)
    times = kilometres(points, points)[:, :, None]
    metres = times * 1000
    times *= 3600 / speed
    note = f"Travel times are an estimate: great-circle distance at {speed:g} km/h. Roads are longer."
    basis = Basis("speed", speed, between=lambda one, other: metres_apart(one, other) * (3.6 / speed))
    return Travel(times, notes=(note,), metres=metres, basis=basis)


def _on_a_plane(
    stops: Stops, points: np.ndarray, speed: float | None, unit: str | None, label: str
) -> Travel:
    lengths = np.hypot(*(axis[:, None] - axis for axis in points.T))[:, :, None]
    degrees = _as_degrees(stops, points)
    if (scale := stops.metres_per_unit) is None:
        if speed is not None:
            raise InputError(
                f"{option('speed')} needs the unit of x and y: head them as in 'x (km)' or 'x (m)'{degrees}"
            )
        if look_like_degrees(points[:, ::-1]):
            warn(f"{label}: x and y are read as points on a plane{degrees}, and {option('speed')}")
    metres = None if scale is None else lengths * scale
    if metres is not None and speed is not None:
        speed = _checked_speed(speed)
        note = f"Travel times are an estimate: straight lines at {speed:g} km/h. Roads are longer."
        basis = Basis("speed", speed, between=partial(_straight, (scale or 1) * 3.6 / speed))
        return Travel(metres * (3.6 / speed), notes=(note,), metres=metres, basis=basis)
    if unit and metres is None:
        note = f"Travel times are the straight lines between the points, with 1 {unit} to a unit of length."
        basis = Basis(between=partial(_straight, SECONDS[unit]))
        return Travel(lengths * SECONDS[unit], notes=(note,), basis=basis)
    advice = (
        option("speed")
        if scale
        else (
            f"{option('speed')} and their unit in the header, "
            f"or {option('unit')} if a unit of length is one of time"
        )
    )
    no_unit = f"{label}: x and y give lengths, but this day needs times; give {option('travel')}, or {advice}"
    return Travel(
        lengths, no_unit=no_unit, metres=metres, notes=("Costs are the straight lines between the points.",)
    )


def _straight(pace: float, origins: np.ndarray, destinations: np.ndarray) -> np.ndarray:
    return pace * np.hypot(*(destinations - origins).T)


def _as_degrees(stops: Stops, points: np.ndarray) -> str:
    """Advice on an order that fits the numbers. x is usually a longitude, but a bare pair begins with lat."""
    headers = [stops.fields[axis].removeprefix("column ") for axis in "xy"]
    for lat, lon in [(1, 0), (0, 1)] if stops.has_header else [(0, 1), (1, 0)]:
        if (abs(points[:, [lat, lon]]) <= (90, 180)).all():
            return f"; if they are degrees, give {column_option(lat=headers[lat], lon=headers[lon])}"
    return ""


def at_speed(lengths: Travel, speed: float | None) -> Travel:
    speed = _checked_speed(speed)
    note = f"Travel times are an estimate: the distances given, at {speed:g} km/h."
    basis = replace(lengths.basis, kind="distances", speed=speed)
    return replace(lengths, times=lengths.times * (3.6 / speed), notes=(note,), basis=basis)


def _checked_speed(speed: float | None) -> float:
    if speed is None:
        raise InputError(f"there are no travel times; {give_travel_times()}")
    if isinstance(speed, bool) or not isinstance(speed, Real) or not _SLOWEST <= speed <= _FASTEST:
        raise InputError(
            f"{option('speed')} must be a number of km/h from {_SLOWEST} to {_FASTEST:,}, not {speed!r}"
        )
    return speed


def todays_points(stops: Stops, kept: list[int]) -> np.ndarray:
    if fault := without_coordinates(stops, kept):
        has_address = any(row in stops.addresses for row in kept)
        advice = f"; {name_the_places(stops)}" if has_address else ""
        raise InputError(f"{fault}; give them, or leave it out with {option('skip')}{advice}")
    return np.asarray(stops.coordinates)[kept]


def without_coordinates(stops: Stops, kept: list[int]) -> str:
    for row in kept:
        if stops.coordinates is None or np.isnan(stops.coordinates[row]).any():
            return f"row {stops.row_numbers[row]}: {shown(stops.names.names[row])} has no coordinates"
    return ""


def name_the_places(stops: Stops) -> str:
    if stops.addresses:
        return (
            f"to look up the addresses, give {option('roads')} a map file, or {option('geocoder')} a server"
        )
    degrees, street = column_option(lat="HEADER", lon="HEADER"), column_option(street="HEADER")
    return f"for other headers, give {degrees}, or {street} for an address to look up"


def give_travel_times() -> str:
    return (
        f"give {option('roads')} with a map, {option('travel')}, or {option('speed')} in km/h for an estimate"
    )
