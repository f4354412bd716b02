"""A tour drawn over the stops' coordinates."""

from collections.abc import Collection
from typing import TYPE_CHECKING, Any

import numpy as np

from deap_tsp.analysis.plots.labels import MOST_LABELS, label_stops, missing_legs
from deap_tsp.analysis.plots.style import (
    ABOVE,
    ABSENT,
    DRIVING,
    FAULT,
    INK,
    PARCEL,
    REST,
    finish,
    legend,
    new_axes,
    settle,
)
from deap_tsp.arrays import Floats
from deap_tsp.errors import InputError
from deap_tsp.formats.plan.clock_text import counted
from deap_tsp.formats.plan.plan import Plan
from deap_tsp.problems.base import Problem

if TYPE_CHECKING:
    from matplotlib.axes import Axes

_MOST_ARROWS = 80
_ARROW: dict[str, Any] = {"pivot": "middle", "units": "inches", "scale_units": "inches"}
_ARROW |= {"headwidth": 7.5, "headlength": 10, "headaxislength": 8}
_MOST_POLAR = 85  # degrees; nearer a pole, the stretch of longitude has no bound


def plot_route(problem: Problem, tour: Collection[Any], *, ax: "Axes | None" = None) -> "Axes":
    """Draw the tour over the stops' coordinates, numbered in driving order and named where there is room.

    :returns: The axes drawn on.
    :raises InputError: If the tour is not one of this problem, or the stops have no coordinates.
    """
    plan = Plan(problem, tour)
    if problem.coordinates is None:
        raise InputError("the stops have no coordinates, so there is no route to draw: try plot_timeline")
    return draw_route(ax or new_axes(8, 8), plan)


def draw_route(ax: "Axes", plan: Plan) -> "Axes":
    """Draw it last of a figure's panels: the labels are fitted to the room that the others leave."""
    points = np.asarray(plan.problem.coordinates)[:, :2]
    if plan.problem.geographic:
        points = np.column_stack([_together(points[:, 1]), points[:, 0]])
    path, absent, places = (
        points[[row.stop for row in rows]] for rows in (plan.rows, plan.absent, plan.places)
    )
    crowding = np.log10(plan.problem.size)
    dot = float(np.interp(crowding, [1, 2, 3, 4], [7, 4, 2, 0.6]))
    _draw_legs(ax, plan, path, width=float(np.interp(crowding, [1, 2, 3, 4], [1.6, 1.1, 0.7, 0.35])))
    _draw_stops(ax, plan, path, dot)
    _draw_parcels(ax, plan, points)
    if len(absent):
        ax.plot(*absent.T, "o", color=ABSENT, markersize=dot, fillstyle="none", label="left out", zorder=3)
    _frame(ax, plan, points)
    scale = settle(ax)
    _draw_arrows(ax, path, scale, length=float(np.interp(crowding, [1, 2], [10, 6.5])))
    if plan.problem.size <= MOST_LABELS:
        label_stops(ax, plan, path, places, clearance=dot / 2 + 2.5, scale=scale)
    return ax


def _together(longitudes: Floats) -> Floats:
    """The same meridians, counted from 0 to 360 if that keeps stops about the antimeridian together."""
    turned = longitudes % 360
    return turned if np.ptp(turned) < min(np.ptp(longitudes) - 1, 180) else longitudes


def _draw_legs(ax: "Axes", plan: Plan, path: Floats, width: float) -> None:
    gaps = missing_legs(plan)
    driven = np.insert(path, [leg + 1 for leg in gaps], np.nan, axis=0)
    ax.plot(*driven.T, color=DRIVING, linewidth=width, zorder=2)
    if gaps:
        legs = np.vstack([[path[leg], path[leg + 1], [np.nan, np.nan]] for leg in gaps])
        ax.plot(*legs.T, color=FAULT, linewidth=width, linestyle="--", label="no road", zorder=2)


def _draw_stops(ax: "Axes", plan: Plan, path: Floats, dot: float) -> None:
    large, reloads = max(dot, 6), [row.order for row in plan.rows if row.reload]
    calls = counted(len(reloads), "reload")
    is_away = bool(reloads) and plan.rows[reloads[0]].stop != plan.rows[0].stop
    start = f"start and {calls}" if reloads and not is_away else "start"
    ax.plot(*path.T, "o", color=DRIVING, markersize=dot, markeredgewidth=0, zorder=3)
    ax.plot(*path[:1].T, "s", color=INK, markersize=large, label=start, zorder=5)
    if is_away:
        ax.plot(*path[reloads[:1]].T, "^", color=INK, markersize=large + 1, label=f"depot, {calls}", zorder=5)
    if rests := [rest.visit for rest in plan.schedule.breaks]:
        ax.plot(*path[rests].T, "o", color=REST, markersize=large + 6, label="break", zorder=2.5)
    if plan.rows and plan.rows[-1].stop != plan.rows[0].stop:
        ax.plot(*path[-1:].T, "D", color=INK, markersize=large, fillstyle="none", label="end", zorder=5)
    if late := [row.order for row in plan.rows if row.late > 0]:
        ax.plot(*path[late].T, "X", color=FAULT, markersize=dot + 2, label="late", zorder=4)


def _draw_parcels(ax: "Axes", plan: Plan, points: Floats) -> None:
    """A line from where each is fetched to where it goes."""
    if pairs := [(plan.pairs[row.stop], row.stop) for row in plan.rows if row.stop in plan.pairs]:
        lines = np.vstack([[points[source], points[stop], [np.nan, np.nan]] for source, stop in pairs])
        ax.plot(*lines.T, color=PARCEL, linewidth=1, linestyle=":", label="parcel", zorder=1.5)


def _frame(ax: "Axes", plan: Plan, path: Floats) -> None:
    aspect, titles = 1.0, ("", "")
    if plan.problem.geographic:
        middle = (path[:, 1].min() + path[:, 1].max()) / 2
        aspect = 1 / np.cos(np.radians(min(abs(middle), _MOST_POLAR)))
        titles = "longitude", "latitude"
    ax.set_aspect(aspect, adjustable="datalim")
    ax.margins(float(np.interp(plan.problem.size, [15, 100, 1000], [0.16, 0.06, 0.02])))
    ax.ticklabel_format(useOffset=False)
    legend(finish(ax, *titles), ABOVE)


def _draw_arrows(ax: "Axes", path: Floats, scale: float, length: float) -> None:
    """Put a head `length` points long on the longest leg of each stretch of the tour."""
    on_paper = np.diff(ax.transData.transform(path), axis=0) * scale
    lengths = np.hypot(*on_paper.T)
    if not lengths.any():
        return
    stretches = np.array_split(np.arange(len(lengths)), min(len(lengths), _MOST_ARROWS))
    legs = np.array([stretch[np.argmax(lengths[stretch])] for stretch in stretches])
    legs = legs[lengths[legs] >= min(2 * length, np.quantile(lengths[legs], 0.75))]
    legs = legs[lengths[legs] > 0]
    inches = length / scale / ax.figure.dpi
    # Past the middle, so that the heads of a road driven both ways stay apart.
    places = path[legs] + 0.56 * (path[legs + 1] - path[legs])
    headings = on_paper[legs] / lengths[legs, None]
    color = DRIVING if len(path) <= MOST_LABELS else INK
    ax.quiver(*places.T, *headings.T, color=color, scale=1 / inches, width=inches / 10, zorder=4, **_ARROW)
