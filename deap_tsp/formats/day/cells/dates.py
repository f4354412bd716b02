"""Dates in `plain` text.

dateutil reads a date once it is found. It cannot be given the whole cell: it takes ``2027-03-02 09:00-11:00``
for one time with an offset, and ``9-11`` for a day in September.
"""

import re
from datetime import UTC, date, datetime, timedelta
from functools import lru_cache

from deap_tsp.formats.day.cells.calendar_names import month_number, weekday_readings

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

_UNIX_TIME = re.compile(r"([1-3][0-9]{9})(?:([0-9]{3})|\.[0-9]+)?")
_SERIAL_DATE = re.compile(r"[45][0-9]{4}(?:[.,][0-9]+)?")
_SERIAL_EPOCH = datetime(1899, 12, 30)


@lru_cache(maxsize=4096)
def date_readings(text: str, year: int) -> tuple[date | None, date | None]:
    """The date with the day first, and with the month first. They differ only for such as 02/03/2027."""
    numbers = re.findall("[0-9]+", text)
    if name := re.search(r"[^\W\d_]{3,}", text):  # dateutil knows only the English months
        numbers.insert(1, str(month_number(name[0])))
    numbers += [str(year)] * (len(numbers) == 2)
    day_first = _parsed(numbers, "day" if len(numbers[0]) < 4 else "year")
    return day_first, day_first if name or "." in text or len(numbers[0]) > 2 else _parsed(numbers, "month")


def _parsed(numbers: list[str], first: str) -> date | None:
    from dateutil.parser import parse  # slow to import

    try:
        day = parse("/".join(numbers), dayfirst=first == "day").date()
    except ValueError:
        return None
    # dateutil tries another order if the given one fails, and so reads 32/03/27 as a day of 2032.
    return day if getattr(day, first) == int(numbers[0][:4]) else None


def is_weekday(text: str) -> bool:
    word = text.strip("., ").removesuffix("-feira")
    return word not in ("to", "til", "tot") and bool(weekday_readings([word]))


def unix_time(text: str) -> datetime | None:
    """From seconds or milliseconds since 1970, between the years 2001 and 2096."""
    return datetime.fromtimestamp(int(parts[1]), UTC) if (parts := _UNIX_TIME.fullmatch(text)) else None


def serial_date(text: str) -> datetime | None:
    """From the days since 1900 that a spreadsheet shows when a date has lost its format."""
    if not _SERIAL_DATE.fullmatch(text):
        return None
    return _SERIAL_EPOCH + timedelta(seconds=round(float(text.replace(",", ".")) * 86400))
