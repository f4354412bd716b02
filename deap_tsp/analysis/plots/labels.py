"""What a route and a timeline say about the stops, and the labels beside them on a map."""

from itertools import pairwise
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from deap_tsp.analysis.plots.style import ABSENT, FAULT, INK, literal
from deap_tsp.arrays import Floats
from deap_tsp.formats.plan.plan import Plan
from deap_tsp.formats.plan.rows import PlanRow

if TYPE_CHECKING:
    from matplotlib.axes import Axes

MOST_LABELS = 200
_LONGEST_LABEL = 30
_LABEL_STYLE: dict[str, Any] = {"ha": "center", "va": "center", "zorder": 6, "in_layout": False}
_PADDING = 2.0  # points
_ANGLES = np.linspace(0, 2 * np.pi, 16, endpoint=False)
_DIRECTIONS = np.column_stack([np.cos(_ANGLES), np.sin(_ANGLES)])
_RINGS = np.array([1.0, 2.2, 3.8, 6.0])  # distances from the point, in clearances
_SAMPLES_OF_LINE = 3000
# Costs are in lengths of line covered.
_COST_OF_RING, _COST_OF_NEIGHBOUR = 5.0, 20.0
# Among more labels than the crowd, a longer wording is not worth hiding the route for.
_CROWD, _MOST_COST_IN_CROWD = 30, 40.0


class Spot(NamedTuple):
    box: Floats  #: Left, bottom, right and top.
    wording: int  #: Which of the label's sizes it has.
    detached: bool  #: Too far from its point to be understood without a leader line.


def stop_label(plan: Plan, row: PlanRow) -> str:
    """A name after its place in the driving order. A stop with no name has its own number only."""
    if row.reload:
        return f"{row.name} (reload)"
    if row.order < 0 or ((row.order == 0 or row.stop == plan.rows[0].stop) and not row.parcels):
        return row.name
    return ("" if plan.problem.names is None else f"{row.order}. ") + row.name + _parcel_note(plan, row)


def _parcel_note(plan: Plan, row: PlanRow) -> str:
    """Such as ``(for 5)`` and ``(from 2)``: places in the driving order, for which a label has room."""
    orders = {each.stop: each.order for each in plan.rows} if row.parcels and plan.problem.names else {}
    others: dict[str, list[str]] = {}
    for parcel in row.parcels:
        other = str(orders.get(parcel.stop, parcel.name))
        others.setdefault("for" if parcel.is_fetched else "from", []).append(other)
    note = "; ".join(f"{word} {', '.join(stops)}" for word, stops in others.items())
    return f" ({note})" if note else ""


def missing_legs(plan: Plan) -> list[int]:
    """The places in the driving order from which no road leads on."""
    missing = set(plan.schedule.missing_roads)
    return [a.order for a, b in pairwise(plan.rows) if (a.stop, b.stop) in missing]


def label_stops(ax: "Axes", plan: Plan, path: Floats, places: Floats, clearance: float, scale: float) -> None:
    """Label the plan's `places`, `clearance` points away. `scale` is what `settle` gave."""
    from matplotlib.patheffects import withStroke

    rows = plan.places
    font_size = float(np.interp(len(rows), [15, 100], [9, 7]))
    texts = [
        [str(row.order) if row.order >= 0 else row.name, stop_label(plan, row)]
        if plan.problem.names
        else [row.name]
        for row in rows
    ]
    wordings = [[literal(text, _LONGEST_LABEL) for text in choice] for choice in texts]
    sizes = np.array([[_measure(wording, font_size) for wording in choice] for choice in wordings])
    points, line = (
        ax.transData.transform(each) * scale for each in (places, path if len(path) else places[:1])
    )
    spots = _place_labels(points, line, sizes, np.array(ax.bbox.extents) * scale, clearance)
    for place, (row, spot) in enumerate(zip(rows, spots, strict=True)):
        if spot is None:
            continue
        ax.annotate(
            xy=tuple(places[place]),
            xytext=tuple((spot.box[:2] + spot.box[2:]) / 2 - points[place]),
            textcoords="offset points",
            fontsize=font_size,
            color=FAULT if row.late > 0 else INK if row.order >= 0 else ABSENT,
            arrowprops=_leader(spot, points[place]),
            path_effects=[withStroke(linewidth=2, foreground="white")],
            **_LABEL_STYLE,
            **wordings[place][spot.wording],
        )


