"""The routes, drawn over the stops' coordinates."""

from collections.abc import Callable, Collection, Iterable
from itertools import groupby
from typing import TYPE_CHECKING, Any

import numpy as np

from deap_tsp.analysis.plots.labels import MOST_LABELS, label_stops, missing_legs
from deap_tsp.analysis.plots.style import (
    ABOVE,
    ABSENT,
    FAULT,
    INK,
    PARCEL,
    REST,
    finish,
    legend,
    line_of,
    literal,
    new_axes,
    settle,
)
from deap_tsp.arrays import Floats
from deap_tsp.errors import InputError
from deap_tsp.formats.plan.clock_text import counted
from deap_tsp.formats.plan.fleet import plan_of, vehicle_label
from deap_tsp.formats.plan.plan import Plan
from deap_tsp.formats.plan.rows import PlanRow
from deap_tsp.problems.base import Problem

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_ARROWS, _MOST_IN_LEGEND = 80, 21
_ARROW: dict[str, Any] = {"pivot": "middle", "units": "inches", "scale_units": "inches"}
_ARROW |= {"headwidth": 7.5, "headlength": 10, "headaxislength": 8}
_MOST_LABELS_OF_A_FLEET = 80  # each of its routes has the same numbers
_GAP = [[np.nan, np.nan]]
_MOST_POLAR = 85  # degrees; nearer a pole, the stretch of longitude has no bound


def plot_route(problem: Problem, tour: Collection[Any], *, ax: "Axes | None" = None) -> "Axes":
    """Draw each route over the stops' coordinates, numbered in driving order and named where there is room.

    A day on :doc:`real roads <roads>` is drawn along them; if they are a server's, that server is asked.

    :returns: The axes drawn on.
    :raises InputError: If the tour is not one of this problem, or the stops have no coordinates.
    """
    plan = plan_of(problem, tour)
    if problem.coordinates is None:
        raise InputError("the stops have no coordinates, so there is no route to draw: try plot_timeline")
    return draw_route(ax or new_axes(8, 8), plan)


