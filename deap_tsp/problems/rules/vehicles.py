"""Vehicles as the user gives them, and the checks on them."""

import math
from collections import Counter
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from numbers import Integral, Real
from typing import Any

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.limits import MAX_BREAKS, MAX_VEHICLES, check_limit
from deap_tsp.messages import shown, within
from deap_tsp.problems.checks import as_amount, as_floats, check_amounts
from deap_tsp.problems.rules.goods import by_kind
from deap_tsp.problems.rules.skills import checked_words

OPEN = "open"
HOUR, KM = 3600.0, 1000.0
COSTS = ("fixed_cost", "cost_per_hour", "cost_per_km", "cost_per_driving_hour")
LIMITS = ("max_stops", "max_hours", "max_km", "max_driving_hours")
_SLOWEST, _FASTEST, _DEAREST = 0.01, 100.0, 1e15


@dataclass(frozen=True)
class Vehicle:
    """One vehicle, or several that are alike. For what it leaves as None, the problem's own value holds.

    Times are on the problem's clock, and places are stops' numbers or names. An hour is 3,600 of that clock,
    and a km 1,000 of the ``distances``. `read_day` also takes the words of a table of vehicles, such as
    ``shift="07:00-15:30"``.

    >>> import numpy as np
    >>> from deap_tsp import TDTSP, Vehicle, solve
    >>> day = TDTSP(np.full((3, 3, 1), 10), step=60, windows={1: (0, 10), 2: (100, 200)})
    >>> result = solve(day.with_vehicles([Vehicle("Early"), Vehicle("Late", shift=(90, 300))]))
    >>> [(route.vehicle, route.tour) for route in result.routes]
    [('Early', [0, 1]), ('Late', [0, 2])]
    """

    name: str | None = None  #: By default its number, from 1. With a `count`, each gets a number after it.
    count: int = 1  #: How many there are like this.
    start: int | str | None = None  #: Where its day begins, or ``"open"`` for its first stop.
    end: int | str | None = None  #: Where it ends, or ``"open"`` for its last stop. By default at its start.
    #: ``(start, until)``: it leaves at the first, and is done by the second. Each may be None.
    shift: Any = None
    #: The most that may be on board, or that by kind of load: ``{"kg": 900}``. ``inf`` is no limit.
    capacity: Any = None
    break_: Any = None  #: ``(earliest, latest, length)``, or a list of those, as for `TDTSP`.
    reload: Any = None  #: The time that it takes at its depot, to which it may then return for more.
    #: Where it loads and unloads, by default its start. From any other start it sets off empty.
    depot: int | str | None = None
    skills: Any = ()  #: Words, as a list or set apart by ``;``.
    max_stops: Any = None  #: The most that it may serve.
    max_hours: Any = None  #: From its departure to its end.
    max_km: Any = None  #: The most that it may drive.
    fixed_cost: Any = 0.0  #: What it costs if it is used at all.
    cost_per_hour: Any = 0.0  #: From its departure to its end.
    cost_per_km: Any = 0.0  #: Of its route.
    speed_factor: Any = 1.0  #: 0.8 is a fifth slower.
    profile: str | None = None  #: Which of the problem's ``profiles`` gives its travel times.
    max_driving_hours: Any = None  #: On the road alone.
    cost_per_driving_hour: Any = 0.0  #: On the road alone, on top of `cost_per_hour`.
    latest_start: Any = None  #: With a flexible start, the latest time at which it may leave.


