"""Checks on the numbers that algorithms take."""

from numbers import Integral, Real
from typing import Any

from deap_tsp.errors import InputError


def check_shares(**shares: Any) -> None:
    for name, value in shares.items():
        if not isinstance(value, Real) or not 0 <= float(value) <= 1:
            raise InputError(f"{name} must lie between 0 and 1, not {value!r}")


def check_counts(least: int, **counts: Any) -> None:
    for name, value in counts.items():
        if not isinstance(value, Integral) or int(value) < least:
            raise InputError(f"{name} must be a whole number, {least} or more, not {value!r}")


def share_of(share: float, count: int) -> int:
    """How many of `count` a share stands for: at least one, unless the share is 0."""
    return max(1, round(share * count)) if share else 0
