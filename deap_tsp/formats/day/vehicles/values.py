"""A vehicle's skills, limits, costs, speed and profile, from the words of a table."""

import math
import re
import unicodedata
from typing import Any

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells.lengths import parse_length
from deap_tsp.formats.day.cells.names import tidy
from deap_tsp.formats.day.cells.numerals import NO_VALUE, parse_number
from deap_tsp.formats.day.cells.times import UNITS, parse_duration
from deap_tsp.formats.day.cells.words import any_of, plain
from deap_tsp.formats.day.headers.known import Header
from deap_tsp.messages import listed, shown
from deap_tsp.problems.rules.vehicles import COSTS, HOUR, KM, LIMITS
from deap_tsp.roads.length_units import METRES
from deap_tsp.roads.router import PROFILES

NUMBERS = (*LIMITS, *COSTS, "speed_factor")
EMPTY = (*NO_VALUE, "n/a")  # what a cell may say in place of being empty
CURRENCIES = "eur euro euros usd gbp chf cad aud brl sek nok dkk pln".split()
# A larger factor in a table is rather a speed in km/h, or per cent.
_SLOWEST, _FASTEST = 0.01, 10
_NONE = re.compile(any_of("none, no, no limit, unlimited, kein, keine, nein, non, aucune, geen, nee"))


def is_none(value: Any) -> bool:
    return isinstance(value, str) and bool(_NONE.fullmatch(plain(value[:40])))


def parse_skills(text: str) -> tuple[str, ...]:
    words = dict.fromkeys(map(tidy, re.split("[;,|\n]", text)))
    return tuple(word for word in words if word.casefold() not in EMPTY and not is_none(word))


def parse_profile(value: Any) -> str:
    if (profile := plain(str(value)[:40])) not in PROFILES:
        raise InputError(f"{shown(str(value))} is not a profile; give {listed(PROFILES, last='or')}")
    return profile


def parse_amount_of(field: str, text: str, header: Header, mark: str = ".") -> float | None:
    """For one of the `NUMBERS`, in the field's own unit. The header or the text may name another."""
    if is_none(text):
        return None
    length, unit = (
        next((word for word in reversed(header.measures) if word in units), "") for units in (METRES, UNITS)
    )
    if field in ("max_hours", "max_driving_hours"):
        return parse_duration(text, unit or None, mark=mark) / HOUR
    if field == "max_km":
        return parse_length(text, length, mark) / KM
    if field == "speed_factor" and text.endswith("%"):
        return parse_number(text.removesuffix("%"), mark) / 100
    amount = parse_number(_without_currency(text) if field in COSTS else text, mark)
    if not 0 <= amount < math.inf or (field == "max_stops" and not amount.is_integer()):
        raise InputError(f"{shown(text)} is not a {'whole ' * (field == 'max_stops')}number of 0 or more")
    if field == "speed_factor" and not _SLOWEST <= amount <= _FASTEST:
        raise InputError(f"{shown(text)} is no factor from {_SLOWEST} to {_FASTEST}: 0.8 is a fifth slower")
    return amount * KM / METRES[length] if field == "cost_per_km" and length not in ("", "km") else amount


def _without_currency(text: str) -> str:
    bare = "".join(sign for sign in text if unicodedata.category(sign) != "Sc")
    return re.sub(f"^({'|'.join(CURRENCIES)})|({'|'.join(CURRENCIES)})$", "", bare, flags=re.IGNORECASE)
