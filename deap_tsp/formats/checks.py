"""The limits that readers share, and the wording of what they refuse or doubt."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from deap_tsp.errors import InputError, InputWarning

MAX_STOPS, MAX_DAY_STOPS = 100_000, 5_000
MAX_TRAVEL_TIMES = 2**27
MAX_TERMS = 100_000  # of each kind: precedences, and closed periods
MAX_STOP_COLUMNS = 1_000
MAX_BANDS = 1_440
MAX_SECONDS = 1e9
ENGINE_WARNS = "the routing engine warns: "


def check_limit(count: int, limit: int, what: str) -> None:
    if count > limit:
        raise InputError(f"more {what} than the limit of {limit:,}")


def check_table_size(stops: int, steps: int) -> None:
    """Refuse a table of travel times that is too large, before it is allocated."""
    if stops * stops * steps > MAX_TRAVEL_TIMES:
        shape = f"{stops} x {stops} x {steps}"
        raise InputError(f"{shape} travel times are above the limit of {MAX_TRAVEL_TIMES}")


@contextmanager
def within(place: str) -> Iterator[None]:
    """Begin an error's line with the row, column or option that it is about."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def shown(text: str, most: int = 60) -> str:
    """A cell, short and printable enough for a one-line message."""
    text = text.strip()
    return repr(text if len(text) <= most else text[:most] + "...")


def listed(texts: Iterable[str], most: int = 6, last: str = "and") -> str:
    """Such as ``a, b and c``, or ``a, b and 7 more``."""
    texts = list(texts)
    if len(texts) > most:
        texts[most - 1 :] = [f"{len(texts) - most + 1:,} more"]
    return f" {last} ".join(filter(None, [", ".join(texts[:-1]), *texts[-1:]]))


def warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=2)
