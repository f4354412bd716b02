"""The best cost of a search as it went on."""

from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

import numpy as np

from deap_tsp.analysis.plots.style import finish, legend, new_axes
from deap_tsp.arrays import Floats
from deap_tsp.errors import InputError

if TYPE_CHECKING:
    from matplotlib.axes import Axes

# A logbook does not say which costs hold a penalty, but shedding one is a fall by at least this factor.
_CLIFF = 20
_SHADE_LABEL = "off the scale"
_ZERO_WIDTH_SPACE = "\u200b"

Logbook = Sequence[Mapping[str, Any]]


def plot_convergence(
    logbook: Logbook, *, ax: "Axes | None" = None, label: str | None = None, color: Any = None
) -> "Axes":
    """Draw a logbook's ``best`` cost against its ``seconds``, or against ``gen`` if it has none.

    :returns: The axes drawn on.
    :raises InputError: If the logbook is empty, or lacks these columns.
    """
    from matplotlib.ticker import MaxNLocator

    try:
        timed = all("seconds" in line for line in logbook)
        lines = [(line["seconds" if timed else "gen"], line["best"]) for line in logbook]
        progress, best = np.array(lines, dtype=float).T
    except (KeyError, TypeError, ValueError):
        raise InputError("expected a logbook with lines of gen and best, such as result.logbook") from None
    ax, shown = ax or new_axes(7, 4), _below_cliffs(best)
    last: dict[str, Any] = {"marker": "o", "markersize": 4, "markevery": [-1] if shown.any() else None}
    (line,) = ax.step(progress[shown], best[shown], where="post", color=color, **last)
    if not shown[0]:
        # On the cost's own scale a penalty would flatten the rest of the curve.
        until = progress[np.argmax(shown) if shown.any() else -1]
        shade = None if _SHADE_LABEL in ax.get_legend_handles_labels()[1] else _SHADE_LABEL
        ax.axvspan(0, until, color=line.get_color(), alpha=0.12, linewidth=0, label=shade)
    if len(best) == 1 and shown[0]:
        point = (progress[0], best[0])
        ax.annotate(f"{point[1]:.10g}", point, (0, 6), textcoords="offset points", ha="center", fontsize=8)
        ax.update_datalim([(2 * point[0] or 1, 0)], updatey=False)
    ax.update_datalim([(0, 0)], updatey=False)
    ax.autoscale_view()
    ax.xaxis.set_major_locator(MaxNLocator("auto", steps=[1, 2, 5, 10], integer=not timed))
    if ax.get_yscale() == "linear":
        ax.ticklabel_format(axis="y", useOffset=False)
    if label:
        # A legend leaves out labels that begin with an underscore.
        line.set_label(_ZERO_WIDTH_SPACE + label if label.startswith("_") else label)
    legend(ax, {"loc": "upper right"})
    return finish(ax, "seconds of search" if timed else "generation", "best cost", grid="both")


def _below_cliffs(best: Floats) -> np.ndarray:
    cliffs = np.flatnonzero((best[:-1] > _CLIFF * best[1:]) & (best[1:] > 0))
    return np.isfinite(best) & (np.arange(len(best)) > cliffs.max(initial=-1))
