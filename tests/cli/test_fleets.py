"""Several vehicles and flexible starts through the command: the cases, every output, and the advice."""

import csv
import json
import shutil

import openpyxl
import pytest

from deap_tsp import read_day, solve
from tests.launch import ROOT
from tests.openrouteservice import Openrouteservice
from tests.road_samples import answering

FLEET = ROOT / "tests/cases/fleet"
CASES = json.loads((FLEET / "cases.json").read_text())
# On a straight road, ten minutes and 5 km apart.
PLACES = ["Depot", "Alder", "Birch", "Cedar", "Home"]
TRAVEL = "from,to,minutes,km\n" + "".join(
    f"{one},{other},{10 * abs(a - b)},{5 * abs(a - b)}\n"
    for a, one in enumerate(PLACES)
    for b, other in enumerate(PLACES)
    if a != b
)
STOPS = """name,lat,lon,window,deliver
Depot,45.70,4.8,,
Alder,45.71,4.8,09:00-10:00,4
Birch,45.72,4.8,,4
Cedar,45.73,4.8,,4
Home,45.74,4.8,,
"""
VANS = """name,start,end,shift,capacity,reload
=Red,Depot,,08:00-12:00,4,5min
007,Home,Depot,09:00-12:00,4,
Spare,Home,,9-10,4,
"""
ORDER = "vehicle,name\n=Red,Alder\n007,Cedar\n=Red,Depot\n=Red,Birch\n"


@pytest.fixture
def run(command, tmp_path):
    def run(verb, options, **files):
        for name, text in ({"stops": STOPS, "travel": TRAVEL, "vans": VANS, "order": ORDER} | files).items():
            (tmp_path / f"{name}.csv").write_text(text)
        return command(f"{verb} stops.csv --travel travel.csv {options}", folder=tmp_path)

    return run


@pytest.mark.parametrize("search", ["exact", "memetic --generations 3 --islands 1 --seed 1"])
@pytest.mark.parametrize("case", CASES, ids=lambda case: case["name"])
def test_the_dispatchers_cases(command, case, search, tmp_path):
    *earlier, line = (" ".join(words) for words in case["commands"])
    folder = shutil.copytree(FLEET, tmp_path / "cases") if earlier else FLEET
    assert all(command(each, folder=folder).status == 0 for each in earlier)
    done = command(f"{line} --json --algorithm {search} --out", tmp_path / "plan.csv", folder=folder)
    answer, figures = json.loads(done.out), case.keys() - {"name", "kind", "commands", "one_best_plan"}
    assert (done.status, done.err, answer["optimal"]) == (0, "", search == "exact")
    assert {key: answer[key] for key in figures} == pytest.approx({key: case[key] for key in figures})
    again = command(
        f"evaluate {line.removeprefix('solve')} --json --order", tmp_path / "plan.csv", folder=folder
    )
    assert json.loads(again.out)["routes"] == answer["routes"]


def test_the_record_of_a_fleet(run):
    plan = json.loads(run("evaluate", "--vehicles vans.csv --order order.csv --json").out)
    routes = [[route[key] for key in ("vehicle", "tour", "cost", "distance")] for route in plan["routes"]]
    # Red waits until 09:00, reloads from 09:10 to 09:15, and is back from Birch at 09:55.
    assert routes == [["=Red", [0, 1, 0, 2], 6900, 30000], ["007", [4, 3], 2400, 20000], ["Spare", [4], 0, 0]]
    sums = [plan[key] for key in ("cost", "driving", "distance", "makespan", "left_out")]
    assert sums == [9300, 6000, 50000, 6900, []] and "tour" not in plan


def test_one_vehicle_has_a_route_too(run):
    plan = json.loads(run("evaluate", "--start 09:00 --end Home --json").out)
    (route,) = plan["routes"]
    assert (plan["tour"], route["tour"], route["vehicle"]) == ([0, 1, 2, 3, 4], [0, 1, 2, 3], "1")
    assert plan["makespan"] == plan["cost"] == route["cost"] == 2400 and route["stops"] == plan["stops"]


