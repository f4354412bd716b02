"""A driver's rules as the user gives them, and the checks on them."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from numbers import Real
from typing import Any

import numpy as np

from deap_tsp.arrays import Floats
from deap_tsp.errors import InputError
from deap_tsp.problems.checks import as_amount, as_floats, check_amounts
from deap_tsp.problems.tours import DEPOT

REQUIRED = "required"
# Aims are compared to six decimals.
LEAST_PRIORITY, MOST_PRIORITY = 1e-6, 1e9
_NEEDS = {"priorities": "drop", "deliver": "capacity", "collect": "capacity", "reload": "capacity"}


@dataclass(frozen=True)
class DriverRules:
    """The keywords of `TDTSP` by the same names. Once checked, the lists are arrays by stop."""

    until: Any = None
    finish_in_window: bool = False
    open_start: bool = False
    drop: bool = False
    priorities: Any = None
    break_: Any = None
    capacity: Any = None
    deliver: Any = None
    collect: Any = None
    reload: Any = None

    @property
    def has_duties(self) -> bool:
        return self.drop or self.break_ is not None or self.capacity is not None

    def checked(self, labels: Sequence[str]) -> "DriverRules":
        self._check_together()
        until, capacity, reload = (
            None if getattr(self, name) is None else as_amount(getattr(self, name), name)
            for name in ("until", "capacity", "reload")
        )
        goods: dict[str, Any] = {
            name: self._goods(name, labels)
            for name in ("deliver", "collect")
            if capacity is not None and getattr(self, name) is not None
        }
        return replace(
            self,
            until=until,
            finish_in_window=bool(self.finish_in_window),
            open_start=bool(self.open_start),
            drop=bool(self.drop),
            priorities=None
            if self.priorities is None
            else _checked_priorities(self.priorities, labels, not self.open_start),
            break_=None if self.break_ is None else _checked_break(self.break_),
            capacity=capacity,
            reload=reload,
            **goods,
        )

    def _check_together(self) -> None:
        for name in ("finish_in_window", "open_start", "drop"):
            if not isinstance(value := getattr(self, name), bool | np.bool_ | int):
                raise InputError(f"{name} must be True or False, not {type(value).__name__}")
        is_on = {"drop": self.drop, "capacity": self.capacity is not None}
        for name, needed in _NEEDS.items():
            if getattr(self, name) is not None and not is_on[needed]:
                raise InputError(f"{name} has no meaning without {needed}: give both, or neither")
        if self.open_start and self.reload is not None:
            raise InputError("reload does not go with open_start: such a day has no depot to return to")
        if self.capacity is not None and self.deliver is None and self.collect is None:
            raise InputError("capacity has no meaning without loads: give deliver, collect or both")

    def _goods(self, name: str, labels: Sequence[str]) -> Floats:
        amounts = as_floats(getattr(self, name), name)
        if amounts.shape != (len(labels),):
            raise InputError(f"{name} must hold one amount for each of the {len(labels)} stops")
        check_amounts(amounts, name, terms=4 * len(labels))
        if amounts[DEPOT] and not self.open_start:
            raise InputError(f"{name}[0] is {amounts[DEPOT]:g}, but {labels[DEPOT]} is the depot: give 0")
        return amounts


def is_priority(value: Any) -> bool:
    return isinstance(value, Real) and (LEAST_PRIORITY <= float(value) <= MOST_PRIORITY or value == math.inf)


def _checked_priorities(given: Any, labels: Sequence[str], has_depot: bool) -> Floats:
    values = list(given) if isinstance(given, Iterable) and not isinstance(given, str | dict) else []
    if len(values) != len(labels):
        raise InputError(f"priorities must list one for each of the {len(labels)} stops")
    values = [math.inf if isinstance(value, str) and value == REQUIRED else value for value in values]
    # The depot is required whatever it says, and a table of scores gives it 0.
    if has_depot and isinstance(values[DEPOT], Real) and values[DEPOT] == 0:
        values[DEPOT] = math.inf
    for label, value in zip(labels, values, strict=True):
        if not is_priority(value):
            expected = f"a number from {LEAST_PRIORITY:f} to {MOST_PRIORITY:,.0f}, or {REQUIRED!r}"
            raise InputError(f"the priority of {label} is {value!r}: give {expected}")
    return np.array(values, np.float64)


def _checked_break(given: Any) -> tuple[float, float, float]:
    if isinstance(given, str) or (times := as_floats(given, "break_")).shape != (3,):
        raise InputError("break_ must be three numbers: (earliest, latest, length)")
    check_amounts(times, "break_", terms=16)
    earliest, latest, length = times.tolist()
    if latest < earliest:
        raise InputError(f"the break's range runs backwards, from {earliest:g} to {latest:g}")
    if not length:
        raise InputError("the break has no length: leave it out, or give one")
    return earliest, latest, length