def _measure(wording: dict[str, Any], font_size: float) -> tuple[float, float]:
    from matplotlib.font_manager import FontProperties
    from matplotlib.textpath import text_to_path

    font = FontProperties(family=wording["fontfamily"], size=font_size)
    width = text_to_path.get_text_width_height_descent(wording["text"], font, ismath=False)[0]
    # Hinting makes small text on a screen a little wider than its outline.
    return 1.05 * width + _PADDING, font_size + _PADDING


def _leader(spot: Spot, point: Floats) -> dict[str, Any] | None:
    if not spot.detached:
        return None
    nearest = np.clip((point - spot.box[:2]) / (spot.box[2:] - spot.box[:2]), 0, 1)
    line = {"arrowstyle": "-", "color": "grey", "linewidth": 0.5, "shrinkA": 0, "shrinkB": 2}
    return line | {"relpos": tuple(nearest), "patchA": None}


def _place_labels(
    points: Floats, path: Floats, sizes: Floats, frame: Floats, clearance: float
) -> list[Spot | None]:
    """A spot in `frame` for a label at each of the points, or ``None`` where there is none.

    ``sizes[label, wording]`` is a width and a height, the shortest wording first. All labels get a short one
    before any gets a longer. No label covers another or a point, and few cover the line along `path`.
    """
    line, spacing = _along(path)
    dots = np.hstack([points - 0.7 * clearance, points + 0.7 * clearance])
    halos = np.hstack([points - 3 * clearance, points + 3 * clearance])
    spots: list[Spot | None] = [None] * len(sizes)
    for wording in range(sizes.shape[1]):
        for label, size in enumerate(sizes[:, wording]):
            others = [spot.box for other, spot in enumerate(spots) if spot and other != label]
            boxes, rings = _candidates(points[label], size, clearance)
            inside = (boxes[:, :2] >= frame[:2]).all(axis=1) & (boxes[:, 2:] <= frame[2:]).all(axis=1)
            free = inside & ~_overlaps(boxes, np.vstack([dots, *others])).any(axis=1)
            if not free.any():
                continue
            boxes, rings = boxes[free], rings[free]
            # Close to another point, a label could be taken for that one's.
            neighbours = _overlaps(boxes, halos[(points != points[label]).any(axis=1)]).sum(axis=1)
            covered = _overlaps(boxes, line).sum(axis=1) * spacing
            costs = covered + _COST_OF_RING * rings**2 + _COST_OF_NEIGHBOUR * neighbours
            best = np.argmin(costs)
            if not wording or len(sizes) <= _CROWD or costs[best] <= _MOST_COST_IN_CROWD:
                spots[label] = Spot(boxes[best], wording, bool(rings[best] > _RINGS[0]))
    return spots


def _candidates(point: Floats, size: Floats, clearance: float) -> tuple[Floats, Floats]:
    # Stretched to a square, a direction names the place on the box's edge that faces the point.
    outward = np.tile(_DIRECTIONS / np.abs(_DIRECTIONS).max(axis=1, keepdims=True), (len(_RINGS), 1))
    rings = np.repeat(_RINGS, len(_DIRECTIONS))
    centres = point + np.tile(_DIRECTIONS, (len(_RINGS), 1)) * clearance * rings[:, None] + outward * size / 2
    return np.hstack([centres - size / 2, centres + size / 2]), rings


def _overlaps(boxes: Floats, others: Floats) -> np.ndarray:
    left, bottom, right, top = boxes.T[:, :, None]
    return (left < others[:, 2]) & (right > others[:, 0]) & (bottom < others[:, 3]) & (top > others[:, 1])


def _along(path: Floats) -> tuple[Floats, float]:
    """Evenly spaced points of the line, as boxes of no size, and the distance between them."""
    travelled = np.concatenate([[0], np.cumsum(np.hypot(*np.diff(path, axis=0).T))])
    marks = np.linspace(0, travelled[-1], _SAMPLES_OF_LINE)
    points = np.column_stack([np.interp(marks, travelled, axis) for axis in path.T])
    return np.hstack([points, points]), travelled[-1] / _SAMPLES_OF_LINE
