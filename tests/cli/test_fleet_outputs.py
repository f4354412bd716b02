"""The terminal, the way back through ``evaluate`` and the advice, on the courier's day as tables."""

import json
import sys

import pytest

from tests.courier import ALONG, NAMES

STOPS = """name,service_min,setup_min,deliver kg,deliver pallets,fetch_at,skills,vehicle
Depot,,,,,,,
Alder,5,2,30,1,,,
Birch,5,,40,1,,fridge,Red
Cedar,5,3,20,2,Alder,,
Home,,,,,,,
"""
PLACES = {name: along for name, along in zip(NAMES, ALONG, strict=True) if name in STOPS}
TRAVEL = "from,to,minutes,km\n" + "".join(
    f"{one},{other},{10 * abs(a - b)},{5 * abs(a - b)}\n"
    for one, a in PLACES.items()
    for other, b in PLACES.items()
)
LOADS = "--capacity kg=100 --capacity pallets=3"
BREAKS = "--break 08:30..08:36=10min --break 09:00..09:15=15min"


@pytest.fixture
def run(command, tmp_path):
    """Red starts at home, with a fridge. Each keyword is a further column of its table."""

    def run(verb, options=LOADS, *, stops=STOPS, others="", **cells):
        red = {"name": "Red", "start": "Home", "depot": "Depot", "skills": "fridge"} | cells
        vans = f"{','.join(red)}\n{','.join(map(str, red.values()))}\n{others}"
        for name, text in {"stops": stops, "travel": TRAVEL, "vans": vans}.items():
            (tmp_path / f"{name}.csv").write_text(text)
        line = f"{verb} stops.csv --travel travel.csv --start 08:00 --vehicles vans.csv {options}"
        return command(line, folder=tmp_path)

    return run


def lines_of(done):
    return [" ".join(line.split()) for line in done.out.splitlines()]


def test_the_driver_reads_each_task_in_its_turn(run):
    lines = lines_of(run("evaluate", f"{LOADS} {BREAKS}", max_km=60, fixed_cost=50, cost_per_km=0.5))
    assert lines[1].startswith("# Stop Arrival Wait Setup Service Departure Load kg Load pallets Distance")
    assert lines[3:13] == [
        "0 Home 08:00:00 08:00:00 0 0",
        "1 Depot (reload) 08:10:00 08:10:00 70 2 5.0 km",
        "2 Alder 08:20:00 0:03:00 0:02:00 0:05:00 08:40:00 60 3 5.0 km 30 1",
        "- fetch 20 kg, 2 pallets for Cedar",
        "- break before leaving 08:30:00 0:10:00 08:40:00",
        "3 Birch 08:50:00 0:05:00 08:55:00 20 2 5.0 km 40 1 fridge Red",
        "4 Cedar 09:05:00 0:03:00 0:05:00 09:28:00 0 0 5.0 km 20 2 Alder",
        "- break on arrival 09:05:00 0:15:00 09:20:00",
        "- deliver 20 kg, 2 pallets from Alder",
        "5 Home 10:08:00 10:08:00 0 0 20.0 km",
    ]
    assert "Red 3 08:00:00 10:08:00 2:08:00 40.0 km of 60.0 km 70 of 100 3 of 3 70.00" in lines
    assert lines[-1].endswith("setup 5 min, service 15 min, break 25 min; distance 40.0 km; expense 70.00.")


def test_a_narrow_terminal_has_the_table_in_parts(run, monkeypatch):
    monkeypatch.setattr(sys.stdout, "isatty", lambda: True)
    monkeypatch.setenv("COLUMNS", "80")
    lines = lines_of(run("evaluate", f"{LOADS} {BREAKS}"))
    assert {"2 Alder 08:20:00 0:03:00 0:02:00 0:05:00 08:40:00", "2 Alder 60 3 5.0 km"} <= set(lines)


def test_a_stop_that_is_left_out_says_why_and_the_expense_is_compared(run):
    lines = lines_of(run("solve", f"{LOADS} --drop", skills="keys"))
    assert "Birch 1 Birch needs the skill 'fridge', which no vehicle has" in lines
    # The rows' own order drives 10 km more.
    header, depot, alder, birch, *others = STOPS.splitlines()
    stops = "\n".join([header, depot, birch, alder, *others])
    lines = lines_of(run("solve", f"{LOADS} --objective expense", stops=stops, cost_per_km=0.5))
    assert "Against the order given: saves 5.00 of expense; the day is 20 min shorter." in lines


@pytest.mark.parametrize("extension", ["csv", "xlsx", "json"])
def test_a_fleets_plan_comes_back(run, extension):
    options, blue = f"{LOADS} {BREAKS} --json", {"max_stops": 1, "others": "Blue,Home,Depot,,"}
    first = json.loads(run("solve", f"{options} --out plan.{extension}", **blue).out)
    again = json.loads(run("evaluate", f"{options} --order plan.{extension}", **blue).out)
    assert [route["tour"] for route in first["routes"]] == [[4, 0, 2], [4, 0, 1, 3]]
    assert again["routes"] == first["routes"] and len(again["routes"][1]["breaks"]) == 2


@pytest.mark.parametrize(
    ("options", "cells", "advice"),
    [
        (LOADS, {"max_km": 33.3}, "a max_km of 40 for 'Red' would do"),
        (LOADS, {"max_stops": 2, "max_hours": 1.5}, "max_stops of 3 for 'Red' and a max_hours of 1.67 for"),
        ("--capacity kg=45 --capacity pallets=2", {}, "`--capacity kg=70 --capacity pallets=2` would do"),
        ("", {"capacity kg": 45, "capacity pallets": 3}, "a capacity of 70 kg for 'Red' would do"),
        (
            f"{LOADS} --break 08:01..08:02=10min --break 08:03..08:04=15min",
            {},
            "`--break 08:01..08:02=10min --break 08:03..08:11=15min` would do",
        ),
        (
            LOADS,
            {"shift": "08:00-08:30", "others": "Blue,Home,Depot,,"},
            "if any vehicle may serve any stop, whatever its `skills` and `vehicle`",
        ),
    ],
)
def test_the_advice_knows_each_limit(run, options, cells, advice):
    done = run("solve", options, **cells)
    assert done.status == 3 and advice in done.err.splitlines()[-1], done.err
