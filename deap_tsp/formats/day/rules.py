"""A driver's rules, from options as people type them to the numbers that a problem takes."""

import math
import re
from collections.abc import Callable, Mapping, Sequence
from functools import partial
from numbers import Real
from typing import Any

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells.anchoring import LONGEST_NIGHT_SHIFT, anchored
from deap_tsp.formats.day.cells.calendar import Moment, parse_start, seconds_of
from deap_tsp.formats.day.cells.dates import DATE
from deap_tsp.formats.day.cells.numerals import is_number, parse_number
from deap_tsp.formats.day.cells.times import UnitNeeded, assumed_hours, format_clock, parse_duration
from deap_tsp.formats.day.headers.kinds import same_kind
from deap_tsp.limits import MAX_BREAKS, MAX_LOAD_KINDS, check_limit
from deap_tsp.messages import option, shown, warn, within
from deap_tsp.problems.checks import as_amount
from deap_tsp.problems.rules.goods import UNNAMED, by_kind
from deap_tsp.problems.travel.traffic import DAY

# Beyond this, a range that seems to pass midnight is more likely a slip.
_LONGEST_NIGHT_RANGE = 6 * 3600
_BREAK = re.compile(r"([^=]+)=([^=]+)")
_BETWEEN_BREAKS = re.compile(r"[;\n]|(?:(?<=min)|(?<=h)),")
_WITH_UNIT = re.compile(r"([-+.,'’\d\s]*\d)\s*([^\W\d_].*)")
_DATE_OR_DASH = re.compile(rf"{DATE.pattern}|(?P<dash>[-–])", re.IGNORECASE)


def is_given(value: Any) -> bool:
    """An option that may be repeated is an empty tuple when it is absent."""
    return value is not None and not (isinstance(value, tuple | list) and not value)


def check_options(depot: Any, open_start: bool, capacity: Any, reload: Any) -> None:
    """:param capacity: Or whatever else makes a vehicle load at its depot."""
    for keyword, value in (("depot", depot), ("reload", reload)):
        if open_start and value is not None:
            raise InputError(
                f"{option('open_start')} does not go with {option(keyword)}: such a day has no depot"
            )
    if reload is not None and not is_given(capacity):
        raise InputError(
            f"{option('reload')} has no meaning without {option('capacity')}: give both, or neither"
        )


def parse_rules(start: Moment | None, unit: str | None, **options: Any) -> dict[str, Any]:
    """Those of `until`, `latest_start`, `break_`, `capacity`, `reload` and `margin` that are given.

    :param start: None for a problem that has no clock, whose times are bare numbers.
    """

    def length(name: str, value: Any) -> float:
        return parse_amount(value) if start is None else parse_length(value, unit, option(name))

    parsers: dict[str, Callable[[Any], Any]] = {
        "until": lambda value: (
            parse_amount(value) if start is None else day_ending_at(seconds_of(value, start), start.clock)
        ),
        "latest_start": lambda value: parse_amount(value) if start is None else _next(value, start),
        "break_": lambda value: parse_breaks(value, start, unit, option("break_")),
        "capacity": lambda value: parse_capacity(value, option("capacity")),
        "reload": partial(length, "reload"),
        "margin": partial(length, "margin"),
    }
    rules = {}
    for name, value in options.items():
        if is_given(value):
            with within(option(name)):
                rules[name] = parsers[name](value)
    return rules


def parse_amount(value: Any) -> float:
    if isinstance(value, str) and not is_number(value):
        raise InputError(f"{shown(value)} is not a number; give it without a unit")
    return as_amount(parse_number(value, "") if isinstance(value, str) else value, "the value")


def parse_capacity(value: Any, label: str, mark: str = "") -> float | dict[str, float]:
    """From ``40``, ``"kg=1200"``, ``"1200 kg; 6 pallets"``, a list of such texts, or a dictionary."""
    entries = list(value.items()) if isinstance(value, Mapping) else []
    for each in () if entries else value if isinstance(value, tuple | list) else [value]:
        is_text = isinstance(each, str) and each.strip("; ")
        entries += map(kind_and_amount, filter(str.strip, each.split(";"))) if is_text else [(UNNAMED, each)]
    check_limit(len(entries), MAX_LOAD_KINDS, "kinds of load")
    limits: dict[str, float] = {}
    for kind, given in entries:
        kind = (isinstance(kind, str) and same_kind(kind, limits)) or kind
        is_plain = isinstance(given, str) and is_number(given)
        amount = parse_number(given, mark) if is_plain else given
        limit = math.inf if kind and amount == math.inf else parse_amount(amount)
        if limits.setdefault(kind, limit) != limit:
            what = f"of {shown(kind)}" if kind else "for each kind of load"
            warn(f"{label} takes one value {what}, so {limits[kind]:g} is dropped for the last, {limit:g}")
            limits[kind] = limit
    if UNNAMED in limits and len(limits) > 1:
        raise InputError(f"{limits[UNNAMED]:g} is of no kind; name each of several, as in kg=1200")
    return by_kind(limits, "a capacity", lambda limit, _: limit)


