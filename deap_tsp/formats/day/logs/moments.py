"""A log's times of departure and arrival. There may be millions, so each hour is read only once."""

import math
import re
from array import array
from collections.abc import Iterable
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

import numpy as np

from deap_tsp.arrays import Floats
from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells import dates, zones
from deap_tsp.formats.day.cells.calendar import Calendar, Moment
from deap_tsp.formats.day.cells.times import clock_cell, clock_notation, not_a_clock
from deap_tsp.formats.day.cells.words import plain
from deap_tsp.formats.day.stops.days import parse_days, yearless_date
from deap_tsp.limits import check_limit
from deap_tsp.messages import shown
from deap_tsp.problems.travel.traffic import DAY

_MINUTES = re.compile(r"(?<=[0-9])(?<!\+[0-9]{2}):([0-5][0-9])(?::([0-5][0-9](?:\.[0-9]+)?))?")
_UNIX_TIME = re.compile(r"([1-3][0-9]{7})([0-9]{2})(?:[0-9]{3}|\.[0-9]+)?")
_SERIAL_DATE = re.compile(r"([45][0-9]{4})[.,]([0-9]+)")
_MOST_HOURS, _LONGEST = 100_000, 100
_UNREADABLE = (math.nan,) * 3


class Times(NamedTuple):
    """A row for each cell. All are NaN where it cannot be read."""

    days: Floats  # the date's ordinal, or 0 if it has none
    clocks: Floats  # local, in seconds after midnight
    offsets: Floats  # of that clock from UTC, or 0 if that is unknown

    @property
    def local(self) -> Floats:
        return self.days * DAY + self.clocks


class Moments:
    """Collects a column's cells, each as its hour and the seconds since."""

    def __init__(self) -> None:
        self.hours: dict[str, int] = {}
        self.numbers, self.seconds = array("i"), array("f")

    def extend(self, cells: Iterable[str]) -> None:
        hours = self.hours
        for cell in cells:
            hour, seconds = cell[:_LONGEST].strip(), 0.0
            if found := _MINUTES.search(hour):
                seconds = int(found[1]) * 60 + float(found[2] or 0)
                hour = f"{hour[: found.start()]}:00:00{hour[found.end() :]}"
            elif found := _UNIX_TIME.fullmatch(hour):
                hour, seconds = f"{(stamp := int(found[1] + found[2])) // 900 * 900}", stamp % 900
            elif found := _SERIAL_DATE.fullmatch(hour):
                hour, seconds = found[1], round(float(f"0.{found[2]}") * DAY)
            self.numbers.append(hours.setdefault(hour, len(hours)))
            self.seconds.append(seconds)
        check_limit(len(hours), _MOST_HOURS, "different hours")


class LogCalendar:
    """Reads the dates and zones of one log. Together, its dates show whether the day comes first."""

    def __init__(self, start: Moment | None, columns: Iterable[Moments]) -> None:
        cells, self._zone = [hour for column in columns for hour in column.hours], start and start.zone
        self._calendar = Calendar(Moment(0.0, None, self._zone), cells)
        self.faults: dict[str, str] = {}  # by the hour that cannot be read

    def times(self, column: Moments, unit: str | None = None) -> Times:
        """:param unit: Of the header, for bare numbers."""
        bare = [hour for hour in column.hours if not (dates.unix_time(hour) or dates.serial_date(hour))]
        notation = clock_notation(bare, unit)
        table = np.array([self._hour(hour, notation) for hour in column.hours]).reshape(-1, 3)
        days, clocks, offsets = table[np.frombuffer(column.numbers, "i")].T
        return Times(days, clocks + np.frombuffer(column.seconds, "f"), offsets)

    def days(self, column: Moments) -> Floats:
        """The ordinals in a column of dates. An empty cell has that of the row above."""
        numbers = np.frombuffer(column.numbers, "i")
        is_filled = numbers != column.hours.get("", -1)
        above = np.maximum.accumulate(np.arange(len(numbers)) * is_filled)
        return np.array(list(map(self._day, column.hours)))[numbers[above]]

    def doubts(self) -> list[str]:
        for day, text in () if self._calendar.is_sure else self._calendar.written.items():
            if day.day != day.month:
                return [f"{shown(text)} is read as {day}; if that is wrong, write the year first"]
        return []

    def _day(self, cell: str) -> float:
        try:
            if yearless_date(cell):
                raise InputError(f"{shown(cell)} has no year, on which the weekday depends")
            if (days := parse_days(cell, self._calendar)) is None or len(days.dates + days.weekdays) > 1:
                raise InputError(f"{shown(cell)} is not a date" if cell else "the date is missing")
        except InputError as error:
            self.faults[cell] = str(error)
            return math.nan
        return days.dates[0].toordinal() if days.dates else days.weekdays[0] + 1  # day 1 was a Monday

    def _hour(self, cell: str, notation: str | None) -> tuple[float, ...]:
        try:
            instant, is_dated = self._instant(cell, notation)
        except InputError as error:
            self.faults[cell] = str(error)
            return _UNREADABLE
        if instant.tzinfo and self._zone and is_dated:
            instant = instant.astimezone(self._zone)
        elif instant.tzinfo and not instant.utcoffset():  # which programs write anywhere
            advice = zones.give_the_zone() if is_dated else "write the date and the time in one cell"
            raise InputError(f"the times are in UTC, but traffic goes by the local clock; {advice}")
        clock = instant.hour * 3600 + instant.minute * 60 + instant.second
        return instant.toordinal() * is_dated, clock, (instant.utcoffset() or timedelta()).total_seconds()

    def _instant(self, cell: str, notation: str | None) -> tuple[datetime, bool]:
        if instant := dates.unix_time(text := plain(cell)) or dates.serial_date(text):
            return instant, True
        day, clock, zone = self._calendar.split(self._calendar.marked(cell, lone=True))
        if not clock:
            raise not_a_clock(cell)
        midnight = datetime.combine(day or date.today(), time(), zone)
        return midnight + timedelta(seconds=clock_cell(clock, notation)), day is not None
