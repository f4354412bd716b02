"""A driver's rules as the user gives them, and the checks on them."""

import math
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import partial
from numbers import Real
from typing import Any

import numpy as np

from deap_tsp.arrays import Floats
from deap_tsp.errors import InputError
from deap_tsp.problems.checks import as_amount
from deap_tsp.problems.rules.goods import by_kind, checked_amounts, checked_fetches
from deap_tsp.problems.rules.skills import checked_words_by_stop
from deap_tsp.problems.rules.vehicles import Vehicle, checked_breaks, checked_limit, checked_vehicles
from deap_tsp.problems.tours import DEPOT

REQUIRED = "required"
# Aims are compared to six decimals.
LEAST_PRIORITY, MOST_PRIORITY = 1e-6, 1e9
_NEEDS = {"priorities": "drop", "deliver": "capacity", "collect": "capacity", "reload": "capacity"}
_NEEDS |= {"latest_start": "flexible_start"}
_FLAGS = ("finish_in_window", "open_start", "drop", "flexible_start", "setup_in_window")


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
    flexible_start: bool = False
    latest_start: Any = None
    vehicles: Any = None
    fetch_at: Any = None
    setup: Any = None
    setup_in_window: bool = False
    skills: Any = None
    margin: Any = None
    allowed_vehicles: Any = None

    def checked(self, labels: Sequence[str]) -> "DriverRules":
        vehicles = None if self.vehicles is None else checked_vehicles(self.vehicles, labels)
        self._check_together(vehicles or ())
        amounts = partial(checked_amounts, len(labels))
        checks: dict[str, Callable[[Any, str], Any]] = {
            **dict.fromkeys(("until", "reload", "latest_start", "margin"), as_amount),
            **dict.fromkeys(("deliver", "collect"), partial(by_kind, check=amounts)),
            **dict.fromkeys(("skills", "allowed_vehicles"), partial(checked_words_by_stop, labels)),
            **dict.fromkeys(_FLAGS, lambda flag, _: bool(flag)),
            "priorities": lambda given, _: _checked_priorities(given, labels, not self.open_start),
            "break_": lambda given, _: checked_breaks(given),
            "capacity": partial(
                by_kind, check=checked_limit if isinstance(self.capacity, Mapping) else as_amount
            ),
            "fetch_at": lambda given, _: checked_fetches(given, labels),
            "setup": lambda given, name: amounts(
                [given] * len(labels) if isinstance(given, Real) else given, name
            ),
        }
        given = {name: value for name in checks if (value := getattr(self, name)) is not None}
        return replace(
            self, vehicles=vehicles, **{name: checks[name](value, name) for name, value in given.items()}
        )

    def _check_together(self, vehicles: Sequence[Vehicle]) -> None:
        for name in _FLAGS:
            if not isinstance(value := getattr(self, name), bool | np.bool_ | int):
                raise InputError(f"{name} must be True or False, not {type(value).__name__}")
        # Goods decide a route even without a capacity, if they must be fetched first.
        carries = (each.capacity is not None or each.depot is not None for each in vehicles)
        is_on = vars(self) | {"capacity": self.capacity is not None or bool(self.fetch_at) or any(carries)}
        for name, needed in _NEEDS.items():
            if getattr(self, name) is not None and not is_on[needed]:
                raise InputError(f"{name} has no meaning without {needed}: give both, or neither")
        for name in ("skills", "allowed_vehicles"):
            if getattr(self, name) and not vehicles:
                raise InputError(f"{name} has no meaning without vehicles: give both, or neither")
        if self.open_start and self.reload is not None:
            raise InputError("reload does not go with open_start: such a day has no depot to return to")
        if self.setup_in_window and self.finish_in_window:
            raise InputError("setup_in_window does not go with finish_in_window: give one of them")
        if self.capacity is not None and self.deliver is None and self.collect is None:
            raise InputError("capacity has no meaning without loads: give deliver, collect or both")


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
