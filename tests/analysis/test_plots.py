import math
import subprocess
import sys
from itertools import combinations

import numpy as np
import pytest
from matplotlib.backends.backend_agg import FigureCanvasAgg
from matplotlib.figure import Figure
from matplotlib.quiver import Quiver
from matplotlib.text import Text

from deap_tsp import TDTSP, TSP, InputError, plot_convergence, plot_route, plot_timeline, read_day, save_plots
from deap_tsp.analysis.plots.file import check_plot_path, compose
from deap_tsp.formats.plan.fleet import plan_of
from deap_tsp.formats.plan.plan import Plan
from tests.courier import TOUR, courier_day
from tests.pages import ROUTES, three_vans
from tests.road_samples import STOPS, TOWN, length

pytestmark = pytest.mark.filterwarnings("error::UserWarning", "error::RuntimeWarning")

HOUR = 3600
NAMES = ["Depot", "$5 $6", "_x", r"$\bad{$", "東京\ud800\0", "Boulangerie Côté", "Market, north gate"]


@pytest.fixture
def ax():
    return FigureCanvasAgg(Figure(figsize=(8, 6))).figure.add_subplot()


def make_day(size=7, *, points=None, gap=None, **terms):
    """Stops 10 minutes apart with 5 of service, from 23:30."""
    if points is None:
        points = (60, 10) + np.random.default_rng(size).random((size, 2)) * (0.1, 0.2)
    times = 600.0 * (1 - np.eye(size))
    if gap:
        times[gap] = math.inf
    names = [*NAMES, *(f"Shop {stop}" for stop in range(len(NAMES), size))][:size]
    service = [0] + [300] * (size - 1)
    day = TDTSP.from_bands(
        times[..., None], [0], service, 23.5 * HOUR, names=names, coordinates=points, **terms
    )
    day.geographic = True
    return day


def logbook(*costs):
    return [{"gen": gen, "seconds": gen / 10, "best": cost} for gen, cost in enumerate(costs, start=1)]


def overlapping(labels):
    # An annotation's own extent would include its leader line.
    boxes = [Text.get_window_extent(label) for label in labels]
    return [pair for pair in combinations(boxes, 2) if pair[0].overlaps(pair[1])]


def bars(ax, label):
    (collection,) = (each for each in ax.collections if each.get_label() == label)
    extents = (path.get_extents() for path in collection.get_paths())
    return [(round(box.intervaly.mean()), box.x0 / 60 - 23.5 * 60, box.width / 60) for box in extents]


def test_route_is_longitude_across_at_true_scale_with_arrows(ax):
    day, tour = make_day(), [0, 3, 1, 2, 6, 5, 4]
    assert plot_route(day, tour, ax=ax) is ax
    path = day.coordinates[[*tour, 0], ::-1]
    assert ax.lines[0].get_xydata() == pytest.approx(path)
    assert ax.get_aspect() == pytest.approx(2, abs=0.01)
    (arrows,) = (each for each in ax.collections if isinstance(each, Quiver))
    assert np.sign([arrows.U[0], arrows.V[0]]).tolist() == np.sign(path[1] - path[0]).tolist()


def test_route_stays_together_across_the_antimeridian(ax):
    plot_route(make_day(3, points=[(0, 179), (1, -179), (2, 178)]), range(3), ax=ax)
    assert np.ptp(ax.lines[0].get_xdata()) == 3


def test_route_shows_what_is_broken(ax):
    plot_route(make_day(gap=(1, 2), windows={6: [(0, 1)]}, end=None), range(7), ax=ax)
    assert ax.get_legend_handles_labels()[1] == ["no road", "start", "end", "late"]


@pytest.mark.parametrize("size", [7, 100])
def test_every_stop_has_a_label_of_its_own(size):
    figure = compose(Plan(make_day(size), range(size)), logbook(9, 8))
    FigureCanvasAgg(figure).draw()
    timeline, _, route = figure.axes
    assert (len(route.texts), len(timeline.get_yticklabels())) == (size, size + 1)
    assert not overlapping(route.texts) and not overlapping(timeline.get_yticklabels())


def test_a_low_timeline_names_fewer_lines(ax):
    plot_timeline(make_day(100), range(100), ax=ax).figure.canvas.draw()
    assert 30 < len(ax.get_yticklabels()) < 100 and not overlapping(ax.get_yticklabels())


