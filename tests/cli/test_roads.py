import json
import shutil

import pytest

from deap_tsp import InputError, read_day, read_order, write_plan
from tests.openrouteservice import Openrouteservice
from tests.pages import text_of
from tests.road_samples import STOPS, TOWN, answering, free_port


@pytest.fixture
def solve(command, tmp_path, roads_cache):
    for path in (STOPS, TOWN):
        shutil.copy(path, tmp_path)
    return lambda options: command(f"solve stops.csv --seed 1 {options}", folder=tmp_path)


def test_a_day_from_a_server_and_again_from_its_saved_table(solve, tmp_path):
    with answering(Openrouteservice()) as server:
        first = solve(
            f"--roads {server.url} --start 08:00 --json --save-travel t.csv --out day.html --out day.gpx"
        )
    assert (first.status, first.err) == (
        0,
        "",
    ) and "car times and distances from openrouteservice" in first.read
    plan = json.loads(first.out)
    assert plan == json.loads(solve("--travel t.csv --start 08:00 --json").out)
    assert plan["distance"] == pytest.approx(10 * plan["driving"], rel=1e-4)
    assert "Routes by openrouteservice" in (tmp_path / "day.html").read_text("utf-8")
    assert (tmp_path / "day.gpx").read_text("utf-8").count("<trkseg>") == 10


def test_a_server_that_is_down_is_no_fault_of_the_input(solve):
    done = solve(f"--roads http://127.0.0.1:{free_port()} --start 08:00")
    assert done.status == 1 and done.err.count("\n") == 1 and "Connection refused" in done.err


@pytest.mark.parametrize(
    ("options", "said"),
    [
        ("--roads town.osm.pbf --speed 30", "--roads and --speed both give the travel times"),
        ("--roads town.osm.pbf --travel t.csv", "--roads and --travel both give the travel times"),
        ("--roads town.osm.pbf", "say when the day begins"),
        ("--roads town.osm.pbf --bands 08:00", "--bands needs --start"),
        ("--roads town.osm.pbf --start 08:00 --bands 08:00 --traffic t.csv", "--bands and --traffic"),
        ("--roads town.osm.pbf --start 08:00 --bands 08:00,soon", "--bands: 'soon'"),
        ("--roads town.osm.pbf --profile lorry", "'lorry' is not one of"),
        ("--speed 30 --profile foot", "--profile is for real roads"),
        ("--speed 30 --save-travel t.csv", "--save-travel is for real roads"),
        ("--roads town.osm.pbf --save-travel stops.csv", "--save-travel stops.csv is one of the inputs"),
        ("--roads town.osm.pbf --checkpoint town.osm.pbf", "is one of the inputs (town.osm.pbf)"),
        ("--speed 30 --tiles http://127.0.0.1:9/{z}/{x}/{y}.png", "--tiles is for a map page"),
        ("--speed 30 --out day.html --tiles http://127.0.0.1:9/{z}/{x}/{y}?key={key}", "--tiles takes"),
        ("--speed 30 --out day.html --tiles http://a;script-src/{z}/{x}/{y}", "--tiles takes"),
        ("--speed 30 --out day.html --tiles osm", "--tiles takes"),
    ],
)
def test_options_that_do_not_go_together(solve, options, said):
    done = solve(options)
    assert done.status == 2 and done.err.count("\n") == 1 and said in done.err


@pytest.mark.parametrize(
    ("stops", "said"),
    [
        ("name,where\nDepot,1 High Street\nShop,2 Low Road", "or --column street=HEADER for an address"),
        ("name,x,y\nDepot,0,0\nShop,3,4", "needs the columns 'lat' and 'lon'"),
        ("name,lat,lon\nDepot,45.7,4.8\nShop,,", "row 3: 'Shop' has no coordinates"),
        ("minutes,Depot,Shop\nDepot,0,1\nShop,1,0", "this file holds travel times"),
    ],
)
def test_stops_without_a_place_on_the_map(solve, tmp_path, stops, said):
    (tmp_path / "stops.csv").write_text(stops)
    done = solve("--roads town.osm.pbf")
    assert done.status == 2 and said in done.err


def test_the_page_is_not_read_back(tmp_path):
    write_plan(tmp_path / "day.html", day := read_day(STOPS, speed=30, start="08:00"), range(10))
    with pytest.raises(InputError, match="day.html: this is a web page"):
        read_order(tmp_path / "day.html", day)


def test_without_coordinates_a_page_has_the_schedule_alone(tmp_path):
    (tmp_path / "t.csv").write_text("minutes,Depot,Shop\nDepot,0,1\nShop,1,0")
    write_plan(page := tmp_path / "day.html", day := read_day(tmp_path / "t.csv"), [0, 1])
    assert "1 00:01 Shop" in text_of(page) and "no map" in text_of(page) and page.stat().st_size < 30_000
    with pytest.raises(InputError, match="a map needs the latitude and longitude"):
        write_plan(page, day, [0, 1], tiles="http://127.0.0.1:9/{z}/{x}/{y}.png")
