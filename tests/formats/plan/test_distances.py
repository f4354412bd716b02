import csv
import json
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest

from deap_tsp import read_order, write_plan
from deap_tsp.analysis.plots.file import compose
from deap_tsp.formats.plan.plan import Plan
from deap_tsp.messages import distance_text

TOUR = [0, 2, 1, 3]
LEGS = [0, 1250, 350, 16_100, 2000]


@pytest.fixture
def day(make_day):
    metres = np.full((4, 4), 99_000.0)
    metres[[0, 2, 1, 3], [2, 1, 3, 0]] = LEGS[1:]
    day = make_day(distances=metres, objective="distance", windows={})
    day.columns = dict.fromkeys(("distance", "km", "distance_km"), ("a", "b", "c", "d"))
    return day


@pytest.fixture
def written(day, tmp_path):
    def written(extension, problem=day):
        write_plan(path := tmp_path / f"plan.{extension}", problem, TOUR)
        return path

    return written


def test_distances_in_words():
    assert list(map(distance_text, (0, 350.4, 999.6, 81_640))) == ["0 m", "350 m", "1.0 km", "81.6 km"]


@pytest.mark.parametrize(("extension", "delimiter"), [("csv", ","), ("tsv", "\t")])
def test_a_table_has_each_leg_and_the_running_total(written, extension, delimiter):
    rows = list(csv.DictReader(written(extension).read_text("utf-8-sig").splitlines(), delimiter=delimiter))
    assert [row["distance_km"] for row in rows] == ["0", "1.25", "0.35", "16.1", "2"]
    assert [row["total_km"] for row in rows] == ["0", "1.25", "1.6", "17.7", "19.7"]
    assert [rows[1][header] for header in ("distance", "km", "distance_km (2)")] == ["c"] * 3


def test_a_workbook(written):
    book = openpyxl.load_workbook(written("xlsx"))
    columns = {header: cells for header, *cells in zip(*book["Schedule"].values, strict=True)}
    assert columns["distance_km"] == [0, 1.25, 0.35, 16.1, 2]
    assert dict(book["Summary"].values)["distance_km"] == 19.7


def test_json_and_geojson_have_metres(written):
    record = json.loads(written("json").read_text("utf-8"))
    assert (record["objective"], record["distance"]) == ("distance", 19_700)
    assert [stop["distance"] for stop in record["stops"]] == LEGS
    features = [each["properties"] for each in json.loads(written("geojson").read_text("utf-8"))["features"]]
    assert [each["distance"] for each in features] == [*LEGS, 19_700] and features[1]["distance (2)"] == "c"


def test_gpx_a_tour_and_the_picture_have_words(written, day):
    descriptions = [each.text for each in ElementTree.parse(written("gpx")).iterfind("{*}rte//{*}desc")]
    assert "distance 19.7 km" in descriptions[0] and "distance: 350 m; distance (2): b" in descriptions[3]
    assert "distance 19.7 km" in written("tour").read_text("utf-8")
    assert compose(Plan(day, TOUR), None).get_suptitle().endswith("distance 19.7 km")


@pytest.mark.parametrize("extension", ["csv", "tsv", "xlsx", "json", "tour"])
def test_a_plan_is_read_back(written, day, extension):
    assert read_order(written(extension), day) == TOUR


@pytest.mark.parametrize("extension", ["csv", "json", "geojson", "gpx", "tour"])
def test_unknown_distances_leave_no_trace(written, make_day, extension):
    text = written(extension, make_day()).read_text("utf-8")
    assert "distance" not in text and "km" not in text
