"""Distances from text, and the headers that announce them."""

import re

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells.numerals import ascii_digits, is_number, parse_number
from deap_tsp.messages import shown
from deap_tsp.roads.length_units import METRES

MAX_METRES = 1e9

_LONGEST = 64
_UNIT = "|".join(sorted(METRES, key=len, reverse=True))
_NOUN = "distances|distance|distancia|distanza|distanz|dist|length|mileage|entfernung|strecke|afstand"
_ASIDE = "(?:road|route|network|driving|drive|travel|trip|leg|total|value|text|in|en)*"
_HEADER = re.compile(f"{_ASIDE}(?P<before>{_UNIT})??(?P<noun>{_NOUN})?{_ASIDE}(?P<after>{_UNIT})?")
_AMOUNT = re.compile(r"(.*?) ?([a-z]*)\.?")


def header_unit(words: str) -> str | None:
    """The unit in a header such as ``distancekm``: "" if it heads distances without one, else None."""
    if not (parts := _HEADER.fullmatch(words)):
        return None
    unit = parts["before"] or parts["after"] or ""
    if parts["noun"] or unit not in ("", "m"):
        return unit
    # Without a word for distance, "m" may as well be minutes.
    return "" if words == "m" else None


def parse_length(text: str, unit: str, mark: str) -> float:
    """Metres, from ``8.9 km``, ``5 mi`` or a bare number of `unit`, which is a key of `METRES` or ""."""
    words = " ".join(ascii_digits(text).lower().split())
    parts = _AMOUNT.fullmatch(words) if len(words) <= _LONGEST else None
    if not parts or not is_number(parts[1]) or (parts[2] and parts[2] not in METRES):
        raise InputError(f"{shown(text)} is not a distance, such as 8.9 or 8.9 km")
    number, unit = parse_number(parts[1], mark), parts[2] or unit
    if number < 0:
        raise InputError(f"{shown(text)} is negative; a distance is 0 or more")
    if number and not unit:
        raise InputError(
            f"the distance {shown(text)} has no unit; write 'km', 'miles' or 'metres' in the header"
        )
    metres = abs(number) * METRES[unit or "m"]
    if metres > MAX_METRES:
        raise InputError(f"{shown(text)} is above the limit of {MAX_METRES:,.0f} metres")
    return round(metres, 6)  # or 16.1 km would be 16100.000000000002 m
