"""The route, the timeline and the convergence as one picture in a file."""

import io
import textwrap
from collections.abc import Collection
from pathlib import Path
from typing import TYPE_CHECKING, Any

from deap_tsp.analysis.plots.convergence import Logbook, plot_convergence
from deap_tsp.analysis.plots.route import draw_route
from deap_tsp.analysis.plots.style import DRIVING, INK, literal
from deap_tsp.analysis.plots.timeline import draw_load, draw_timeline, timeline_height
from deap_tsp.analysis.plots.travel_time import draw_learned_day
from deap_tsp.errors import InputError
from deap_tsp.files import FilePath, blaming, write_bytes
from deap_tsp.formats.plan.fleet import files_of, plan_of, vehicle_label
from deap_tsp.formats.plan.plan import Plan
from deap_tsp.formats.plan.writer import check_files
from deap_tsp.problems.base import Problem, model_of, source_of

if TYPE_CHECKING:
    from matplotlib.figure import Figure

# Without a date, the same picture is the same file.
_METADATA: dict[str, dict[str, None]] = {".png": {}, ".svg": {"Date": None}, ".pdf": {"CreationDate": None}}
_DOTS_PER_INCH = 120
_CONVERGENCE_HEIGHT, _TIMELINE_WIDTH, _SMALLEST_MAP, _LARGEST_MAP = 1.9, 7.0, 6.0, 11.0  # inches
_LOAD_HEIGHT, _TRAFFIC_HEIGHT = 1.3, 2.0
_LETTERS_PER_INCH, _TITLE_LETTERS_PER_INCH = 13, 11
_LONGEST_TITLE = 40


def save_plots(
    path: FilePath, problem: Problem, tour: Collection[Any], logbook: Logbook | None = None
) -> None:
    """Write ``.png``, ``.svg`` or ``.pdf``: the timeline, and the route and convergence where known.

    It needs no display, leaves pyplot alone and returns nothing. A failure leaves the old file whole. A path
    with ``{vehicle}`` writes :ref:`a picture for each vehicle <by-vehicle>`.

    :raises InputError: If the tour or logbook is wrong, or the file cannot be written in that format.
    """
    check_plot_path(path, problem)
    for file, part in files_of(path, plan_of(problem, tour)):
        save_picture(file, part, logbook)


def save_picture(path: FilePath, plan: Plan, logbook: Logbook | None) -> None:
    from matplotlib import rc_context

    extension, content = Path(path).suffix.lower(), io.BytesIO()
    with rc_context({"svg.hashsalt": "deap-tsp"}):
        figure = compose(plan, logbook)
        figure.savefig(content, format=extension[1:], dpi=_DOTS_PER_INCH, metadata=_METADATA[extension])
    write_bytes(path, content.getvalue())


def check_plot_path(path: FilePath, problem: Problem) -> None:
    """Raise the ``InputError`` that `save_plots` would, before time is spent on a search."""
    with blaming(path):
        if Path(path).suffix.lower() not in _METADATA:
            raise InputError(f"cannot tell the format: end the name with one of {', '.join(_METADATA)}")
    model_of(problem)
    check_files(path, problem)


def compose(plan: Plan, logbook: Logbook | None) -> "Figure":
    """The route on the left, and the timeline over the load, the traffic and the convergence on the right."""
    from matplotlib.figure import Figure

    # A logbook of one line, as an exact search leaves, has no curve that is worth a panel.
    curve = logbook if logbook is not None and len(logbook) > 1 else None
    mapped = plan.problem.coordinates is not None
    kinds = plan.load_kinds if plan.rows else ()
    learned = source_of(plan.problem).learned
    heights = [
        timeline_height(plan),
        *[_LOAD_HEIGHT] * len(kinds),
        *([_TRAFFIC_HEIGHT] if learned else []),
        *([_CONVERGENCE_HEIGHT] if curve else []),
    ]
    height = max(sum(heights), _SMALLEST_MAP if mapped else 0)
    widths = [min(height, _LARGEST_MAP), _TIMELINE_WIDTH] if mapped else [_TIMELINE_WIDTH + 2]
    figure = Figure(figsize=(sum(widths), height), dpi=_DOTS_PER_INCH, layout="constrained")
    grid = figure.add_gridspec(len(heights), len(widths), height_ratios=heights, width_ratios=widths)
    _caption(figure, plan)
    timeline = figure.add_subplot(grid[0, -1])
    if curve:
        ax = plot_convergence(curve, ax=figure.add_subplot(grid[-1, -1]), color=DRIVING)
        if plan.absent or not plan.schedule.feasible:
            ax.set_ylabel("cost and penalty")
        elif plan.objective == "distance":
            ax.set_ylabel("best distance (m)" if plan.is_in_metres else "best distance")
        elif plan.objective == "expense":
            ax.set_ylabel("best expense")
        else:
            least = "best cost" if plan.objective == "duration" else f"best {plan.objective}"
            ax.set_ylabel(f"{least} ({plan.unit})" if plan.unit else least)
    for panel, kind in enumerate(kinds, 1):
        draw_load(figure.add_subplot(grid[panel, -1]), plan, kind)
    if learned:
        draw_learned_day(figure.add_subplot(grid[len(kinds) + 1, -1]), learned, plan.start, plan.finish)
    draw_timeline(timeline, plan)
    if mapped:
        draw_route(figure.add_subplot(grid[:, 0]), plan)
        figure.set_layout_engine("none")  # the labels were fitted to this layout
    return figure


def _caption(figure: "Figure", plan: Plan) -> None:
    is_named = plan.names_vehicles and len(plan.routes) == 1
    name = literal(vehicle_label(plan.vehicle) if is_named else plan.name, _LONGEST_TITLE)["text"]
    title = literal(f"{name} — {plan.summary}" if name else plan.summary)
    text = title.pop("text")
    if len(text) > figure.get_figwidth() * _TITLE_LETTERS_PER_INCH:
        text = text.replace("; distance ", ";\ndistance ")
    figure.suptitle(text, fontsize=11, color=INK, **title)
    if plan.notes:
        notes = literal(" ".join(plan.notes))
        lines = textwrap.fill(notes.pop("text"), int(figure.get_figwidth() * _LETTERS_PER_INCH))
        figure.supxlabel(lines, fontsize=9, color=INK, **notes)
