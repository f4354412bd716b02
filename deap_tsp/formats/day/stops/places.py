"""Where the stops are, and those that can hardly be where the table says."""

import math
from functools import partial

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells.geography import parse_point, parse_position
from deap_tsp.formats.day.cells.numerals import NO_VALUE, parse_number
from deap_tsp.formats.day.headers.known import parse_header
from deap_tsp.formats.day.records import Stops
from deap_tsp.formats.day.stops.sheet import Sheet
from deap_tsp.limits import MAX_SECONDS
from deap_tsp.messages import column_option, listed, shown
from deap_tsp.roads.geodesy import kilometres
from deap_tsp.roads.length_units import METRES

_FAR_KM, _VERY_FAR_KM, _FAR_RATIO = 50, 300, 10
_WIDEST_DAY_DEGREES = 5


def read_coordinates(sheet: Sheet, stops: Stops, addresses: list[str]) -> None:
    """:param addresses: Each row's, if they can be looked up. Two shops of one name differ in those."""
    fields = sheet.fields
    if "lat" in fields and "lon" in fields:
        stops.coordinates = np.array(sheet.read(parse_point, fields["lat"], fields["lon"]))
        stops.geographic = True
    elif "position" in fields:
        parse = partial(parse_position, longitude_first=is_longitude_first(sheet.header[fields["position"]]))
        stops.coordinates, stops.geographic = np.array(sheet.read(parse, fields["position"])), True
    elif "x" in fields:
        stops.coordinates = np.array([sheet.read(_planar, fields[axis]) for axis in "xy"]).T
        headers = [sheet.parsed(fields[axis]) for axis in "xy"]
        scales = {METRES[word] for header in headers for word in header.measures if word in METRES}
        if len(scales) > 1:
            raise InputError(f"row {sheet.header_row}: x and y must be in the same unit")
        stops.metres_per_unit = min(scales, default=1.0 if headers[0].key == "easting" else None)
    if (points := stops.coordinates) is not None:  # a second visit need not say again where the place is
        first = {place: row for row, place in reversed(list(enumerate(stops.places)))}
        again = []
        for row in np.flatnonzero(np.isnan(points).all(axis=1)):
            if addresses[row] in ("", addresses[earlier := first[stops.places[row]]]):
                points[row] = points[earlier]
                again += [row] if earlier not in (0, row) else []
        if again:
            rows = listed(str(sheet.numbers[row]) for row in again)
            stops.doubts.append(
                f"a row with an earlier name and no coordinates is read as another visit there: {rows}"
            )
    if ("lat" in fields) != ("lon" in fields):
        raise InputError(f"row {sheet.header_row}: {_lone_axis(sheet)}")


def is_longitude_first(header: str) -> bool:
    words = parse_header(header).words
    return 0 <= max(words.find("lon"), words.find("lng")) < words.find("lat")


def _lone_axis(sheet: Sheet) -> str:
    """The other may have an unknown header, or this one another meaning: LAT is also a latest arrival."""
    present, absent = ("lat", "lon") if "lat" in sheet.fields else ("lon", "lat")
    column, axis = sheet.fields[present], "latitude" if present == "lat" else "longitude"
    fault = f"{shown(sheet.title(column))} is read as a {axis}, but there is no column headed '{absent}'"
    advice = f"name it with {column_option(**{absent: 'HEADER'})}"
    if present == "lon":
        return f"{fault}; {advice}. If it is no longitude, give {sheet.option('carry', column)}"
    latest = sheet.option("latest", column)
    if sheet.looks(column).numbers:
        latest += f", or for minutes after midnight {sheet.option('latest_min', column)}"
    return f"{fault}; {advice}. If it is the latest arrival time, give {latest}; name an earliest likewise"


def _planar(cell: str) -> float:
    value = math.nan if cell.lower() in NO_VALUE else parse_number(cell)
    if abs(value) > MAX_SECONDS:
        raise InputError(f"{shown(cell)} is too large for a coordinate")
    return value


def look_like_degrees(points: np.ndarray) -> bool:
    """Whether they could be the latitudes and longitudes of one day's stops, and hardly anything else."""
    if not (abs(points) <= (90, 180)).all():
        return False
    return bool(
        (points % 0.5).any() and np.ptp(points, axis=0).max() < _WIDEST_DAY_DEGREES < abs(points).max()
    )


def stray_places(stops: Stops, kept: list[int]) -> list[str]:
    """A sentence for the stops at 0, 0, and one for those far from the others."""
    if stops.coordinates is None or not stops.geographic:
        return []
    rows = np.array([row for row in kept if not np.isnan(stops.coordinates[row]).any()], int)
    points = stops.coordinates[rows]
    at_zero = ~points.any(axis=1)
    doubts = []
    if (
        at_zero.any()
        and not at_zero.all()
        and kilometres(np.zeros((1, 2)), points[~at_zero]).min() > _VERY_FAR_KM
    ):
        names = listed(map(stops.described, rows[at_zero]))
        doubts.append(f"{names}: at 0, 0, in the sea off Africa, where an address lands that was not found")
        rows, points = rows[~at_zero], points[~at_zero]
    elif at_zero.all() and len(rows) > 1:
        return ["every stop is at 0, 0, where an address lands that was not found"]
    if len(np.unique(points, axis=0)) < 3:
        return doubts
    # The stop nearest to the median, which itself may be no place at all.
    middle = points[[kilometres(np.median(points, axis=0)[None], points).argmin()]]
    distances = kilometres(middle, points)[0]
    usual = np.quantile(distances[distances > 0], 0.5, method="lower")
    is_far = distances > max(_FAR_KM, _FAR_RATIO * usual)
    if is_far.any() and (is_far.sum() <= max(2, len(rows) // 5) or distances[is_far].min() > _VERY_FAR_KM):
        names = listed(
            f"{stops.described(row)} is {km:,.0f} km"
            for row, km in zip(rows[is_far], distances[is_far], strict=True)
        )
        is_swapped = (kilometres(middle, points[is_far, ::-1]) < max(_FAR_KM, _FAR_RATIO * usual)).any()
        advice = "latitude and longitude look swapped" if is_swapped else "check the coordinates"
        doubts.append(f"{names} from the other stops; {advice}")
    return doubts
