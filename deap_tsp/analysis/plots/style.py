"""What the plots have in common: colours, legends, and text that is drawn as it was typed."""

from collections.abc import Mapping, Sequence
from functools import cache
from typing import TYPE_CHECKING, Any

from deap_tsp.formats.plan.fleet import look_of
from deap_tsp.formats.plan.plan import Plan
from deap_tsp.formats.plan.safe_text import one_line

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.axis import Axis

# From Okabe and Ito's palette, which colour-blind readers can tell apart.
DRIVING, WAITING, SERVICE, FAULT = "#0072b2", "#e69f00", "#009e73", "#d55e00"
WINDOW, INK, GRID = "#dcdcdc", "#222222", "#eeeeee"
REST, ABSENT, SETUP, PARCEL = "#cc79a7", "#808080", "#56b4e9", "#4b4a9e"
POINTS_PER_INCH = 72
# Places for a legend outside the axes, where it hides nothing.
BESIDE: dict[str, Any] = {"loc": "upper left", "bbox_to_anchor": (1, 1)}
ABOVE = {"loc": "lower right", "bbox_to_anchor": (1, 1), "ncols": 6, "borderaxespad": 0.1}
ABOVE |= {"columnspacing": 1.2, "handlelength": 1.5}
_NO_GLYPH = "?"


def literal(text: str, longest: int | None = None) -> dict[str, Any]:
    """The properties of a ``Text`` that draws `text` on one line, without mathematics or warnings."""
    from matplotlib import rcParams
    from matplotlib.font_manager import FontProperties, findfont

    text = one_line(text)
    if longest is not None and len(text) > longest:
        text = text[: longest - 1].rstrip() + "…"
    families = list(rcParams["font.family"])
    for letter in sorted(set(text) - _letters(findfont(FontProperties()))):
        if not (family := _family_with(letter)):
            text = text.replace(letter, _NO_GLYPH)
        elif family not in families:
            families.append(family)
    return {"text": text, "fontfamily": families, "parse_math": False, "usetex": False}


def line_of(route: Plan) -> dict[str, Any]:
    """The colour and the dashes that the page gives that route."""
    colour, dashes = look_of(route)
    return {"color": colour, "linestyle": (0, dashes) if dashes else "-", "dash_capstyle": "round"}


def new_axes(width: float, height: float) -> "Axes":
    from matplotlib import pyplot

    return pyplot.subplots(figsize=(width, height), layout="constrained")[1]


def finish(ax: "Axes", x: str = "", y: str = "", grid: Any = None) -> "Axes":
    """Give the axes their titles and the common look. `grid` is ``"x"``, ``"y"`` or ``"both"``."""
    for axis, title in (ax.xaxis, x), (ax.yaxis, y):
        axis.label.set(fontsize=9, **literal(title) if title else {})
    if grid:
        ax.grid(axis=grid, color=GRID, linewidth=0.6)
    ax.spines[["top", "right"]].set_visible(False)
    ax.tick_params(labelsize=8)
    ax.set_axisbelow(True)
    return ax


def name_ticks(axis: "Axis", names: Sequence[str], longest: int | None = None, every: int = 1) -> None:
    """Put the names at 0, 1, 2 and so on."""
    labels = [literal(name, longest) for name in names[::every]]
    axis.set_ticks(range(0, len(names), every), [label["text"] for label in labels])
    for tick, label in zip(axis.get_major_ticks(), labels, strict=True):
        tick.label1.set(**label)
        tick.label2.set(**label)


def legend(
    ax: "Axes", place: Mapping[str, Any], entries: Mapping[str, Any] | None = None, names: Sequence[str] = ()
) -> None:
    """A legend of these artists, or else of all that have a label. `names` stand in for their keys."""
    artists, names = (entries.values(), names or list(entries)) if entries else ax.get_legend_handles_labels()
    if names:
        # The names go in afterwards, since a legend may leave out those that begin with an underscore.
        box = ax.legend(artists, [" "] * len(names), frameon=False, fontsize=8, **place)
        for entry, name in zip(box.get_texts(), names, strict=True):
            entry.set(**literal(name))


def settle(ax: "Axes") -> float:
    """Lay the figure out now, so that `ax` can be measured. Return the points in a pixel."""
    figure = ax.figure.figure  # the whole, even from a subfigure
    if engine := figure.get_layout_engine():
        engine.execute(figure)
    ax.apply_aspect()
    return POINTS_PER_INCH / figure.dpi


@cache
def _family_with(letter: str) -> str | None:
    from matplotlib.font_manager import fontManager

    for font in sorted(fontManager.ttflist, key=lambda font: font.name):
        # The Last Resort font claims every letter, and draws a box for each.
        plain = font.style == "normal" and font.weight == 400 and "Last Resort" not in font.name
        if plain and letter in _letters(font.fname):
            return font.name
    return None


@cache
def _letters(font_file: str) -> frozenset[str]:
    from matplotlib.ft2font import FT2Font

    try:
        return frozenset(map(chr, FT2Font(str(font_file)).get_charmap()))
    except (OSError, RuntimeError):  # matplotlib's list of fonts outlives their files
        return frozenset()
