"""From a request's times, which are relative or Unix timestamps, to seconds after midnight."""

import math
from datetime import UTC, datetime, time, timedelta
from typing import NamedTuple

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells.anchoring import LONGEST_NIGHT_SHIFT
from deap_tsp.formats.day.cells.calendar import Moment, warn_if_clocks_change
from deap_tsp.formats.plan.clock_text import clock_text
from deap_tsp.formats.vroom.records import Driver, Request
from deap_tsp.messages import option, warn
from deap_tsp.problems.rules.checks import Window
from deap_tsp.problems.travel.traffic import DAY

_FIRST_TIMESTAMP = 10**8  # in 1973; as a relative time, over three years


class Clock(NamedTuple):
    origin: int  # the request's time at the midnight from which the day counts
    leaves: int | None  # its time from which a vehicle without a shift may leave; None for whenever it must
    start: Moment | None  # when the first vehicle may leave, if the time of day is known
    account: str = ""

    def window(self, window: Window) -> Window:
        return window[0] - self.origin if window[0] else -math.inf, window[1] - self.origin

    def shift(self, driver: Driver) -> Window:
        opens, closes = (end - self.origin for end in driver.window)
        return opens if opens >= 0 else (self.leaves or self.origin) - self.origin, closes

    def with_room(self, seconds: float) -> "Clock":
        """Begun by whole days earlier, where a vehicle without a shift may need that long beforehand."""
        if self.leaves is not None or self.start is None:
            return self
        origin = self.origin - int(DAY) * max(math.ceil((seconds - self.start.clock) / DAY), 0)
        return self._replace(origin=origin, leaves=max(origin, 0))


def _windows(request: Request) -> list[tuple[str, Window]]:
    windows = [(f"{driver.path}.time_window", driver.window) for driver in request.drivers]
    windows += [(f"{each.path}.breaks", rest.window) for each in request.drivers for rest in each.breaks]
    return windows + [(f"{task.path}.time_windows", each) for task in request.tasks for each in task.windows]


def clock_for(request: Request, start: Moment | None, *, has_traffic: bool) -> Clock:
    if any(opens >= _FIRST_TIMESTAMP for _, (opens, _) in _windows(request)):
        return _for_timestamps(request, start, has_traffic)
    if start is None:
        if has_traffic:
            raise InputError(no_start())
        return Clock(0, 0, None)
    first = round(start.clock) + min(driver.window[0] for driver in request.drivers)
    account = f"Its time 0 is {clock_text(start.clock)}, so the day begins at {clock_text(first)}"
    return Clock(-round(start.clock), 0, start._replace(clock=first), account)


def no_start() -> str:
    return (
        f"the time of day matters here, and the request's times are relative; say with {option('start')} "
        "what time its 0 is, such as 08:00, or 00:00 if they count from midnight"
    )


def _for_timestamps(request: Request, start: Moment | None, has_traffic: bool) -> Clock:
    bounds = []
    for path, (opens, closes) in _windows(request):
        if closes < _FIRST_TIMESTAMP:
            raise InputError(f"{path} ends at {closes}, but the request's other times are Unix timestamps")
        bounds.append(opens if opens >= _FIRST_TIMESTAMP else closes)
    shifts = [driver.window[0] for driver in request.drivers if driver.window[0] >= _FIRST_TIMESTAMP]
    all_have_shifts, zone = len(shifts) == len(request.drivers), (start and start.zone) or UTC
    first = datetime.fromtimestamp(min(shifts if all_have_shifts else bounds), zone)
    leaves = round(first.timestamp()) if all_have_shifts else None
    if start and all_have_shifts and (not start.zone or start.day not in (None, first.date())):
        raise InputError(
            f"the vehicles' time_window say that the day begins at {first:%Y-%m-%d %H:%M %Z}, so "
            f"{option('start')} can only give the zone, as in '00:00 Europe/Paris'"
        )
    if start and not all_have_shifts:
        midnight = datetime.combine(start.day or first.date(), time(), zone)
        if (
            not _FIRST_TIMESTAMP
            <= (leaves := round((midnight + timedelta(0, start.clock)).timestamp()))
            < 2**32
        ):
            raise InputError(
                f"{option('start')} is not among the request's times, which are from {first:%Y-%m-%d}"
            )
        first = datetime.fromtimestamp(min([leaves, *shifts]), zone)
    if has_traffic and not (start and start.zone):
        example = option("start", "00:00 Europe/Paris")
        warn(f"the times of day are taken in UTC; for another zone, give {example}")
    moment = Moment(first.hour * 3600 + first.minute * 60 + first.second, first.date(), zone)
    warn_if_clocks_change(moment, LONGEST_NIGHT_SHIFT)
    account = f"Its times are Unix timestamps, from {first:%Y-%m-%d %H:%M}, and are shown in {first:%Z}"
    return Clock(round(first.timestamp() - moment.clock), leaves, moment, account)
