import csv

import numpy as np
import pytest

from deap_tsp import InputError, read_day
from tests.openrouteservice import Openrouteservice
from tests.road_samples import DAY, STOPS, answering, points_in, write_stops

NAMES = ["Depot", "=1+1", "-5", "007", 'a, "b"; c', "</script><b>", "שלום", "x" * 500, "@home", "Total care"]


@pytest.fixture
def url(roads_cache):
    with answering(Openrouteservice()) as server:
        yield server.url


@pytest.mark.parametrize("name", ["times.csv", "TIMES.CSV.GZ"])
def test_as_travel_it_gives_the_same_day(url, tmp_path, name):
    stops = write_stops(tmp_path, dict(zip(NAMES, points_in(STOPS), strict=True)))
    options = {"start": "08:00", "traffic": DAY / "traffic.csv"}
    day = read_day(stops, roads=url, save_travel=tmp_path / name, **options)
    again = read_day(stops, tmp_path / name, **options)
    assert np.array_equal(again.times, day.times) and np.array_equal(again.distances, day.distances)
    assert again.names == day.names == tuple(NAMES)


def test_no_name_becomes_a_formula(url, tmp_path):
    stops = write_stops(tmp_path, dict(zip(NAMES[:2], points_in(STOPS), strict=False)))
    read_day(stops, roads=url, save_travel=tmp_path / "times.csv")
    rows = list(csv.reader((tmp_path / "times.csv").read_text("utf-8-sig").splitlines()))
    assert [row[:2] for row in rows] == [["from", "to"], ["Depot", "'=1+1"], ["'=1+1", "Depot"]]


@pytest.mark.parametrize(
    ("name", "cause"), [("times.xlsx", "end the name with .csv"), ("no/t.csv", "folder")]
)
def test_a_bad_path_is_refused_before_any_request(tmp_path, name, cause):
    with answering(Openrouteservice()) as server, pytest.raises(InputError, match=cause):
        read_day(STOPS, roads=server.url, start="08:00", save_travel=tmp_path / name)
    assert not server.requests


def test_a_table_too_large_to_read_back_is_refused(url, tmp_path):
    stops = write_stops(
        tmp_path, {f"{number}{'x' * 900}": (45.5, 4.5 + number / 1e4) for number in range(400)}
    )
    with pytest.raises(InputError, match="too large to read back"):
        read_day(stops, roads=url, save_travel=tmp_path / "times.csv")
