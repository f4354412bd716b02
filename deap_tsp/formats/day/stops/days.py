"""The column of dates: on which days each stop is to be visited."""

from datetime import date
from typing import NamedTuple

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells import dates
from deap_tsp.formats.day.cells.calendar import Calendar
from deap_tsp.formats.day.cells.weekly import weekly_hours
from deap_tsp.formats.day.cells.windows import is_open
from deap_tsp.formats.day.cells.words import plain
from deap_tsp.messages import shown

_LONGEST = 200


class Days(NamedTuple):
    dates: tuple[date, ...] = ()
    weekdays: tuple[int, ...] = ()
    is_span: bool = False  # from the first date to the last

    def include(self, day: date) -> bool:
        in_span = self.is_span and self.dates[0] <= day <= self.dates[-1]
        return in_span or day in self.dates or day.weekday() in self.weekdays


def yearless_date(cell: str) -> str | None:
    """Such as ``2 March`` or ``tue 2/3``."""
    text = plain(cell[:_LONGEST])
    found = None if dates.DATE.search(text) or dates.serial_date(text) else dates.LOOSE_DATE.search(text)
    if not found or (found.start() and not dates.is_weekday(text[: found.start()])):
        return None
    return found[0] if any(dates.date_readings(found[0], 2000)) else None


def parse_days(cell: str, calendar: Calendar) -> Days | None:
    """None where any day will do."""
    text = plain(cell[:_LONGEST])
    if is_open(text):
        return None
    if dates.serial_date(text) or dates.unix_time(text):
        day = calendar.moment(text, None).day
        return Days((day,)) if day else None
    if found := dates.DATE.findall(text) or list(filter(None, [yearless_date(cell)])):
        is_span = len(found) == 2 and not set(",;&") & set(dates.DATE.split(text)[1])
        return Days(tuple(map(calendar.read_date, found)), is_span=is_span)
    if week := weekly_hours(text):
        return None if all(week) else Days(weekdays=tuple(day for day in range(7) if week[day]))
    raise InputError(f"{shown(cell)} is not a date or a weekday; write it as 2027-03-02")
