"""A driver's rules through the command: the dispatcher's cases, every output, and the advice."""

import csv
import json
import re

import pytest

from tests.launch import ROOT

RULES = ROOT / "tests/cases/rules"
CASES = json.loads((RULES / "cases.json").read_text())
BUSY = f"{ROOT}/examples/day/busy.csv --travel {ROOT}/examples/day/travel.csv --start 10:00"
ALL = f"{BUSY} --until 14:00 --drop --break 12:00..12:15=30min --capacity 16 --reload 10min"
PLAN = ["Depot", "Garden Canteen", "Linden Bakery", "Depot", "Old Tram Market", "Willow Clinic"]


@pytest.mark.parametrize("case", CASES, ids=lambda case: case["command"].split()[2])
def test_the_dispatchers_cases(command, case):
    done = command(f"{case['command'].removeprefix('deap-tsp')} --json", folder=RULES)
    answer, figures = json.loads(done.out), case.keys() - {"command", "one_best_tour"}
    assert (done.status, done.err, answer["optimal"]) == (0, "", True)
    assert {key: answer[key] for key in figures} == pytest.approx({key: case[key] for key in figures})


@pytest.fixture
def planned(command, tmp_path):
    (tmp_path / "order.txt").write_text("\n".join(PLAN))
    return lambda line: command(f"evaluate {ALL} {line}", folder=tmp_path)


@pytest.mark.parametrize("extension", ["csv", "tsv", "xlsx", "json", "geojson", "gpx", "tour"])
def test_every_plan_comes_back_with_the_same_figures(planned, extension):
    first = planned(f"--order order.txt --json --out plan.{extension}")
    assert (first.status, json.loads(first.out)["tour"]) == (0, [0, 4, 1, 0, 8, 9])
    assert planned(f"--order plan.{extension} --json") == first


def test_every_output_has_the_break_the_reload_the_loads_and_who_is_left_out(planned, tmp_path):
    outputs = " ".join(f"--out plan.{extension}" for extension in ("csv", "json", "geojson", "gpx"))
    printed = planned(f"--order order.txt {outputs} --plot plan.svg").out
    plan = json.loads((tmp_path / "plan.json").read_text("utf-8"))
    (rest,), loads = plan["breaks"], [13, 6, 0, 11, 5, 3, 0]
    whys = {each["name"]: f"left out: {each['why']}" for each in plan["left_out"]}
    assert [visit["load"] for visit in plan["stops"]] == loads and rest["end"] - rest["begin"] == 1800
    assert whys["Kite Hill School"] == "left out: could not be served even alone"
    assert list(whys.values()).count("left out: others came first") == 4 and plan["priority_left_out"] == 9

    table = list(csv.DictReader((tmp_path / "plan.csv").read_text("utf-8-sig").splitlines()))
    points = [
        each["properties"] for each in json.loads((tmp_path / "plan.geojson").read_bytes())["features"][:-1]
    ]
    for rows, begin in ((table, "break_begin"), (points, "break_begin_clock")):
        assert {row["name"]: row["status"] for row in rows if row.get("status")} == whys | {"Depot": "reload"}
        assert [float(row["load"]) for row in rows[:7]] == loads and rows[rest["order"]][begin] == rest[
            "begin_clock"
        ]
    drawn = " ".join(re.findall(r"<!-- (.*?) -->", (tmp_path / "plan.svg").read_text("utf-8")))
    for text in (printed, drawn, (tmp_path / "plan.gpx").read_text("utf-8")):
        assert all(
            word in text for word in (*whys, "even alone", "others came first", "reload", "break", "oad")
        )


@pytest.mark.parametrize(
    ("order", "words"),
    [
        ("Depot\nGarden Canteen", "leaves out 'Willow Clinic', which the day requires"),
        ("Depot\nWillow Clinic\nDepot\nWillow Clinic", "'Willow Clinic' is already in row 2"),
        ('{"features": [{"properties": {}}]}', "the properties 'order' and 'row'"),
        ('<?xml version="1.0"?><!DOCTYPE gpx [<!ENTITY a "b">]><gpx/>', "entities is not read"),
    ],
)
def test_an_order_that_is_no_plan(planned, tmp_path, order, words):
    (tmp_path / "order.txt").write_text(order)
    done = planned("--order order.txt")
    assert done.status == 2 and words in done.err


@pytest.mark.parametrize(
    ("name", "options", "words"),
    [
        (
            "drop",
            "--until 11:00",
            ["Late: the end of the day, due by 11:00:00, by", "`--drop` would leave out 2 stops"],
        ),
        (
            "reload",
            "--capacity 14",
            [
                "Overloaded: by 21 on leaving Depot at 08:00:00",
                "`--capacity 35` would do",
                "`--reload 10min` would do it with 2 reloads",
            ],
        ),
        (
            "break",
            "--break 10:40..10:45=120min",  # it must wait until Birch is served, from 11:00 to 11:15
            ["Late: the break by 30 min", "`--break 10:40..11:15=120min` would do"],
        ),
        ("required", "--drop --until 08:50", ["`--drop` would have to leave out"]),
    ],
)
def test_a_day_that_cannot_be_done_says_why_and_what_would_help(command, name, options, words):
    done = command(f"solve {name}.csv --travel {name}-travel.csv --start 08:00 {options}", folder=RULES)
    assert done.status == 3 and all(each in done.err.splitlines()[-1] for each in words), done.err


def test_a_day_on_which_nobody_is_served_still_has_every_output(command, tmp_path):
    (tmp_path / "stops.csv").write_text("name,lat,lon,service_min,deliver\nA,45,4,30,1\nB,45.1,4,30,1\n")
    day = "stops.csv --speed 30 --start 08:00 --until 08:10 --drop --capacity 2 --break 09:00..10:00=5min"
    outputs = "--out a.csv --out a.xlsx --out a.json --out a.geojson --out a.gpx --plot a.png"
    done = command(f"solve {day} --open-start {outputs}", folder=tmp_path)
    assert done.status == 0 and done.out.count("could not be served even alone") == 2
    for name in ("a.csv", "a.json", "a.geojson"):
        again = command(f"evaluate {day} --open-start --json --order {name}", folder=tmp_path)
        assert json.loads(again.out)["tour"] == []


def test_a_benchmark_file_takes_the_rules_as_bare_numbers(command, data):
    done = command(f"solve {data}/tsplib/burma14.tsp --until 1000 --drop --break 200..300=50 --generations 3")
    assert done.status == 0 and "Break: " in done.out and "Left out, others came first:" in done.out
    assert "without loads" in command(f"solve {data}/tsplib/burma14.tsp --capacity 5").err