@pytest.mark.parametrize("plot", [plot_route, plot_timeline])
def test_names_are_drawn_as_typed(ax, plot):
    plot(make_day(), range(7), ax=ax).figure.canvas.draw()
    labels = {label.get_text(): label for label in [*ax.texts, *ax.get_yticklabels()]}
    assert not any(labels[text].get_parse_math() for text in ("1. $5 $6", "2. _x", r"3. $\bad{$"))


def test_timeline_bars_and_clock(ax):
    day = make_day(3, windows={1: [(23.75 * HOUR, math.inf)], 2: [(-math.inf, 23.9 * HOUR)]})
    plot_timeline(day, range(3), ax=ax).figure.canvas.draw()
    assert bars(ax, "driving") == [(1, 0, 10), (2, 20, 10), (3, 35, 10)]
    assert bars(ax, "waiting") == [(1, 10, 5)]
    assert bars(ax, "service") == [(1, 15, 5), (2, 30, 5)]
    assert bars(ax, "late") == [(2, 24, 6)]
    assert [line for line, *_ in bars(ax, "window")] == [1, 2]
    assert {"23:30", "00:00\n+1d"} <= {label.get_text() for label in ax.get_xticklabels()}


@pytest.mark.parametrize(
    ("objective", "label"), [("duration", "cost"), ("driving", "driving"), ("makespan", "makespan")]
)
def test_the_convergence_names_the_objective(objective, label):
    figure = compose(plan_of(make_day(3, objective=objective), range(3)), logbook(9, 7))
    assert f"best {label} (s)" in [ax.get_ylabel() for ax in figure.axes]


def test_convergence_by_seconds_or_by_generation(ax):
    plot_convergence(logbook(9, 7, 6), ax=ax, label="_$a$", color="red")
    assert ax.lines[0].get_xydata().tolist() == [[0.1, 9], [0.2, 7], [0.3, 6]]
    assert (ax.get_xlabel(), ax.lines[0].get_color()) == ("seconds of search", "red")
    plot_convergence([{"gen": 0, "best": 5}, {"gen": 1, "best": 4}], ax=ax, label="second")
    first, second = ax.get_legend().get_texts()
    assert first.get_text().endswith("_$a$") and not first.get_parse_math()
    assert (ax.get_xlabel(), second.get_text()) == ("generation", "second")


def test_penalties_do_not_flatten_the_curve(ax):
    plot_convergence(logbook(math.inf, 5e9, 2e6, 9000, 8500), ax=ax)
    assert ax.lines[0].get_ydata().tolist() == [9000, 8500]
    assert ax.get_ylim()[1] < 10000 and ax.get_legend_handles_labels()[1] == ["off the scale"]


def test_one_line_is_a_point_with_its_cost(ax):
    plot_convergence(logbook(8496), ax=ax)
    assert (ax.lines[0].get_marker(), ax.texts[0].get_text()) == ("o", "8496")


@pytest.mark.parametrize("bad", [[], None, [{"gen": 0, "min": 3}], [1, 2]])
def test_what_is_no_logbook_is_refused(ax, bad):
    with pytest.raises(InputError, match="expected a logbook"):
        plot_convergence(bad, ax=ax)


def test_no_coordinates_no_route(ax):
    problem = TSP([[0, 1], [2, 0]])
    problem.notes = ("An estimate.",)
    with pytest.raises(InputError, match="no coordinates"):
        plot_route(problem, [0, 1], ax=ax)
    figure = compose(Plan(problem, [0, 1]), None)
    assert (len(figure.axes), figure.get_suptitle(), figure.get_supxlabel()) == (1, "Total 3", "An estimate.")


@pytest.mark.parametrize(("name", "magic"), [("a.PNG", b"\x89PNG"), ("a.svg", b"<?xml"), ("a.pdf", b"%PDF")])
def test_formats(tmp_path, name, magic):
    day = make_day(name="$\\bad{$ 東京", gap=(3, 4))
    save_plots(tmp_path / name, day, range(7), logbook(math.inf, math.inf))
    assert [path.read_bytes()[: len(magic)] for path in tmp_path.iterdir()] == [magic]