def test_the_terminal_has_each_schedule_a_summary_and_hints(run):
    lines = [
        " ".join(line.split())
        for line in run("evaluate", "--vehicles vans.csv --order order.csv").out.splitlines()
    ]
    assert {"=Red", "Vehicle 007", "2 Depot (reload) 09:10:00 0:05:00 09:15:00 4 5.0 km"} <= set(lines)
    assert "=Red 2 08:00:00 09:55:00 12:00:00 1:55:00 30.0 km 4 of 4" in lines
    assert lines[-3:] == [
        "2 of 3 vehicles used; the last is done at 09:55:00, a makespan of 1 h 55 min.",
        "=Red waits 50 min at its first stop; `--flexible-start` lets it leave later.",
        "Not used: Spare.",
    ]


def test_idle_vehicles_get_a_hint_of_makespan(run):
    stops = "name,service_min\nDepot,\nAlder,30\nBirch,30"
    least, shared = (
        json.loads(run("solve", f"--vehicles 2 --json {options}", stops=stops).out)
        for options in ("", "--objective makespan")
    )
    assert [(plan["cost"], plan["makespan"]) for plan in (least, shared)] == [(6000, 6000), (7200, 4200)]
    assert "`--objective makespan` shares the work" in least["hints"][0] and shared["hints"] == []


@pytest.mark.parametrize("extension", ["csv", "tsv", "xlsx", "json", "geojson", "gpx"])
def test_every_plan_comes_back_with_the_same_figures(run, extension):
    options = "--vehicles vans.csv --flexible-start --drop --json"
    first = run(
        "evaluate",
        f"{options} --order order.csv --out plan.{extension}",
        order=ORDER.replace("007,Cedar\n", ""),
    )
    assert first.status == 0 and [each["name"] for each in json.loads(first.out)["left_out"]] == ["Cedar"]
    assert run("evaluate", f"{options} --order plan.{extension}") == first


@pytest.mark.parametrize("extension", ["csv", "json", "gpx", "tour"])
def test_the_plan_of_a_table_of_one_vehicle_comes_back(run, extension):
    vans, options = "name,start,end,shift\nRed,Home,Depot,8-12", "--vehicles vans.csv --json"
    first = json.loads(run("solve", f"{options} --out plan.{extension} --out day.html", vans=vans).out)
    again = json.loads(run("evaluate", f"{options} --order plan.{extension}", vans=vans).out)
    assert (first["tour"], first["cost"]) == ([4, 3, 2, 1, 0], 4200) and again["routes"] == first["routes"]


def test_the_tables_have_each_vehicle_as_text(run, tmp_path):
    run("evaluate", "--vehicles vans.csv --order order.csv --out plan.csv --out plan.xlsx --out plan.geojson")
    rows = list(csv.DictReader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines()))
    assert [row["vehicle"] for row in rows] == ["'=Red"] * 5 + ["007"] * 3 + ["Spare"]
    assert [row["total_km"] for row in rows] == "0 5 10 20 30 0 5 20 0".split() and rows[-1][
        "status"
    ] == "not used"
    cells = openpyxl.load_workbook(tmp_path / "plan.xlsx")["Schedule"]["A"]
    assert {(cell.value, cell.data_type) for cell in cells[1:]} == {
        ("=Red", "s"),
        ("007", "s"),
        ("Spare", "s"),
    }
    lines = json.loads((tmp_path / "plan.geojson").read_bytes())["features"][-2:]
    assert [(each["properties"]["vehicle"], len(each["geometry"]["coordinates"])) for each in lines] == [
        ("=Red", 5),
        ("007", 3),
    ]


def test_a_sorted_plan_and_a_skipped_stop(run, tmp_path):
    first = run("evaluate", "--vehicles vans.csv --order order.csv --out plan.csv --json")
    header, *rows = (tmp_path / "plan.csv").read_text("utf-8-sig").splitlines()
    order = "\n".join([header, *sorted(rows, key=lambda row: row.split(",")[2])])
    assert run("evaluate", "--vehicles vans.csv --order order.csv --json", order=order) == first
    skipped = run("evaluate", "--vehicles vans.csv --order plan.csv --skip Alder --json")
    assert json.loads(skipped.out)["routes"][0]["tour"] == [0, 2] and "without 'Alder'" in skipped.err


