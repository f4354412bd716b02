"""The stops' windows and dates, set against the day that is planned."""

import math
import re
from collections.abc import Callable
from datetime import date
from functools import cache, partial

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells.anchoring import LONGEST_MISSED_YESTERDAY, LONGEST_NIGHT_SHIFT, carried_on
from deap_tsp.formats.day.cells.calendar import Calendar, Moment, give_the_date
from deap_tsp.formats.day.cells.times import clock_notation, format_clock
from deap_tsp.formats.day.cells.windows import LONGEST_OVERNIGHT, MAX_WINDOWS, NEVER, Opening, WindowCells
from deap_tsp.formats.day.headers.known import parse_header
from deap_tsp.formats.day.headers.words import has_word
from deap_tsp.formats.day.records import Stops
from deap_tsp.formats.day.stops.by_words import TIMING
from deap_tsp.formats.day.stops.days import Days, parse_days, yearless_date
from deap_tsp.formats.day.stops.fields import VAGUE
from deap_tsp.formats.day.stops.sheet import Sheet
from deap_tsp.limits import check_limit
from deap_tsp.messages import listed, option, shown
from deap_tsp.problems.travel.traffic import DAY

Openings = dict[int, list[Opening]]

_SOME_DAY = re.compile("[0-9]|day|tomorrow|heute|morgen|hui|demain|hoy|manana|hoje|amanha")
_OF_FINISHING = ["finish", "finishes", "finished", "complete", "completed", "done"]
_MOST_DOUBTS = 3


def read_hours(sheet: Sheet, stops: Stops, start: Moment | None) -> None:
    columns = [column for field, column in sheet.fields.items() if field.startswith((*TIMING, "date"))]
    dated = set(sheet.cells(sheet.fields["date"])) if "date" in sheet.fields else set()
    cells = (cell for column in columns for cell in sheet.cells(column))
    calendar = Calendar(start, cells, list(filter(None, map(yearless_date, dated))))
    days = _days(sheet, stops, calendar)
    if calendar.today is None:
        _settle_today(sheet, stops, days, calendar)
    openings = _openings(sheet, stops, calendar)
    stops.doubts += _counted_from_midnight(sheet, openings, calendar.start.clock)
    if calendar.today:
        _place_on(calendar.today, stops, openings, days, calendar)
        stops.today, stops.day = calendar.today, str(calendar.today)
        for row in stops.absent.keys() & days.keys():
            if not days[row].dates and not days[row].include(calendar.today):
                stops.absent[row] = f"for {shown(sheet.rows[row][sheet.fields['date']])}"
    else:
        _place_on_the_clock(stops, openings, calendar)
    if calendar.assumed_zone:
        stops.day = f"{stops.day} in {calendar.assumed_zone}".strip()


def _days(sheet: Sheet, stops: Stops, calendar: Calendar) -> dict[int, Days]:
    if (column := sheet.fields.get("date")) is None:
        return {}
    faults: dict[str, str] = {}
    meanings: dict[str, Days | None] = {}

    def parse(cell: str) -> Days | None:
        if cell not in meanings:
            try:
                meanings[cell] = parse_days(cell, calendar)
            except InputError as error:
                if column in sheet.settled or (calendar.today and sheet.looks(column).dates):
                    raise
                meanings[cell], faults[cell] = None, str(error)
        return meanings[cell]

    days = {row: own for row, own in enumerate(sheet.read(parse, column)) if own}
    if faults and (days or (len(faults) > 1 and all(map(_SOME_DAY.search, sheet.looks(column).sample)))):
        cause = f"column {shown(sheet.title(column))}: {next(iter(faults.values()))}"
        stops.doubts.append(f"{cause}. Such rows are planned whatever the day")
    if not days:
        del sheet.fields["date"]
    return days


def _settle_today(sheet: Sheet, stops: Stops, days: dict[int, Days], calendar: Calendar) -> None:
    """Without a date in the start, the file's own is taken if it has but one."""
    distinct = sorted(set(days.values()))
    if len(distinct) == 1 and len(distinct[0].dates) == 1:
        stops.day = calendar.spelt(distinct[0].dates[0])
        calendar.today = distinct[0].dates[0] if calendar.is_sure else None
    elif len(distinct) > 1:
        column = sheet.fields["date"]
        dates = sorted({day for own in distinct for day in own.dates})
        weekdays = dict.fromkeys(shown(sheet.rows[row][column]) for row, own in days.items() if own.weekdays)
        advice = give_the_date(dates[0] if dates and calendar.is_sure else None)
        several = listed([*map(calendar.spelt, dates), *weekdays])
        stops.doubts.append(
            f"the column {shown(sheet.title(column))} has several days, {several}, "
            f"but all stops are planned as one day; to plan only one day's, {advice}"
        )


def _openings(sheet: Sheet, stops: Stops, calendar: Calendar) -> Openings:
    reader, found = WindowCells(calendar), []
    doubts: dict[str, list[str]] = {}

    @cache
    def read(parse: Callable[..., list[Opening]], *cells: str) -> tuple[list[Opening], str]:
        reader.doubt = ""
        return parse(*cells), reader.doubt

    def noting(parse: Callable[..., list[Opening]], *cells: str) -> list[Opening]:
        openings, doubt = read(parse, *cells)
        if doubt:
            doubts.setdefault(doubt, []).append(shown(" to ".join(filter(None, cells))))
        return openings

    for number in sheet.repeats():
        earliest, latest, window = (sheet.fields.get(field + number) for field in TIMING)
        if window is not None:
            times = re.findall(r"[0-9][0-9.:]*", " ".join(sheet.looks(window).sample))
            notation = clock_notation([each for each in times if len(each) > 2], sheet.parsed(window).unit)
            found.append(sheet.read(partial(noting, partial(reader.ranges, notation=notation)), window))
        if earliest is not None or latest is not None:
            parse = partial(reader.pair, notations=_notations(sheet, earliest, latest))
            found.append(sheet.read(partial(noting, parse), earliest, latest))
        if latest is not None and has_word(sheet.header[latest], _OF_FINISHING):
            stops.finish_header = sheet.title(latest)
    for doubt, cells in list(doubts.items())[:_MOST_DOUBTS]:
        others = f", like {len(cells) - 1:,} more," if len(cells) > 1 else ""
        stops.doubts.append(f"the window {cells[0]}{others} {doubt}")
    openings = {}
    for row, lists in enumerate(zip(*found, strict=True)):
        if own := [opening for each in lists for opening in each]:
            check_limit(len(own), MAX_WINDOWS, f"windows in row {sheet.numbers[row]}")
            openings[row] = own
    return openings


