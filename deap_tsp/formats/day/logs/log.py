"""A log's trips as arrays, whichever kind of file they came from."""

from dataclasses import dataclass, field, replace
from functools import cached_property

import numpy as np

from deap_tsp.arrays import Flags, Floats
from deap_tsp.limits import check_limit

MOST_TRIPS, MOST_NAMES = 2**21, 100_000


@dataclass
class Log:
    """A row for each trip. What a file does not give is NaN, or an empty name."""

    departures: Floats  # in local seconds: the date's ordinal times a day's length, plus the clock
    seconds: Floats
    points: Floats  # the latitude and longitude of each end
    ends: np.ndarray  # each as the number of its name
    names: list[str] = field(default_factory=lambda: [""])
    rows: np.ndarray | None = None  # in the file, if it is one table
    is_dated: bool = True  # if not, the departures are only clock times
    account: str = ""  # how it was read, to follow the number of its trips
    fault: str = ""  # what is wrong with the first cell that cannot be read

    def __len__(self) -> int:
        return len(self.seconds)

    @cached_property
    def is_incomplete(self) -> Flags:
        is_placeless = np.isnan(self.points).any(axis=2) & (self.ends == 0)
        return np.isnan(self.departures + self.seconds) | is_placeless.any(axis=1)

    def only(self, chosen: np.ndarray) -> "Log":
        arrays = {name: getattr(self, name) for name in ("departures", "seconds", "points", "ends", "rows")}
        return replace(self, **{name: each[chosen] for name, each in arrays.items() if each is not None})


def joined(logs: list[Log]) -> Log:
    """Those of several files."""
    check_limit(sum(map(len, logs)), MOST_TRIPS, "trips")
    names = list(dict.fromkeys(name for log in logs for name in log.names))
    numbers = {name: number for number, name in enumerate(names)}
    return Log(
        np.concatenate([log.departures for log in logs]),
        np.concatenate([log.seconds for log in logs]),
        np.concatenate([log.points for log in logs]),
        np.concatenate([np.array([numbers[name] for name in log.names])[log.ends] for log in logs]),
        names,
        is_dated=all(log.is_dated for log in logs),
        account=f" in {len(logs):,} files",
        fault=next((log.fault for log in logs if log.fault), ""),
    )
