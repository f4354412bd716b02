import pickle
import shutil
from itertools import permutations
from xml.etree import ElementTree

import numpy as np
import pytest

from deap_tsp import InputError, InputWarning, read_day, read_order, solve, write_plan
from tests.road_samples import (
    DAY,
    STOPS,
    TOWN,
    check_shapes,
    length,
    points_in,
    shapes_of,
    write_map,
    write_stops,
)

pytestmark = pytest.mark.usefixtures("town_is_built")

STREET = {"highway": "residential"}
A, B, C, D = (50.0, 8.0), (50.0, 8.01), (50.01, 8.01), (50.01, 8.0)


def test_times_distances_and_shapes_are_those_of_the_published_table(liechtenstein, tmp_path):
    day = read_day(liechtenstein.stops, roads=liechtenstein.extract)
    assert day.times[..., 0] == pytest.approx(liechtenstein.seconds, rel=0.02)
    assert day.distances[..., 0] == pytest.approx(liechtenstein.metres, rel=0.02)
    check_shapes(day, range(25), tmp_path)


def test_a_table_in_several_parts_is_the_same(monkeypatch):
    whole = read_day(STOPS, roads=TOWN, start="08:00")
    monkeypatch.setattr("deap_tsp.roads.extract._MOST_PAIRS", 30)
    assert np.array_equal(read_day(STOPS, roads=TOWN, start="08:00").times, whole.times)


def test_each_profile_keeps_to_its_own_roads(tmp_path):
    ways = (
        (STREET, A, B, C),
        ({"highway": "cycleway", "foot": "no"}, A, (50.007, 8.002), C),
        ({"highway": "footway", "bicycle": "no"}, A, C),
    )
    extract, stops = write_map(tmp_path / "map.osm", *ways), write_stops(tmp_path, [A, C])
    for profile, (_, *line), speeds in zip(
        ("car", "bicycle", "foot"), ways, ((18, 40), (10, 18), (4, 6)), strict=True
    ):
        day = read_day(stops, roads=extract, profile=profile)
        assert day.distances[0, 1, 0] == pytest.approx(length(line), rel=0.005)
        assert speeds[0] < 3.6 * day.distances[0, 1, 0] / day.times[0, 1, 0] < speeds[1]


def test_a_one_way_street_shows_in_the_table_and_in_the_gpx_track(tmp_path):
    extract = write_map(tmp_path / "map.osm", (STREET | {"oneway": "yes"}, A, B), (STREET, B, C, D, A))
    day = read_day(write_stops(tmp_path, [A, B]), roads=extract)
    assert day.distances[[0, 1], [1, 0], 0] == pytest.approx(
        [length([A, B]), length([B, C, D, A])], rel=0.005
    )
    write_plan(tmp_path / "plan.gpx", day, [0, 1])
    root = ElementTree.parse(tmp_path / "plan.gpx").getroot()
    assert [child.tag.split("}")[1] for child in root] == ["metadata", "wpt", "wpt", "rte", "trk"]
    track = [
        [(float(p.get("lat")), float(p.get("lon"))) for p in leg] for leg in root.iterfind(".//{*}trkseg")
    ]
    assert track == [[A, B], [B, C, D, A]]
    assert read_order(tmp_path / "plan.gpx", day) == [0, 1]


def test_traffic_applies_on_top_and_leaves_the_distances():
    calm, busy = (
        read_day(STOPS, roads=TOWN, start="08:00", traffic=each) for each in (None, DAY / "traffic.csv")
    )
    factors = np.loadtxt(DAY / "traffic.csv", delimiter=",", skiprows=1, usecols=1)
    assert np.array_equal(busy.times, calm.times * factors) and np.array_equal(busy.distances, calm.distances)


def test_the_objective_distance_finds_the_shortest_of_all_orders(tmp_path):
    day = read_day(write_stops(tmp_path, points_in(STOPS)[:6]), roads=TOWN, objective="distance")
    shortest = min(day.distances[[0, *rest], [*rest, 0], 0].sum() for rest in permutations(range(1, 6)))
    assert solve(day).schedule.distance == pytest.approx(shortest)


@pytest.mark.filterwarnings("ignore:all travel times are 0")
@pytest.mark.parametrize("stops", [1, 2])
def test_a_day_that_goes_nowhere(tmp_path, stops):
    day = read_day(write_stops(tmp_path, points_in(STOPS)[:1] * stops), roads=TOWN)
    assert [length(leg) for leg in shapes_of(day, range(stops), tmp_path)] == [0] * stops
    write_plan(tmp_path / "day.html", day, range(stops))


def test_shapes_follow_a_reload_an_open_start_and_a_skipped_stop(tmp_path):
    loads = read_day(DAY / "busy.csv", roads=TOWN, start="08:00", capacity=16, reload="10min", drop=True)
    check_shapes(loads, [0, 1, 2, 0, 5, 9], tmp_path)
    check_shapes(
        read_day(STOPS, roads=TOWN, start="08:00", open_start=True, skip=["Linden Bakery"]),
        range(8, -1, -1),
        tmp_path,
    )


def test_a_pickled_day_needs_only_the_cache_and_without_that_keeps_its_plan(tmp_path, roads_cache):
    extract = shutil.copy(TOWN, tmp_path)
    day = pickle.loads(pickle.dumps(read_day(STOPS, roads=extract, start="08:00").with_start(30_000)))
    (tmp_path / TOWN.name).unlink()
    check_shapes(day, range(10), tmp_path)
    shutil.rmtree(roads_cache)
    with pytest.warns(InputWarning, match="straight lines.*not in the cache"):
        write_plan(tmp_path / "day.html", day, range(10))
    assert "shows straight lines" in (tmp_path / "day.html").read_text("utf-8")


def test_a_depot_that_is_cut_off_gets_the_blame(tmp_path):
    extract = write_map(tmp_path / "map.osm", (STREET, A, B), (STREET, C, D))
    with pytest.warns(InputWarning, match="'Depot' is on a road that is cut off"), pytest.raises(InputError):
        read_day(write_stops(tmp_path, {"Depot": C, "Shop": A, "School": B}), roads=extract)


def test_a_stop_that_cannot_be_reached_is_named(tmp_path):
    extract = write_map(tmp_path / "map.osm", (STREET, A, B), (STREET, C, D))
    stops = write_stops(tmp_path, {"Depot": A, "Shop": B, "Island": C})
    with pytest.raises(InputError, match="Island cannot be reached"):
        read_day(stops, roads=extract)
    day = read_day(stops, roads=extract, drop=True)
    assert day.notes == ("No road leads from 'Depot' to 'Island'.",)
    assert [each.stop for each in day.schedule([0, 1]).left_out] == [2]
    assert len(shapes_of(day, [0, 1], tmp_path)) == 2