def _counted_from_midnight(sheet: Sheet, openings: Openings, start: float) -> list[str]:
    """A number of minutes that falls before the start may be meant to count from there."""
    field = next((each for each in ("latest", "window", "earliest") if each in sheet.fields), "")
    unit = sheet.parsed(sheet.fields[field]).unit if field else None
    if unit not in ("ms", "s", "min") and (unit, field) != ("h", "latest"):  # not "Opening hours"
        return []
    for row, own in openings.items():
        cell = sheet.rows[row][sheet.fields[field]]
        clock = own[0].earliest if field == "earliest" else own[0].latest
        if 0 < clock < start and not own[0].day and re.fullmatch("[-–0-9., ]+", cell):
            title = shown(sheet.title(sheet.fields[field]))
            example = f"{shown(cell)} in row {sheet.numbers[row]} means {format_clock(clock)}"
            advice = f"write times of day, or without traffic give {option('start', '00:00')}"
            return [
                f"{title} counts from midnight, so {example}; if it should count from the start, {advice}"
            ]
    return []


def _notations(sheet: Sheet, earliest: int | None, latest: int | None) -> tuple[str | None, str | None]:
    columns = [column for column in (earliest, latest) if column is not None]
    cells = [cell for column in columns for cell in set(sheet.cells(column))]

    def notation(column: int | None) -> str | None:
        if column is None:
            return None
        header = sheet.parsed(column)
        # Alone, "open" or "due" may as well head a 1 for yes, or a sum of money.
        if (
            len(columns) == 1
            and column not in sheet.settled
            and parse_header(sheet.header[column]).key in VAGUE
        ):
            return header.unit
        return "hhmm" if "hhmm" in header.terms else clock_notation(cells, header.unit)

    return notation(earliest), notation(latest)


def _on(day: date, opening: Opening) -> tuple[float, float]:
    shift = ((opening.day or day) - day).days * DAY
    return opening.earliest + shift, opening.latest + shift


def _place_on_the_clock(stops: Stops, openings: Openings, calendar: Calendar) -> None:
    """Where the start has no date, the day is that on which the windows open."""
    dated = [(row, each.day, each.earliest) for row, own in openings.items() for each in own if each.day]
    opening = [(row, day) for row, day, earliest in dated if earliest > -math.inf] or [
        each[:2] for each in dated
    ]
    if others := [(row, day) for row, day in opening if day != opening[0][1]]:
        days = sorted({day for _, day in opening})
        advice = give_the_date(days[0] if calendar.is_sure else None)
        fault = f"the windows are on several days, {listed(map(calendar.spelt, days))}"
        raise InputError(f"row {stops.row_numbers[others[0][0]]}: {fault}; to plan one day's stops, {advice}")
    today = opening[0][1] if opening else date.min
    if opening:
        stops.today, stops.day = today if calendar.is_sure else None, calendar.spelt(today)
    for row, own in openings.items():
        if all(each == NEVER for each in own):
            stops.absent[row] = "closed"
        for each in (each for each in own if each != NEVER):
            is_long = DAY < each.latest < math.inf and each.latest - each.earliest > LONGEST_OVERNIGHT
            is_fixed = each.day and (each.day != today or is_long)
            (stops.dated if is_fixed else stops.windows).setdefault(row, []).append(_on(today, each))


def _place_on(
    today: date, stops: Stops, openings: Openings, days: dict[int, Days], calendar: Calendar
) -> None:
    for row, meant in days.items():
        if meant.include(today):
            continue
        stops.absent[row] = f"for {listed(map(calendar.spelt, meant.dates))}"
        if len(meant.dates) == 1 and any(each.earliest > -math.inf for each in openings.get(row, ())):
            # After midnight, it may still be part of tonight.
            openings[row] = [each._replace(day=each.day or meant.dates[0]) for each in openings[row]]
        else:
            openings.pop(row, None)
    start = calendar.start.clock
    opens = [_on(today, each)[0] for own in openings.values() for each in own]
    night = max(DAY - 1, start + LONGEST_NIGHT_SHIFT)
    reach = max(night, carried_on(max((each for each in opens if each <= night), default=start), opens))

    def is_todays(earliest: float, latest: float) -> bool:
        is_over = latest <= 0 and latest < start - LONGEST_MISSED_YESTERDAY and earliest > -math.inf
        return earliest <= reach and not is_over

    for row, own in openings.items():
        todays = [each for each in own if is_todays(*_on(today, each))]
        for each in todays:
            (stops.dated if each.day else stops.windows).setdefault(row, []).append(_on(today, each))
        if todays:
            stops.absent.pop(row, None)
        elif NEVER in own:
            stops.absent.setdefault(row, "closed")
        else:
            stops.absent.setdefault(row, f"for {listed(dict.fromkeys(str(each.day) for each in own))}")