@pytest.mark.parametrize("size", [1, 3])
def test_stops_on_one_spot(size):
    figure = compose(Plan(make_day(size, points=[(45, 4)] * size, end=None), range(size)), None)
    FigureCanvasAgg(figure).draw()
    assert len(figure.axes[-1].texts) == size and not overlapping(figure.axes[-1].texts)


def test_thousands_of_stops_need_few_artists():
    problem = TSP.from_coordinates(np.random.default_rng(0).random((3000, 2)))
    figure = compose(Plan(problem, range(3000)), None)
    assert all(len(ax.get_children()) < 20 for ax in figure.axes)


@pytest.mark.parametrize(("name", "cause"), [("a.bmp", ".png, .svg, .pdf"), ("no/a.png", "does not exist")])
def test_bad_paths_are_refused_early(tmp_path, name, cause):
    with pytest.raises(InputError, match=cause):
        check_plot_path(tmp_path / name, make_day(3))


def test_matplotlib_and_pyplot_load_only_when_needed(tmp_path):
    script = """
import sys
from deap_tsp import TSP, plot_route, save_plots, write_plan
assert not {"matplotlib", "openpyxl"} & set(sys.modules)
problem = TSP.from_coordinates([(0, 0), (3, 4)])
save_plots(sys.argv[1], problem, [0, 1])
assert "matplotlib.pyplot" not in sys.modules
sys.modules["matplotlib"].use("agg")
assert plot_route(problem, [0, 1]) is sys.modules["matplotlib.pyplot"].gca()
"""
    subprocess.run([sys.executable, "-c", script, tmp_path / "a.svg"], check=True)


def test_a_picture_has_the_setup_the_breaks_the_parcels_and_each_kind_of_load():
    timeline, kg, pallets, route = compose(Plan(courier_day(), TOUR), None).axes
    early = (23.5 - 8) * 60  # `bars` counts from 23:30
    spans = {
        label: [(line, round(begin + early), round(length)) for line, begin, length in bars(timeline, label)]
        for label in ("setup", "service", "break")
    }
    assert spans == {
        "setup": [(2, 20, 2), (4, 80, 3)],
        "service": [(2, 22, 5), (3, 50, 5), (4, 83, 5)],
        "break": [(2, 30, 10), (4, 65, 15)],
    }
    names = [label.get_text() for label in timeline.get_yticklabels()]
    assert names[1:5] == ["Depot (reload)", "2. Alder (for 4)", "3. Birch", "4. Cedar (from 2)"]
    panels = [
        (ax.get_ylabel(), ax.collections[0].get_paths()[0].get_extents().y1, ax.lines[0].get_ydata()[0])
        for ax in (kg, pallets)
    ]
    assert panels == [("kg", 70, 100), ("pallets", 3, 3)]
    assert {"depot, 1 reload", "parcel"} <= {line.get_label() for line in route.lines}


def test_a_fleet_has_a_colour_and_a_line_for_each_vehicle(tmp_path):
    day = three_vans(tmp_path, ["_Red", "$5 $6", "Green"])
    figure = compose(plan_of(day, ROUTES), None)
    figure.savefig(tmp_path / "fleet.png")
    timeline, load, route = figure.axes
    lines = [line for line in route.lines if line.get_label().startswith("route")]
    assert [line.get_color() for line in lines] == ["#0072b2", "#e69f00", "#009e73"]
    for line, stops in zip(lines, ROUTES, strict=True):
        assert line.get_xydata() == pytest.approx(day.coordinates[[*stops, 0], ::-1])
    names = [text.get_text() for text in timeline.get_yticklabels()]
    assert names == [text.get_text() for text in route.get_legend().texts][:3] == ["_Red", "$5 $6", "Green"]
    assert [max(line.get_ydata()) for line in load.lines] == [40, 50, 45, 60, 10, 70]
    assert len(route.texts) == 7 and not overlapping(route.texts)


def test_a_route_follows_its_roads(ax, tmp_path, town_is_built):
    day = read_day(STOPS, roads=TOWN, start="08:00", vehicles=2)
    routes = [[0, 3, 9, 6, 2], [0, 1, 5, 8, 7, 4]]
    lines = [line for line in plot_route(day, routes, ax=ax).lines if line.get_label().startswith("route")]
    drawn = [length(line.get_xydata()[:, ::-1].tolist()) for line in lines]
    assert drawn == pytest.approx([route.distance for route in day.schedule(routes).routes], rel=0.01)