def checked_breaks(given: Any) -> tuple[tuple[float, float, float], ...]:
    """From one or several, in the order in which their ranges end."""
    times = np.empty(1) if isinstance(given, str) else as_floats(given, "break_")
    if times.shape != (0,) and (times.ndim not in (1, 2) or times.shape[-1] != 3):
        raise InputError("break_ must be three numbers: (earliest, latest, length), or a list of those")
    check_limit(times.size // 3, MAX_BREAKS, "breaks")
    if times.size:
        check_amounts(times, "break_", terms=16 * MAX_BREAKS)
    breaks = [(earliest, latest, length) for earliest, latest, length in times.reshape(-1, 3).tolist()]
    for earliest, latest, length in breaks:
        if latest < earliest:
            raise InputError(f"the break's range runs backwards, from {earliest:g} to {latest:g}")
        if not length:
            raise InputError("the break has no length: leave it out, or give one")
    return tuple(sorted(breaks, key=lambda each: (each[1], each[0])))


def checked_vehicles(given: Any, labels: Sequence[str]) -> tuple[Vehicle, ...]:
    """One by one, each with its name, and with numbers for its places and times."""
    if isinstance(given, Integral):
        given = Vehicle(count=given)  # type: ignore[arg-type]
    rows = list(given) if isinstance(given, Iterable) else [given]
    if not rows or not all(isinstance(row, Vehicle) for row in rows):
        raise InputError("vehicles must be a number, or a list of one or more Vehicle")
    vehicles: list[Vehicle] = []
    for number, row in enumerate(rows, 1):
        with within(f"vehicle {number if row.name is None else shown(str(row.name))}"):
            if isinstance(row.count, bool) or not isinstance(row.count, Integral) or row.count < 1:
                raise InputError(f"count must be a whole number, 1 or more, not {row.count!r}")
            checked = _checked(row, labels)
        count = int(row.count)
        check_limit(len(vehicles) + count, MAX_VEHICLES, "vehicles")
        for copy in range(1, count + 1):
            name = len(vehicles) + 1 if row.name is None else f"{row.name} {copy}" if count > 1 else row.name
            vehicles.append(replace(checked, name=str(name), count=1))
    for name, times in Counter(vehicle.name for vehicle in vehicles).items():
        if times > 1:
            raise InputError(f"{times} vehicles are named {shown(str(name))}: each needs its own name")
    return tuple(vehicles)


def _checked(row: Vehicle, labels: Sequence[str]) -> Vehicle:
    if not isinstance(row.profile, str | None):
        raise InputError(f"profile must be a name, not {row.profile!r}")
    limits = {name: checked_limit(getattr(row, name), name) for name in (*LIMITS, "latest_start")}
    if (stops := limits["max_stops"]) is not None and stops < math.inf and stops % 1:
        raise InputError(f"max_stops must be a whole number, not {stops:g}")
    amounts = {name: _within(getattr(row, name), name, 0.0, 0.0, _DEAREST) for name in COSTS}
    checked: dict[str, Any] = limits | amounts
    return replace(
        row,
        start=_checked_end(row.start, "start", labels),
        end=_checked_end(row.end, "end", labels),
        depot=_checked_place(row.depot, "depot", labels),
        shift=_checked_shift(row.shift),
        capacity=by_kind(row.capacity, "capacity", checked_limit),
        break_=None if row.break_ is None else checked_breaks(row.break_),
        reload=None if row.reload is None else as_amount(row.reload, "reload"),
        skills=checked_words(row.skills, "skills"),
        speed_factor=_within(row.speed_factor, "speed_factor", 1.0, _SLOWEST, _FASTEST),
        **checked,
    )


def _within(given: Any, what: str, usual: float, least: float, most: float) -> float:
    if not least <= (amount := usual if given is None else as_amount(given, what)) <= most:
        raise InputError(f"{what} must be from {least:g} to {most:g}, not {amount:g}")
    return amount


def checked_limit(given: Any, what: str) -> float | None:
    if isinstance(given, Real) and given == math.inf:
        return math.inf
    return None if given is None else as_amount(given, what)


def _checked_end(given: Any, what: str, labels: Sequence[str]) -> int | str | None:
    is_open = isinstance(given, str) and given.casefold() == OPEN and given not in labels
    return OPEN if is_open or given is OPEN else _checked_place(given, what, labels)


def _checked_place(given: Any, what: str, labels: Sequence[str]) -> int | None:
    if given is None or (isinstance(given, Integral) and 0 <= int(given) < len(labels)):
        return None if given is None else int(given)
    if not isinstance(given, str) or labels.count(given) != 1:
        raise InputError(
            f"{what} must be one stop's name, or a number from 0 to {len(labels) - 1}, not {given!r}"
        )
    return labels.index(given)


def _checked_shift(given: Any) -> tuple[float | None, float | None]:
    ends = [None, None] if given is None else list(given) if isinstance(given, Iterable) else []
    if isinstance(given, str) or len(ends) != 2:
        raise InputError(f"shift must be two numbers, (start, until), not {given!r}")
    start = None if ends[0] is None else as_amount(ends[0], "the shift's start")
    until = checked_limit(ends[1], "the shift's end")
    if start is not None and until is not None and until < start:
        raise InputError(f"the shift runs backwards, from {start:g} to {until:g}")
    return start, until