def kind_and_amount(text: str) -> tuple[str, str]:
    if "=" in text:
        kind, _, amount = text.partition("=")
        return kind.strip(), amount.strip()
    found = None if is_number(text) else _WITH_UNIT.fullmatch(text.strip()[:200])
    return (found[2], found[1]) if found else (UNNAMED, text)


def _length(value: Any, unit: str | None) -> float:
    if isinstance(value, Real):
        return parse_amount(value)
    try:
        return parse_duration(str(value), unit)
    except UnitNeeded:
        raise InputError(f"{shown(str(value))} has no unit; write it as in 30min") from None


def parse_length(value: Any, unit: str | None, label: str) -> float:
    """Unlike the break's length, it stands beside no time of day that would show 0:10 to be minutes."""
    length = _length(value, unit)
    if assumed_hours(str(value), unit):
        advice = f"to say so, write {length / 60:g}min"
        warn(f"{label}: {shown(str(value))} is read as hours and minutes; {advice}")
    return length


def _next(value: Any, start: Moment) -> float:
    """The first such time from the start on."""
    clock = seconds_of(value, start)
    return clock + DAY * (clock < start.clock)


def day_ending_at(clock: float, start: float) -> float:
    if clock > start:
        return clock
    if start < clock + DAY and (clock == 0 or clock + DAY - start <= LONGEST_NIGHT_SHIFT):
        return clock + DAY
    raise InputError(
        f"the day would be over at {format_clock(clock)}, but it begins at {format_clock(start)}"
    )


def _ends(text: str) -> list[str]:
    """Of a range. The dashes within a date do not part them."""
    if ".." in text:
        return re.split(r"\.\.+", text, maxsplit=1)
    dash = next((found for found in _DATE_OR_DASH.finditer(text) if found["dash"]), None)
    return [text[: dash.start()], text[dash.end() :]] if dash else [text, text]


def parse_breaks(
    value: Any, start: Moment | None, unit: str | None, label: str
) -> tuple[tuple[float, float, float], ...]:
    """From one break or a list of them. Each is a triple, or a text, which may hold several."""

    def is_whole(part: Any) -> bool:
        return "=" in part if isinstance(part, str) else isinstance(part, Sequence)

    is_list = isinstance(value, tuple | list) and (len(value) != 3 or any(map(is_whole, value)))
    breaks: list[Any] = []
    for each in value if is_list else [value]:
        is_several = isinstance(each, str) and "=" in each
        breaks += filter(str.strip, _BETWEEN_BREAKS.split(each)) if is_several else [each]
    check_limit(len(breaks), MAX_BREAKS, "breaks")
    # Given twice, as by a script that adds the option again, a break is still taken once.
    return tuple(dict.fromkeys(_break(each, start, unit, label) for each in breaks))


def _break(value: Any, start: Moment | None, unit: str | None, label: str) -> tuple[float, float, float]:
    if isinstance(value, str) and (parts := _BREAK.fullmatch(value.strip())):
        value = *_ends(parts[1]), parts[2]
    if isinstance(value, str) or not isinstance(value, Sequence) or len(value) != 3:
        example = "300..400=30" if start is None else "12:00..13:00=30min"
        raise InputError(
            f"{shown(str(value))} is not a break: give when it may begin and its length, as in {example}"
        )
    if start is None:
        return parse_amount(value[0]), parse_amount(value[1]), parse_amount(value[2])
    earliest, latest = _range_of_break(parse_start(value[0], start), parse_start(value[1], start), start)
    if not (length := _length(value[2], unit)):
        raise InputError("the break has no length: leave it out, or give one")
    if latest <= start.clock:
        ended, begins = format_clock(latest % DAY), format_clock(start.clock)
        cause = f"its range ends at {ended}, and the day begins at {begins}"
        advice = f"if the next day's is meant, give the range and {option('start')} their dates"
        warn(f"{label}: the break is over, so none is planned: {cause}; {advice}")
    return max(earliest, 0.0), max(latest, 0.0), length


def _range_of_break(first: Moment, last: Moment, start: Moment) -> tuple[float, float]:
    """Without a date, it is placed as a window is."""
    first = first._replace(zone=first.zone or last.zone)
    earliest, latest = seconds_of(first, start), seconds_of(last._replace(day=last.day or first.day), start)
    if latest < earliest and (last.day or latest + DAY - earliest > _LONGEST_NIGHT_RANGE):
        ends = format_clock(earliest % DAY), format_clock(latest % DAY)
        raise InputError(f"the range runs backwards, from {ends[0]} to {ends[1]}")
    latest += DAY * (latest < earliest)
    if first.day or earliest >= DAY:
        return earliest, latest
    if last.day:
        return latest - (latest - earliest) % DAY, latest
    return anchored({0: [(earliest, latest)]}, start.clock)[0][0]
