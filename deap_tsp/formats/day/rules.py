"""A driver's rules, from options as people type them to the numbers that a problem takes."""

import re
from collections.abc import Callable, Sequence
from numbers import Real
from typing import Any

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells.anchoring import LONGEST_NIGHT_SHIFT, anchored
from deap_tsp.formats.day.cells.calendar import Moment, seconds_of
from deap_tsp.formats.day.cells.numerals import is_number, parse_number
from deap_tsp.formats.day.cells.times import UnitNeeded, format_clock, parse_duration
from deap_tsp.messages import option, shown, within
from deap_tsp.problems.checks import as_amount
from deap_tsp.problems.traffic import DAY

# Beyond this, a range that seems to pass midnight is more likely a slip.
_LONGEST_NIGHT_RANGE = 6 * 3600
_BREAK = re.compile(r"(?P<earliest>[^=]+?)(?:(?:\.\.+|[-–])(?P<latest>[^=]+))?=(?P<length>[^=]+)")


def check_options(depot: Any, open_start: bool, capacity: Any, reload: Any) -> None:
    for keyword, value in (("depot", depot), ("reload", reload)):
        if open_start and value is not None:
            raise InputError(
                f"{option('open_start')} does not go with {option(keyword)}: such a day has no depot"
            )
    if reload is not None and capacity is None:
        raise InputError(
            f"{option('reload')} has no meaning without {option('capacity')}: give both, or neither"
        )


def parse_rules(start: Moment | None, unit: str | None, **options: Any) -> dict[str, Any]:
    """Those of `until`, `break_`, `capacity` and `reload` that are given.

    :param start: None for a problem that has no clock, whose times are bare numbers.
    """
    parsers: dict[str, Callable[[Any], Any]] = {
        "until": lambda value: (
            _amount(value) if start is None else _until(seconds_of(value, start), start.clock)
        ),
        "break_": lambda value: _break(value, start, unit),
        "capacity": _amount,
        "reload": lambda value: _amount(value) if start is None else _length(value, unit),
    }
    rules = {}
    for name, value in options.items():
        if value is not None:
            with within(option(name)):
                rules[name] = parsers[name](value)
    return rules


def _amount(value: Any) -> float:
    if isinstance(value, str) and not is_number(value):
        raise InputError(f"{shown(value)} is not a number; give it without a unit")
    return as_amount(parse_number(value, "") if isinstance(value, str) else value, "the value")


def _length(value: Any, unit: str | None) -> float:
    if isinstance(value, Real):
        return _amount(value)
    try:
        return parse_duration(str(value), unit)
    except UnitNeeded:
        raise InputError(f"{shown(str(value))} has no unit; write it as in 30min") from None


def _until(clock: float, start: float) -> float:
    if clock > start:
        return clock
    if start < clock + DAY and (clock == 0 or clock + DAY - start <= LONGEST_NIGHT_SHIFT):
        return clock + DAY
    raise InputError(
        f"the day would be over at {format_clock(clock)}, but it begins at {format_clock(start)}"
    )


def _break(value: Any, start: Moment | None, unit: str | None) -> tuple[float, float, float]:
    if isinstance(value, str) and (parts := _BREAK.fullmatch(value.strip())):
        value = parts["earliest"], parts["latest"] or parts["earliest"], parts["length"]
    if isinstance(value, str) or not isinstance(value, Sequence) or len(value) != 3:
        example = "300..400=30" if start is None else "12:00..13:00=30min"
        raise InputError(
            f"{shown(str(value))} is not a break: give when it may begin and its length, as in {example}"
        )
    if start is None:
        return _amount(value[0]), _amount(value[1]), _amount(value[2])
    earliest, latest = seconds_of(value[0], start), seconds_of(value[1], start)
    if latest < earliest and latest + DAY - earliest > _LONGEST_NIGHT_RANGE:
        raise InputError(f"the range runs backwards, from {format_clock(earliest)} to {format_clock(latest)}")
    if not (length := _length(value[2], unit)):
        raise InputError("the break has no length: leave it out, or give one")
    earliest, latest = anchored({0: [(earliest, latest + DAY * (latest < earliest))]}, start.clock)[0][0]
    return max(earliest, 0.0), max(latest, 0.0), length
