"""Times and distances as people read them. What is not a finite number becomes empty text."""

import math
import re
from datetime import date

from deap_tsp.problems.travel.traffic import DAY

_SECONDS = re.compile(r"(?<=[0-9]{2}:[0-9]{2}):[0-9]{2}")


def clock_text(seconds: float) -> str:
    """A time of day to the nearest second, such as ``07:05:30`` or ``00:20:00 +1d``."""
    if not math.isfinite(seconds):
        return ""
    days, rest = divmod(whole_seconds(seconds), int(DAY))
    clock = "{:02}:{:02}:{:02}".format(*_split(rest))
    return f"{clock} {days:+}d" if days else clock


def date_text(day: date) -> str:
    return f"{day:%A} {day.day} {day:%B %Y}"


def duration_text(seconds: float) -> str:
    """A length of time in words, such as ``2 h 21 min 36 s`` or ``5 min``."""
    if not math.isfinite(seconds):
        return ""
    parts = zip(_split(whole_seconds(abs(seconds))), ("h", "min", "s"), strict=True)
    words = " ".join(f"{count} {unit}" for count, unit in parts if count)
    if not words:
        return "0 s"
    return f"-{words}" if seconds < 0 else words


def stopwatch_text(seconds: float) -> str:
    """A length of time as spreadsheets read it, such as ``0:05:00`` or ``26:00:00``."""
    return "{}:{:02}:{:02}".format(*_split(whole_seconds(seconds))) if math.isfinite(seconds) else ""


def number_text(value: float) -> str:
    """A time or cost that has no known unit."""
    return f"{value:.12g}" if math.isfinite(value) else ""


def time_text(value: float, unit: str) -> str:
    """A time on the clock of a problem with this `unit`."""
    return clock_text(value) if unit == "s" else number_text(value)


def amount_text(value: float, unit: str) -> str:
    """A duration or cost of a problem with this `unit`."""
    return duration_text(value) if unit == "s" else number_text(value)


def short_time(value: float, unit: str) -> str:
    """As `time_text`, to the minute."""
    return without_seconds(time_text(to_the_minute(value, unit), unit))


def short_amount(value: float, unit: str) -> str:
    """As `amount_text`, to the minute unless it is shorter."""
    return amount_text(to_the_minute(value, unit) if value >= 60 else value, unit)


def without_seconds(text: str) -> str:
    return _SECONDS.sub("", text)


def money_text(amount: float) -> str:
    """An expense, in whatever currency the vehicles' costs are."""
    return f"{amount:.2f}" if math.isfinite(amount) else ""


def counted(count: int, thing: str) -> str:
    return f"{count:,} {thing}{'' if count == 1 else 's'}"


def whole_seconds(seconds: float) -> int:
    # Not round(), which sends halves to the even side and so would stretch or shrink a service by 1 s.
    return math.floor(seconds + 0.5)


def to_the_minute(value: float, unit: str) -> float:
    return (value + 30) // 60 * 60 if unit == "s" else value


def _split(seconds: int) -> tuple[int, int, int]:
    return seconds // 3600, seconds // 60 % 60, seconds % 60