@pytest.mark.parametrize(
    ("order", "words"),
    [
        (ORDER.replace("007", "Spar"), "row 3: no vehicle is named 'Spar'; did you mean 'Spare'?"),
        (ORDER.replace("007", ""), "row 3: the vehicle is missing"),
        (ORDER + "007,Birch", "row 6: 'Birch' is already in row 5"),
        (ORDER + "=Red,Home", "row 6: 'Home' is where another vehicle starts or ends"),
        (ORDER.replace("007,Cedar\n", ""), "leaves out Cedar"),
        ('{"routes": [3]}', "expected a list under 'routes'"),
    ],
)
def test_an_order_that_is_no_plan(run, order, words):
    done = run("evaluate", "--vehicles vans.csv --order order.csv", order=order)
    assert done.status == 2 and words in done.err


@pytest.mark.parametrize(
    ("verb", "options", "words"),
    [
        ("solve", "--out {vehicle}.sol", "a solution holds all the routes"),
        (
            "solve",
            "--out Spare.csv --out {vehicle}.csv",
            "--out Spare.csv is the same file as --out Spare.csv",
        ),
        ("solve", "--out day.tour", "a .tour file shows one vehicle's day"),
        ("solve", "--plot {vehicle}/day.png", "=Red/day.png: its folder does not exist"),
        ("solve", "--out day.sol.json", "this names a solution of MAMUT's"),
        ("solve", "--out vans.csv", "--out vans.csv is one of the inputs"),
        ("solve", "--start 08:00..09:00", "every vehicle has its own shift"),
        ("evaluate", "", "give --order"),
    ],
)
def test_what_is_refused_before_the_search(run, monkeypatch, verb, options, words):
    monkeypatch.setattr("deap_tsp.cli.solving._search", None)
    done = run(verb, f"--vehicles vans.csv {options}")
    assert (done.status, done.out) == (2, "") and words in done.err


@pytest.mark.parametrize(("start", "leaves", "cost"), [("07:00", 460, 4800), ("07:00..07:30", 450, 5400)])
def test_a_flexible_start_is_one_search(run, tmp_path, start, leaves, cost):
    stops = "name,window\nDepot,\nHome,08:20-09:00"  # 40 minutes away
    options = f"--start {start} --flexible-start --json"
    plan = json.loads(run("solve", f"{options} --out plan.csv --checkpoint run", stops=stops).out)
    assert (plan["start"], plan["cost"]) == pytest.approx((60 * leaves, cost)) and "starts" not in plan
    assert (
        json.loads(run("evaluate", f"{options} --order plan.csv", stops=stops).out)["stops"] == plan["stops"]
    )
    assert (tmp_path / "run").exists()


def test_a_range_of_starts_is_for_the_vehicles_without_a_shift(run):
    vans = "name,start,shift,capacity\nA,Depot,,4\nB,Home,07:00-12:00,8"
    plan = json.loads(run("solve", "--vehicles vans.csv --start 08:20..08:50 --json", vans=vans).out)
    # B serves Cedar and Birch in 40 minutes, and A is back from Alder at 09:10.
    assert [(each["start"], each["cost"]) for each in plan["starts"]] == [
        (30000, 5400),
        (30900, 4500),
        (31800, 3600),
    ]
    assert plan["start"] == 31800


@pytest.mark.parametrize(
    ("options", "vans", "words"),
    [
        (
            "--vehicles 2 --start 09:00 --capacity 4 --skip Home",
            "",
            ["Overloaded (Vehicle ", "`--capacity 8` would do", "one more vehicle would do", "1 reload"],
        ),
        ("--vehicles 1 --start 09:00 --capacity 4 --skip Home", "", ["2 more vehicles would do"]),
        (
            "--vehicles vans.csv",
            "name,start,shift,capacity\nRed,Depot,09:00-09:30,8\nBlue,Home,09:00-10:00,4",
            [
                "Late (Red): the end of the day, due by 09:30:00, by 10 min",
                "a shift until 09:40 for 'Red' would do",
                "one more vehicle like 'Blue' would do",
                "`--drop` would leave out 1 stop",
            ],
        ),
    ],
)
def test_a_fleet_that_cannot_do_the_day_is_told_why_and_what_would_help(run, options, vans, words):
    done = run("solve", options, vans=vans)
    assert done.status == 3 and all(each in done.err.splitlines()[-1] for each in words), done.err