def draw_route(ax: "Axes", plan: Plan) -> "Axes":
    """Draw it last of a figure's panels: the labels are fitted to the room that the others leave."""
    on_paper = _projection(plan)
    points, rows = on_paper(np.asarray(plan.problem.coordinates)), plan.places
    places, crowding = points[[row.stop for row in rows]], np.log10(max(len(rows), 1))
    dot = float(np.interp(crowding, [1, 2, 3, 4], [7, 4, 2, 0.6]))
    width = float(np.interp(crowding, [1, 2, 3, 4], [1.6, 1.1, 0.7, 0.35]))
    width = max(width, 1.0) if len(plan.routes) > 1 else width  # or its colour would not show
    legs = [list(map(on_paper, route.legs)) for route in plan.driven]
    is_named = len(plan.routes) > 1 and len(legs) <= _MOST_IN_LEGEND
    for route, own in zip(plan.driven, legs, strict=True):
        line = line_of(route) | {"linewidth": width, "label": f"route {route.number}" if is_named else None}
        _draw_legs(ax, route, own, line)
        path = points[[row.stop for row in route.rows]]
        ax.plot(*path.T, "o", color=line["color"], markersize=dot, markeredgewidth=0, zorder=3)
    _mark_stops(ax, plan, points, dot)
    _draw_parcels(ax, plan, points)
    _frame(ax, plan, places)
    scale, length = settle(ax), float(np.interp(crowding, [1, 2], [10, 6.5]))
    for route, own in zip(plan.driven, legs, strict=True):
        color = line_of(route)["color"] if len(rows) <= MOST_LABELS or len(legs) > 1 else INK
        _draw_arrows(ax, own, scale, length, color, most=max(_MOST_ARROWS // len(legs), 2))
        ax.apply_aspect()  # arrows make the axes find their limits anew
    if len(rows) <= (MOST_LABELS if len(legs) == 1 else _MOST_LABELS_OF_A_FLEET):
        path = np.vstack([places[:1], *(leg for own in legs for leg in own)])
        label_stops(ax, plan, path, places, clearance=dot / 2 + 2.5, scale=scale)
    return ax


def _projection(plan: Plan) -> Callable[[Floats], Floats]:
    """From coordinates to x and y. Longitudes count from 0 to 360 if that keeps the stops together."""
    if not plan.problem.geographic:
        return lambda points: points[:, :2]
    longitudes = np.asarray(plan.problem.coordinates)[:, 1]
    is_turned = np.ptp(longitudes % 360) < min(np.ptp(longitudes) - 1, 180)
    return lambda points: np.column_stack([points[:, 1] % 360 if is_turned else points[:, 1], points[:, 0]])


def _joined(lines: Iterable[Any]) -> Floats:
    """As one line with gaps."""
    return np.vstack([np.empty((0, 2)), *(part for line in lines for part in (line, _GAP))])[:-1]


def _draw_legs(ax: "Axes", route: Plan, legs: list[Floats], line: dict[str, Any]) -> None:
    gaps = set(missing_legs(route))
    runs = ([*run] for is_gap, run in groupby(range(len(legs)), gaps.__contains__) if not is_gap)
    driven = (np.vstack([legs[run[0]][:1], *(legs[leg][1:] for leg in run)]) for run in runs)
    ax.plot(*_joined(driven).T, zorder=2, **line)
    if gaps:
        missing: dict[str, Any] = {"color": FAULT, "linestyle": "--", "label": "no road"}
        ax.plot(*_joined(legs[gap] for gap in gaps).T, zorder=2, **line | missing)


def _mark_stops(ax: "Axes", plan: Plan, points: Floats, dot: float) -> None:
    def mark(rows: list[PlanRow], marker: str, label: str, **look: Any) -> None:
        if rows:
            ax.plot(*points[[row.stop for row in rows]].T, marker, label=label, **look)

    large, routes = max(dot, 6), [route.rows for route in plan.driven if route.rows]
    starts, reloads = [rows[0] for rows in routes], [row for row in plan.rows if row.reload]
    calls, away = counted(len(reloads), "reload"), _elsewhere(reloads, starts)
    mark(
        starts, "s", f"start and {calls}" if reloads and not away else "start", color=INK, ms=large, zorder=5
    )
    mark(away, "^", f"depot, {calls}", color=INK, ms=large + 1, zorder=5)
    rests = [row for row in plan.rows if row.pauses]
    mark(rests, "o", "break", color=REST, ms=large + 6, zorder=2.5, alpha=0.6)
    ends = _elsewhere([rows[-1] for rows in routes], starts)
    mark(ends, "D", "end", color=INK, ms=large, fillstyle="none", zorder=5)
    mark([row for row in plan.rows if row.late > 0], "X", "late", color=FAULT, ms=dot + 2, zorder=4)
    mark(plan.absent, "o", "left out", color=ABSENT, ms=dot, fillstyle="none", zorder=3)


def _elsewhere(rows: list[PlanRow], others: list[PlanRow]) -> list[PlanRow]:
    taken = {row.stop for row in others}
    return [row for row in rows if row.stop not in taken]


def _draw_parcels(ax: "Axes", plan: Plan, points: Floats) -> None:
    """A line from where each is fetched to where it goes."""
    if pairs := [(plan.pairs[row.stop], row.stop) for row in plan.rows if row.stop in plan.pairs]:
        lines = _joined(points[list(pair)] for pair in pairs)
        ax.plot(*lines.T, color=PARCEL, linewidth=1, linestyle=":", label="parcel", zorder=1.5)


def _frame(ax: "Axes", plan: Plan, path: Floats) -> None:
    aspect, titles = 1.0, ("", "")
    if plan.problem.geographic and len(path):
        middle = (path[:, 1].min() + path[:, 1].max()) / 2
        aspect = 1 / np.cos(np.radians(min(abs(middle), _MOST_POLAR)))
        titles = "longitude", "latitude"
    ax.set_aspect(aspect, adjustable="datalim")
    ax.margins(float(np.interp(len(path), [15, 100, 1000], [0.16, 0.06, 0.02])))
    ax.ticklabel_format(useOffset=False)
    artists, labels = ax.get_legend_handles_labels()
    vehicles = {
        f"route {each.number}": literal(vehicle_label(each.vehicle), 20)["text"] for each in plan.driven
    }
    entries = dict(zip(labels, artists, strict=True))
    legend(
        finish(ax, *titles), ABOVE | {"ncols": 5}, entries, [vehicles.get(label, label) for label in entries]
    )
    if any(route.shapes for route in plan.driven):
        credit = "Roads © OpenStreetMap contributors"
        ax.annotate(credit, (1, 0.005), xycoords="axes fraction", ha="right", fontsize=6, color=ABSENT)


def _draw_arrows(ax: "Axes", legs: list[Floats], scale: float, length: float, color: str, most: int) -> None:
    """Put a head `length` points long on the longest leg of each stretch of a route."""
    if not legs:
        return
    path = np.vstack(legs)
    lengths = np.hypot(*np.diff(ax.transData.transform(path) * scale, axis=0).T)
    along = np.append(0, np.cumsum(lengths))
    lasts = np.cumsum([len(leg) for leg in legs]) - 1
    begins = along[np.append(0, lasts[:-1] + 1)]
    spans = along[lasts] - begins
    stretches = np.array_split(np.arange(len(legs)), min(len(legs), most))
    chosen = np.array([stretch[np.argmax(spans[stretch])] for stretch in stretches])
    chosen = chosen[
        (spans[chosen] >= min(2 * length, np.quantile(spans[chosen], 0.75))) & (spans[chosen] > 0)
    ]
    # Past the middle, so that the heads of a road driven both ways stay apart.
    marks, reach = begins[chosen] + 0.56 * spans[chosen], np.minimum(length / 2, 0.4 * spans[chosen])
    tails, places, tips = (
        np.column_stack([np.interp(marks + side * reach, along, axis) for axis in path.T])
        for side in (-1, 0, 1)
    )
    if len(chosen):
        angles = np.arctan2(*(ax.transData.transform(tips) - ax.transData.transform(tails)).T[::-1])
        inches = length / scale / ax.figure.dpi
        look: dict[str, Any] = _ARROW | {
            "color": color,
            "scale": 1 / inches,
            "width": inches / 10,
            "zorder": 4,
        }
        ax.quiver(*places.T, np.cos(angles), np.sin(angles), **look)
