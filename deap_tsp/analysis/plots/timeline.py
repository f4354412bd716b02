"""A tour drawn along the clock, with a line for each visit or vehicle."""

import math
from collections.abc import Collection
from typing import TYPE_CHECKING, Any

import numpy as np

from deap_tsp.analysis.plots import style
from deap_tsp.analysis.plots.labels import missing_legs, stop_label
from deap_tsp.formats.plan.clock_text import clock_text
from deap_tsp.formats.plan.fleet import plan_of, vehicle_label
from deap_tsp.formats.plan.plan import Plan
from deap_tsp.formats.plan.spans import spans_of, tick_step
from deap_tsp.problems.base import Problem

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Bar = tuple[int, float, float]  # a line, and from when to when

_MOST_NAMED_LINES = 130
_LONGEST_LABEL = 32
_SMALLEST_FONT, _LARGEST_FONT, _LEADING = 6.0, 9.0, 1.2
_COLOURS = {
    "driving": style.DRIVING,
    "waiting": style.WAITING,
    "setup": style.SETUP,
    "service": style.SERVICE,
}
_COLOURS |= {"break": style.REST, "late": style.FAULT}
_BANDS = {"late": (0.26, 0.46)}  # the others lie on their line
_POINTS_PER_TICK = 42


def plot_timeline(problem: Problem, tour: Collection[Any], *, ax: "Axes | None" = None) -> "Axes":
    """Draw driving, waiting, service and lateness: a line for each visit, or in a fleet for each vehicle.

    :returns: The axes drawn on.
    :raises InputError: If the tour is not one of this problem.
    """
    plan = plan_of(problem, tour)
    return draw_timeline(ax or style.new_axes(9, timeline_height(plan)), plan)


def timeline_height(plan: Plan) -> float:
    """The inches in which every line can be named, or a modest height where that is hopeless."""
    lines = len(_labels(plan))
    return 1.2 + max(0.125 * lines, min(0.3 * lines, 5)) if lines <= _MOST_NAMED_LINES else 7.0


def _labels(plan: Plan) -> list[tuple[str, bool]]:
    """Each line's name, and whether it is late."""
    if len(plan.routes) > 1:
        return [(vehicle_label(route.vehicle), route.schedule.lateness > 0) for route in plan.driven]
    return [(stop_label(plan, row), row.late > 0) for row in plan.rows]


def draw_timeline(ax: "Axes", plan: Plan) -> "Axes":
    is_fleet, (first, last), labels = len(plan.routes) > 1, time_span(plan), _labels(plan)
    if not is_fleet:
        by_stop = plan.problem.windows
        windows = [
            (row.order, max(earliest, first), min(latest, last))
            for row in plan.rows
            for earliest, latest in by_stop.get(row.stop, ())
        ]
        _draw_bars(ax, windows, "window", style.WINDOW, (-0.46, 0.46))
    gaps, dues = [], []
    for number, route in enumerate(plan.driven):
        lines, colours = [number if is_fleet else row.order for row in route.rows], _colours(route, is_fleet)
        for activity, spans in spans_of(route).items():
            bars = [(lines[order], begin, end) for order, begin, end in spans]
            _draw_bars(ax, bars, activity, colours[activity], _BANDS.get(activity, (-0.26, 0.26)))
        gaps += [(route.rows[leg].departure, lines[leg + 1]) for leg in missing_legs(route)]
        if (until := route.rules.until) is not None and first <= until <= last:
            dues.append((until, number - 0.46, (number if is_fleet else len(labels) - 1) + 0.46))
    if dues:
        ax.vlines(*np.transpose(dues), color=style.INK, linewidth=0.8, linestyle="--", label="until")
    if gaps:
        ax.plot(*np.transpose(gaps), "X", color=style.FAULT, label="no road")
    ax.set(xlim=(first, last), ylim=(max(len(labels), 1) - 0.4, -0.6))
    named, on_clock = len(labels) <= _MOST_NAMED_LINES, plan.unit == "s"
    counted = "vehicles" if is_fleet else "stops visited"
    style.finish(ax, "" if on_clock else "cost so far", "" if named else counted, grid="both")
    if named and labels:
        _name_lines(ax, labels)
    if on_clock:
        _show_clock(ax, last - first)
    artists, names = ax.get_legend_handles_labels()
    style.legend(ax, style.ABOVE, {name: artists[names.index(name)] for name in names})
    return ax