def test_each_vehicle_has_its_own_roads(run, command, tmp_path, roads_cache):
    run("evaluate", "")
    with answering(Openrouteservice()) as server:
        options = f"--roads {server.url} --vehicles vans.csv --order order.csv --out plan.gpx"
        done = command(f"evaluate stops.csv {options}", folder=tmp_path)
    tracks = (tmp_path / "plan.gpx").read_text("utf-8").split("<trk>")[1:]
    assert (done.status, [track.count("<trkseg>") for track in tracks]) == (0, [4, 2])


def test_a_notebook_shows_each_vehicle(run, tmp_path):
    run("evaluate", "", vans=VANS.replace("=Red", "<b>"))
    day = read_day(tmp_path / "stops.csv", tmp_path / "travel.csv", vehicles=tmp_path / "vans.csv")
    shown = solve(day)._repr_html_()
    assert "<td>&lt;b&gt;</td>" in shown and "<b>" not in shown and "<caption>&lt;b&gt;: " in shown


def test_benchmark_files_take_a_number_of_vehicles_and_a_flexible_start(command, tmp_path):
    (tmp_path / "three.tw").write_text("3\n0 10 10\n10 0 50\n10 50 0\n0 500\n100 110\n100 110\n")
    plan = json.loads(command("solve three.tw --vehicles 2 --flexible-start --json", folder=tmp_path).out)
    assert [(route["start"], route["cost"]) for route in plan["routes"]] == [(90, 20), (90, 20)]
    assert "takes a number and no table" in command("solve three.tw --vehicles v.csv", folder=tmp_path).err


def test_a_fleets_benchmark_and_its_solution(command, tmp_path):
    instance = {
        "distances": [[0, 10, 20, 0], [10, 0, 25, 10], [20, 25, 0, 20], [0, 10, 20, 0]],
        "clusters": [[0] * 4] * 4,
        "speed_zones": [[0, 100], [100, 500]],
        "cluster_speeds": [[0.5, 1]],
        "horizon": [0, 500],
        "time_windows": [[0, 500]] * 4,
    }
    (tmp_path / "tiny.json").write_text(json.dumps(instance | {"capacity": 1, "demands": [0, 1, 1, 0]}))
    done = command("solve tiny.json --json --out tiny.sol.json", folder=tmp_path)
    assert (done.status, json.loads(done.out)["cost"]) == (0, 60)
    assert sorted(json.loads((tmp_path / "tiny.sol.json").read_text())["routes"]) == [[1], [2]]
    again = command("evaluate tiny.json --json --order tiny.sol.json", folder=tmp_path)
    assert json.loads(again.out)["cost"] == 60
    command("solve tiny.json --out tiny.bks.json", folder=tmp_path)
    assert all("tour" in route for route in json.loads((tmp_path / "tiny.bks.json").read_text())["routes"])


def test_one_command_writes_all_of_a_fleet_s_files(run, tmp_path):
    files = "--out day.html --out van-{vehicle}.html --plot day.png"
    assert run("evaluate", f"--vehicles vans.csv --order order.csv {files}").status == 0
    written = {path.name for path in tmp_path.iterdir() if path.suffix != ".csv"}
    assert written == {"day.html", "day.png", "van-=Red.html", "van-007.html", "van-Spare.html"}


def test_no_vehicle_s_file_replaces_the_order(run):
    vans = VANS.replace("Spare", "order")
    done = run("evaluate", "--vehicles vans.csv --order order.csv --out {vehicle}.csv", vans=vans)
    assert done.status == 2 and "--out order.csv is one of the inputs" in done.err
