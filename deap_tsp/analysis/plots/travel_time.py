"""Travel times against the time of departure: those of one arc, or those learned from a log."""

from numbers import Integral
from typing import TYPE_CHECKING, Any

import numpy as np

from deap_tsp.analysis.plots.style import (
    ABOVE,
    BESIDE,
    DRIVING,
    FAULT,
    INK,
    WAITING,
    WINDOW,
    finish,
    legend,
    new_axes,
)
from deap_tsp.arrays import Floats
from deap_tsp.errors import InputError
from deap_tsp.formats.plan.thin_hours import FEW_TRIPS
from deap_tsp.problems.base import LearnedDay, data_of
from deap_tsp.problems.timed import TDTSP
from deap_tsp.problems.travel.clock import arrive
from deap_tsp.problems.travel.traffic import DAY

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# The rules agree for much of the day, so each is drawn over a wider one and lets it show.
_RULE_STYLES: dict[str, dict[str, Any]] = {
    "wait": {"color": DRIVING, "linewidth": 3.2, "zorder": 2.1},
    "blend": {"color": FAULT, "linewidth": 1.6, "zorder": 2.2},
    "step": {"color": INK, "linewidth": 0.9, "zorder": 2.3, "linestyle": "--"},
}
_BANDS = "time in each band"
_SAMPLES = 2000
_HOUR = 3600


def plot_travel_time(problem: TDTSP, origin: int, destination: int, *, ax: "Axes | None" = None) -> "Axes":
    """Draw one arc's travel time in each band, and what a trip takes under the problem's rule.

    To compare the rules, draw problems that differ in rule on the same `ax`.

    :returns: The axes drawn on.
    :raises InputError: If the problem is no `TDTSP`, or has no such stops or no road between them.
    """
    if not isinstance(problem, TDTSP):
        raise InputError(f"only a TDTSP has travel times that change, not a {type(problem).__name__}")
    for stop in origin, destination:
        if not isinstance(stop, Integral) or not 0 <= stop < problem.size:
            raise InputError(f"a stop must be a number from 0 to {problem.size - 1}, not {stop!r}")
    if np.isinf(problem.times[origin, destination]).all():
        raise InputError(f"there is no road from stop {origin} to stop {destination} at any time")
    ax = ax or new_axes(8, 4)
    edges, times = _bands(problem, origin, destination)
    departures, trips = _trips(problem, origin, destination, edges)
    # Steps count from their own beginning, and may be in any unit. Daily bands are on the clock.
    scale = 1 if problem.step else _HOUR
    heights = np.where(np.isinf(times), np.nan, times)
    ax.stairs(heights, edges / scale, fill=True, color=WINDOW, linewidth=0, label=_BANDS, zorder=0.4)
    ax.plot(departures / scale, trips, label=f"trip under “{problem.rule}”", **_RULE_STYLES[problem.rule])
    ax.margins(x=0)
    unit = f" ({problem.unit})" if problem.unit else ""
    if not problem.step:
        _show_hours(ax)
    names = [problem.names[stop] if problem.names else f"stop {stop}" for stop in (origin, destination)]
    # By name, so that the bands appear once however many rules are drawn.
    legend(ax, BESIDE, {name: artist for artist, name in zip(*ax.get_legend_handles_labels(), strict=True)})
    leaving = f"ready to leave {names[0]} for {names[1]}{unit if problem.step else ''}"
    return finish(ax, leaving, f"travel time{unit}", grid="y")


def draw_learned_day(ax: "Axes", day: LearnedDay, start: float, end: float) -> None:
    """The day's profile, over the number of trips that each hour of it rests on."""
    counts, hours = ax.twinx(), np.linspace(0, 24, len(day.ratios) + 1)
    bars = counts.stairs(day.trips, range(25), fill=True, color=WINDOW, linewidth=0)
    counts.set(ylim=(0, 2.5 * max(*day.trips, FEW_TRIPS)), zorder=ax.zorder - 1)
    is_thin = np.repeat(day.trips, len(day.ratios) // 24) < FEW_TRIPS
    entries: dict[str, Any] = {
        "learned": ax.stairs(
            np.where(is_thin, np.nan, day.ratios), hours, baseline=None, color=DRIVING, linewidth=1.8
        )
    }
    if is_thin.any():
        thin = np.where(is_thin, day.ratios, np.nan)
        entries["few trips"] = ax.stairs(thin, hours, baseline=None, color=DRIVING, linestyle=":")
    for midnight in {start // DAY * DAY, end // DAY * DAY}:
        span = (start - midnight) / _HOUR, (end - midnight) / _HOUR
        entries["this plan"] = ax.axvspan(*span, color=WAITING, alpha=0.12, linewidth=0)
    _show_hours(ax)
    ax.set(xlim=(0, 24), ylim=(0, 1.15 * max(day.ratios)), facecolor="none")
    legend(ax, ABOVE, entries | {"trips in the log": bars})
    finish(counts, y="trips an hour")
    finish(ax, y="real over usual time")


def _show_hours(ax: "Axes") -> None:
    ax.set_xticks(range(0, 25, 3), [f"{hour:02}:00" for hour in range(0, 25, 3)])


def _bands(problem: TDTSP, origin: int, destination: int) -> tuple[Floats, Floats]:
    """The edges of the bands, and the time in each. Daily bands run from midnight to midnight."""
    begins, times = problem.begins, problem.times[origin, destination]
    if problem.step:
        return np.append(begins, begins[-1] + problem.step), times
    if begins[0] > 0:
        begins, times = np.append(0, begins), np.append(times[-1], times)
    return np.append(begins, DAY), times


def _trips(problem: TDTSP, origin: int, destination: int, edges: Floats) -> tuple[Floats, Floats]:
    evenly = np.linspace(0, edges[-1], _SAMPLES, endpoint=False)
    # A time just before each edge keeps the jumps upright.
    departures = np.unique(np.concatenate([evenly, edges[:-1], edges[1:] * (1 - 1e-9)]))
    data = data_of(problem)
    arrivals = np.array(
        [
            arrive(data.model, origin + data.shift, destination + data.shift, now)
            for now in departures.tolist()
        ]
    )
    return departures, np.where(arrivals < np.inf, arrivals - departures, np.nan)
