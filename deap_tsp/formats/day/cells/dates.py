"""Dates and time zones in `plain` text."""

import re
from datetime import UTC, date, datetime, timedelta, timezone
from functools import lru_cache

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells.calendar_names import month_number, weekday_readings
from deap_tsp.messages import shown

_YEAR, _SMALL, _MONTH = "(?:19|20)[0-9]{2}", "[0-9]{1,2}", r"[^\W\d_]{3,12}\.?"
_DAY = rf"{_SMALL}(?:st|nd|rd|th|er|\.)?"
_FORMS = (
    rf"{_YEAR}(?:-{_SMALL}-|/{_SMALL}/|\. ?{_SMALL}\. ?|年{_SMALL}月){_SMALL}日?",
    rf"{_YEAR}[01][0-9][0-3][0-9](?=t[0-9]|$)",
    rf"{_SMALL}(?:-{_SMALL}-|/{_SMALL}/|\. ?{_SMALL}\. ?){_YEAR}",
    rf"{_SMALL}(?:/{_SMALL}/|\.{_SMALL}\.)[2-6][0-9](?![:.][0-9])",
    rf"{_DAY}[ -](?:de )?{_MONTH},?[ -](?:de )?{_YEAR}",
    rf"{_SMALL}-{_MONTH}-[2-6][0-9](?!:)",
    rf"(?<![^\W\d_]){_MONTH} {_DAY},? {_YEAR}",
)
_YEARLESS = (rf"{_SMALL}[/.]{_SMALL}\.?", rf"{_DAY}[ -](?:de )?{_MONTH}", rf"\b{_MONTH} {_DAY}")
DATE = re.compile(rf"(?<![0-9:.])(?:{'|'.join(_FORMS)})(?![0-9])")
# Where only a date can stand, its year may be left out.
LOOSE_DATE = re.compile(rf"(?:{'|'.join(_YEARLESS)})$")

# Only those that mean one thing to most of their users.
_ZONE_HOURS = {"z": 0, "utc": 0, "gmt": 0, "bst": 1, "cet": 1, "mez": 1, "cest": 2, "mesz": 2, "eet": 2}
_ZONE_HOURS |= {"eest": 3, "brt": -3, "edt": -4, "est": -5, "cdt": -5, "cst": -6, "mdt": -6, "mst": -7}
_ZONE_HOURS |= {"pdt": -7, "pst": -8, "jst": 9, "aest": 10, "aedt": 11}
OFFSET = "[-+][01][0-9](?::?[0-5][0-9])?(?![0-9:])"
NAMED_ZONE = rf"(?<![a-z])(?:(?:utc|gmt)[-+]{_SMALL}(?::?[0-5][0-9])?|{'|'.join(_ZONE_HOURS)})(?![a-z0-9])"
_ZONE_PARTS = re.compile("([a-z]*)(?:([-+])([0-9]{1,2}?):?([0-5][0-9])?)?")
_LARGEST_OFFSET = timedelta(hours=14)

_UNIX_TIME = re.compile(r"([1-3][0-9]{9})(?:([0-9]{3})|\.[0-9]+)?")
_SERIAL_DATE = re.compile(r"[45][0-9]{4}(?:[.,][0-9]+)?")
_SERIAL_EPOCH = datetime(1899, 12, 30)


@lru_cache(maxsize=4096)
def date_readings(text: str, year: int) -> tuple[date | None, date | None]:
    """The date with the day first, and with the month first. They differ only for such as 02/03/2027."""
    digits, words = re.findall("[0-9]+", text), re.findall(r"[^\W\d_]{3,}", text)
    numbers = [int(each) for each in digits]
    if len(digits[0]) == 8:
        numbers = [numbers[0] % 100, numbers[0] // 100 % 100, numbers[0] // 10_000]
    elif words:
        numbers.insert(1, month_number(words[0]) or 0)
    elif len(digits[0]) == 4:
        numbers.reverse()
    first, second, year = [*numbers, year][:3]
    year += 2000 if year < 100 else 0
    day_first = _valid(year, second, first)
    is_sure = words or len(digits[0]) > 2 or "." in text
    return day_first, day_first if is_sure else _valid(year, first, second)


def _valid(year: int, month: int, day: int) -> date | None:
    try:
        return date(year, month, day)
    except ValueError:
        return None


def is_weekday(text: str) -> bool:
    word = text.strip("., ").removesuffix("-feira")
    return word not in ("to", "til", "tot") and bool(weekday_readings([word]))


def parse_zone(text: str) -> timezone:
    """From what `OFFSET` or `NAMED_ZONE` matches."""
    if parts := _ZONE_PARTS.fullmatch(text):
        offset = timedelta(hours=int(parts[3] or 0), minutes=int(parts[4] or 0))
        if offset <= _LARGEST_OFFSET:
            named = timedelta(hours=_ZONE_HOURS.get(parts[1], 0))
            return timezone(named + (-offset if parts[2] == "-" else offset))
    raise InputError(f"{shown(text)} is not a time zone, such as +01:00")


def unix_time(text: str) -> datetime | None:
    """From seconds or milliseconds since 1970, between the years 2001 and 2096."""
    return datetime.fromtimestamp(int(parts[1]), UTC) if (parts := _UNIX_TIME.fullmatch(text)) else None


def serial_date(text: str) -> datetime | None:
    """From the days since 1900 that a spreadsheet shows when a date has lost its format."""
    if not _SERIAL_DATE.fullmatch(text):
        return None
    return _SERIAL_EPOCH + timedelta(seconds=round(float(text.replace(",", ".")) * 86400))