def _colours(route: Plan, is_fleet: bool) -> dict[str, str]:
    """By activity. In a fleet, they are shades of the vehicle's colour on the map."""
    if not is_fleet:
        return _COLOURS
    own = style.line_of(route)["color"]
    shades = {"driving": own + "55", "setup": own + "aa", "service": own}
    return _COLOURS | shades | {"waiting": style.WINDOW, "break": style.ABSENT}


def time_span(plan: Plan) -> tuple[float, float]:
    margin = 0.02 * (plan.finish - plan.start) or 1
    return plan.start - margin, plan.finish + margin


def draw_load(ax: "Axes", plan: Plan, kind: str) -> None:
    """What each vehicle has on board of that kind of load, along the same clock as the timeline."""
    most, is_fleet = 0.0, len(plan.routes) > 1
    for route in plan.driven:
        times = [route.start, *(row.begin + row.service for row in route.rows)]
        loads = [row.on_board.get(kind, 0.0) for row in (route.rows[0], *route.rows)]
        line = style.line_of(route)
        if is_fleet:
            ax.step(times, loads, where="post", linewidth=1.2, **line)
        else:
            ax.fill_between(times, loads, step="post", color=style.DRIVING, alpha=0.35, linewidth=0)
        if (capacity := route.capacity.get(kind)) is not None:
            ax.axhline(
                capacity, color=line["color"] if is_fleet else style.FAULT, linewidth=0.8, linestyle="--"
            )
        most = max(most, capacity or 0, *loads)
    first, last = time_span(plan)
    ax.set(xlim=(first, last), ylim=(0, 1.1 * most or 1))
    is_limited = any(kind in route.capacity for route in plan.driven)
    style.finish(ax, "", plan.unit_of(kind) or ("load and capacity" if is_limited else "load"), grid="both")
    if plan.unit == "s":
        _show_clock(ax, last - first)


def _draw_bars(ax: "Axes", bars: list[Bar], label: str, color: str, band: tuple[float, float]) -> None:
    from matplotlib.collections import PolyCollection

    top, bottom = band
    corners = [
        [(begin, line + top), (end, line + top), (end, line + bottom), (begin, line + bottom)]
        for line, begin, end in bars
        if begin < end
    ]
    if corners:
        # The edge keeps a bar visible when it is thinner than a pixel, but would swell many on one line.
        edge = 0.5 if label == "late" or len(bars) < 2 * len({line for line, *_ in bars}) else 0
        ax.add_collection(PolyCollection(corners, color=color, linewidth=edge, label=label), autolim=False)


def _name_lines(ax: "Axes", labels: list[tuple[str, bool]]) -> None:
    room = style.settle(ax) * ax.bbox.height / len(labels) / _LEADING
    every = math.ceil(_SMALLEST_FONT / room)
    style.name_ticks(ax.yaxis, [name for name, _ in labels], _LONGEST_LABEL, every)
    ax.tick_params(axis="y", length=0, labelsize=np.clip(room, _SMALLEST_FONT, _LARGEST_FONT))
    for (_, is_late), label in zip(labels[::every], ax.get_yticklabels(), strict=True):
        label.set_color(style.FAULT if is_late else style.INK)


def _show_clock(ax: "Axes", span: float) -> None:
    from matplotlib.ticker import MultipleLocator

    ticks = max(2, ax.bbox.width * style.POINTS_PER_INCH / ax.figure.dpi / _POINTS_PER_TICK)
    step = tick_step(span, ticks)

    def tick_text(seconds: float, _: float) -> str:
        clock, _space, day = clock_text(seconds).partition(" ")
        return f"{clock if step < 60 else clock[:5]}\n{day}".rstrip()

    ax.xaxis.set_major_locator(MultipleLocator(step))
    ax.xaxis.set_major_formatter(tick_text)
