"""Latitudes and longitudes, as people write them."""

import math
import re

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells.numerals import NO_VALUE, is_number, parse_number
from deap_tsp.messages import shown

_PART = r"([0-9]+(?:[.,][0-9]+)?)"
_ANGLE = re.compile(rf"([-+NSEW]?) ?{_PART} ?(?:[°º] ?(?:{_PART} ?['′’] ?(?:{_PART} ?[\"″”])?)?)? ?([NSEW]?)")
_SIGNED = r"(-?[0-9]{1,3}(?:\.[0-9]+)?)"
_WELL_KNOWN_TEXT = re.compile(rf"point ?z? ?\( ?{_SIGNED} {_SIGNED}(?: [-0-9.]+)? ?\)", re.IGNORECASE)
# Not the numbers after an @, which are the middle of the view.
_MAP_LINK = re.compile(
    rf"(?:geo:|https?://\S*?(?:[?&](?:q|query|ll|destination)=|!3d)){_SIGNED}(?:,|%2c|!4d){_SIGNED}",
    re.IGNORECASE,
)
_WITH_SIDES = re.compile(
    r"([NS][^,;NSEW]{1,20}(?:,[0-9]+)?|[^NSEW]{1,20}[NS])[ ,;]+([EW][^NSEW]{1,20}|[^NSEW]{1,20}[EW])"
)
_AXES = {"latitude": (90, "NS"), "longitude": (180, "EW")}


def parse_degrees(text: str, axis: str) -> float:
    """From ``45.75``, ``45,75``, ``45.75° N`` or ``45°45'0"N``."""
    limit, letters = _AXES[axis]
    angle = _ANGLE.fullmatch(text.strip().upper())
    if angle and (side := angle[1] + angle[5]) in ("", "+", "-", *letters):
        degrees = sum(parse_number(angle[2 + power] or "0") / 60**power for power in range(3))
        degrees *= -1 if side in ("-", "S", "W") else 1
    elif is_number(text):
        degrees = parse_number(text)
    else:
        raise InputError(f"{shown(text)} is not a {axis} in degrees")
    if abs(degrees) > limit:
        raise InputError(f"a {axis} lies between -{limit} and {limit}, but this is {shown(text)}")
    return degrees


def parse_point(latitude: str, longitude: str) -> tuple[float, float]:
    empty = [cell.lower() in NO_VALUE for cell in (latitude, longitude)]
    if all(empty):
        return math.nan, math.nan
    if any(empty):
        raise InputError(f"the {'latitude' if empty[0] else 'longitude'} is empty")
    return parse_degrees(latitude, "latitude"), parse_degrees(longitude, "longitude")


def parse_position(cell: str, *, longitude_first: bool = False) -> tuple[float, float]:
    """From ``45.75, 4.85``, ``POINT (4.85 45.75)`` or a link to a map that holds the two numbers."""
    if point := _WELL_KNOWN_TEXT.fullmatch(cell):
        return parse_point(point[2], point[1])
    if link := _MAP_LINK.match(cell):
        return parse_point(link[1], link[2])
    if sides := _WITH_SIDES.fullmatch(cell.upper()):
        return parse_point(sides[1], sides[2])
    for separator in (";", ", ", ",", "/", " "):
        if len(parts := cell.strip("()[]").split(separator)) == 2:
            return parse_point(*(parts[::-1] if longitude_first else parts))
    if cell.lower() not in NO_VALUE:
        raise InputError(f"{shown(cell)} is not a latitude and a longitude, such as '45.75, 4.85'")
    return math.nan, math.nan
