import re
from html import unescape
from urllib.parse import parse_qs, urlsplit

import pytest

from deap_tsp import read_day, write_plan
from tests.openrouteservice import Openrouteservice
from tests.road_samples import STOPS, answering, points_in, write_stops


def links(day, tour, folder):
    """The queries of those for single stops, and of those for the route."""
    write_plan(folder / "day.html", day, tour)
    urls = map(
        unescape,
        re.findall(
            r'href="(https://www.google.com/maps/dir/[^"]*)"', (folder / "day.html").read_text("utf-8")
        ),
    )
    queries = [{key: value for key, (value,) in parse_qs(urlsplit(url).query).items()} for url in urls]
    return [each for each in queries if "origin" not in each], [each for each in queries if "origin" in each]


def point(text):
    return tuple(map(float, text.split(",")))


@pytest.mark.parametrize("size", [2, 4, 5, 10])
def test_the_links_join_up_to_the_route_within_a_phone_s_limit(tmp_path, size):
    points, tour = points_in(STOPS)[:size], [0, *range(size - 1, 0, -1)]
    single, stretches = links(read_day(write_stops(tmp_path, points), speed=30), tour, tmp_path)
    driven = [points[0]]
    for query in stretches:
        waypoints = query["waypoints"].split("|") if "waypoints" in query else []
        assert len(waypoints) <= 3 and point(query["origin"]) == driven[-1] and query["api"] == "1"
        driven += map(point, [*waypoints, query["destination"]])
    assert (
        driven == [points[stop] for stop in [*tour, 0]] == [point(query["destination"]) for query in single]
    )


def test_the_links_are_for_the_profile(tmp_path, roads_cache):
    with answering(Openrouteservice()) as server:
        day = read_day(STOPS, roads=server.url, profile="bicycle", start="08:00")
        assert {query["travelmode"] for kind in links(day, range(10), tmp_path) for query in kind} == {
            "bicycling"
        }
