"""A tour drawn along the clock, with a line for each visit."""

import math
from collections.abc import Collection
from itertools import pairwise
from typing import TYPE_CHECKING, Any

import numpy as np

from deap_tsp.analysis.plots import style
from deap_tsp.analysis.plots.labels import missing_legs, stop_label
from deap_tsp.formats.plan.clock_text import DAY, clock_text
from deap_tsp.formats.plan.plan import Plan
from deap_tsp.formats.plan.rows import PlanRow
from deap_tsp.problems.base import Problem

if TYPE_CHECKING:
    from matplotlib.axes import Axes

Bar = tuple[int, float, float]  # a line, and from when to when

_MOST_NAMED_LINES = 130
_LONGEST_LABEL = 32
_SMALLEST_FONT, _LARGEST_FONT, _LEADING = 6.0, 9.0, 1.2
_TICK_STEPS = (1, 5, 15, 30, *(60 * count for count in (1, 2, 5, 10, 15, 30, 60, 120, 180, 360, 720)))
_POINTS_PER_TICK = 42


def plot_timeline(problem: Problem, tour: Collection[Any], *, ax: "Axes | None" = None) -> "Axes":
    """Draw a line for each visit: driving, waiting and service, with the stop's windows and lateness.

    :returns: The axes drawn on.
    :raises InputError: If the tour is not one of this problem.
    """
    plan = Plan(problem, tour)
    return draw_timeline(ax or style.new_axes(9, timeline_height(plan)), plan)


def timeline_height(plan: Plan) -> float:
    """The inches in which every line can be named, or a modest height where that is hopeless."""
    lines = len(plan.rows)
    return 1.2 + max(0.125 * lines, min(0.3 * lines, 5)) if lines <= _MOST_NAMED_LINES else 7.0


def draw_timeline(ax: "Axes", plan: Plan) -> "Axes":
    rows = plan.rows
    first, last = time_span(plan)
    windows = [
        (row.order, max(earliest, first), min(latest, last))
        for row in rows
        for earliest, latest in plan.problem.windows.get(row.stop, ())
    ]
    driving = [(row.order, before.departure, row.arrival) for before, row in pairwise(rows)]
    waiting = [(row.order, row.arrival, row.begin) for row in rows if row.wait]
    setups = [(row.order, _parks(plan, row), _parks(plan, row) + row.setup) for row in rows]
    service = [
        (row.order, row.begin, row.begin + row.service if row.pauses else row.departure) for row in rows
    ]
    late, rests = [(row.order, _due(plan, row), _due(plan, row) + row.late) for row in rows], []
    for rest in plan.schedule.breaks:
        waiting.append((rest.visit, rest.begin - rest.wait, rest.begin))
        late.append((rest.visit, rest.begin - rest.late, rest.begin))
        rests.append((rest.visit, rest.begin, rest.end))
    _draw_bars(ax, windows, "window", style.WINDOW, (-0.46, 0.46))
    _draw_bars(ax, driving, "driving", style.DRIVING, (-0.26, 0.26))
    _draw_bars(ax, waiting, "waiting", style.WAITING, (-0.26, 0.26))
    _draw_bars(ax, setups, "setup", style.SETUP, (-0.26, 0.26))
    _draw_bars(ax, service, "service", style.SERVICE, (-0.26, 0.26))
    _draw_bars(ax, rests, "break", style.REST, (-0.26, 0.26))
    if plan.rules.until is not None and first <= plan.rules.until <= last:
        ax.axvline(plan.rules.until, color=style.INK, linewidth=0.8, linestyle="--", label="until")
    _draw_bars(ax, late, "late", style.FAULT, (0.26, 0.46))
    if marks := [(rows[leg].departure, leg + 1) for leg in missing_legs(plan)]:
        ax.plot(*np.transpose(marks), "X", color=style.FAULT, label="no road")
    ax.set(xlim=(first, last), ylim=(max(len(rows), 1) - 0.4, -0.6))
    named, on_clock = len(rows) <= _MOST_NAMED_LINES, plan.unit == "s"
    style.finish(ax, "" if on_clock else "cost so far", "" if named else "stops visited", grid="both")
    if named and rows:
        _name_lines(ax, plan)
    if on_clock:
        _show_clock(ax, last - first)
    style.legend(ax, style.ABOVE)
    return ax


def time_span(plan: Plan) -> tuple[float, float]:
    end = plan.rows[-1].departure if plan.rows else plan.start
    margin = 0.02 * (end - plan.start) or 1
    return plan.start - margin, end + margin


def _parks(plan: Plan, row: PlanRow) -> float:
    """When its setup begins."""
    return row.begin - row.setup if plan.rules.setup_in_window else row.ready


def _due(plan: Plan, row: PlanRow) -> float:
    """Where its lateness counts from."""
    if plan.rules.finish_in_window and not row.reload:
        return row.begin + row.service - row.late
    return (_parks(plan, row) if plan.rules.setup_in_window else row.begin) - row.late


def draw_load(ax: "Axes", plan: Plan, kind: str) -> None:
    """What is on board of that kind of load, along the same clock as the timeline."""
    times = [plan.start, *(row.begin + row.service for row in plan.rows)]
    loads = [row.on_board.get(kind, 0.0) for row in (plan.rows[0], *plan.rows)]
    ax.fill_between(times, loads, step="post", color=style.DRIVING, alpha=0.35, linewidth=0)
    if (capacity := plan.capacity.get(kind)) is not None:
        ax.axhline(capacity, color=style.FAULT, linewidth=0.8, linestyle="--")
    first, last = time_span(plan)
    ax.set(xlim=(first, last), ylim=(0, 1.1 * max(capacity or 0, *loads) or 1))
    style.finish(ax, "", kind or ("load" if capacity is None else "load and capacity"), grid="both")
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
        # The edge keeps a bar visible when it is thinner than a pixel.
        ax.add_collection(PolyCollection(corners, color=color, linewidth=0.5, label=label), autolim=False)


def _name_lines(ax: "Axes", plan: Plan) -> None:
    room = style.settle(ax) * ax.bbox.height / len(plan.rows) / _LEADING
    every = math.ceil(_SMALLEST_FONT / room)
    style.name_ticks(ax.yaxis, [stop_label(plan, row) for row in plan.rows], _LONGEST_LABEL, every)
    ax.tick_params(axis="y", length=0, labelsize=np.clip(room, _SMALLEST_FONT, _LARGEST_FONT))
    for row, label in zip(plan.rows[::every], ax.get_yticklabels(), strict=True):
        label.set_color(style.FAULT if row.late > 0 else style.INK)


def _show_clock(ax: "Axes", span: float) -> None:
    from matplotlib.ticker import MultipleLocator

    ticks = max(2, ax.bbox.width * style.POINTS_PER_INCH / ax.figure.dpi / _POINTS_PER_TICK)
    step = next((step for step in _TICK_STEPS if step * ticks >= span), DAY * math.ceil(span / ticks / DAY))

    def tick_text(seconds: float, _: float) -> str:
        clock, _space, day = clock_text(seconds).partition(" ")
        return f"{clock if step < 60 else clock[:5]}\n{day}".rstrip()

    ax.xaxis.set_major_locator(MultipleLocator(step))
    ax.xaxis.set_major_formatter(tick_text)
