"""Every format, on the courier's day, which has all of a fleet's rules."""

import csv
import json
import re
from xml.etree import ElementTree

import openpyxl
import pytest

from deap_tsp import InputError, InputWarning, Vehicle, read_order, write_plan
from deap_tsp.formats.plan.fleet import plan_of
from deap_tsp.formats.plan.records import plan_as_json
from tests.courier import ALDER, BIRCH, CEDAR, DAMSON, DEPOT, HOME, HOUR, TOUR, courier_day
from tests.pages import text_of

FETCH, DELIVER = "fetch 20 kg, 2 pallets for Cedar", "deliver 20 kg, 2 pallets from Alder"
NO_CRANE = "Damson needs the skill 'crane', which no vehicle has"
# Red is out for 2 h 8 min, and drives 40 km.
EXPENSE = 50 + 12 * 128 / 60 + 0.5 * 40
# Both are due while Red is at Alder, from 08:20 to 08:27.
CLOSE_BREAKS = [(8.45 * HOUR, 8.45 * HOUR, 360), (8.55 * HOUR, 8.55 * HOUR, 720)]


@pytest.fixture
def written(tmp_path):
    def written(extension, day=None, tour=TOUR):
        write_plan(path := tmp_path / f"plan.{extension}", day or courier_day(), tour)
        return path

    return written


def record(day, tour):
    return plan_as_json(plan_of(day, tour))


def columns(path):
    return {
        header: cells
        for header, *cells in zip(*csv.reader(path.read_text("utf-8-sig").splitlines()), strict=True)
    }


def test_the_record():
    plan = record(courier_day(), TOUR)
    assert (plan["expense"], plan["routes"][0]["expense"]) == pytest.approx((EXPENSE, EXPENSE))
    assert (plan["setup"], plan["excesses"], plan["misassigned"], plan["faults"]) == (300, [], [], [])
    home, depot, alder, _, cedar, _ = plan["stops"]
    assert (home["loads"], depot["status"]) == ({"kg": 0, "pallets": 0}, "reload")
    assert (depot["load"], depot["loads"], alder["setup"]) == (70, {"kg": 70, "pallets": 2}, 120)
    goods = {"load": 20, "loads": {"kg": 20, "pallets": 2}}
    assert alder["parcels"] == [{"action": "fetch", "row": CEDAR, "name": "Cedar"} | goods]
    assert cedar["parcels"] == [{"action": "deliver", "row": ALDER, "name": "Alder"} | goods]
    breaks = [(each["name"], each["begin_clock"], each["on_arrival"]) for each in plan["breaks"]]
    assert breaks == [("Alder", "08:30:00", False), ("Cedar", "09:05:00", True)]
    assert [(each["name"], each["reason"]) for each in plan["left_out"]] == [("Damson", NO_CRANE)]


def test_a_day_without_these_rules_has_no_keys_for_them(make_day):
    plan = record(make_day(capacity=1, deliver=[0, 1, 1, 1], drop=True), [0, 1, 2])
    assert plan["expense"] == 0 and plan["overload"] == 1 and len(plan["left_out"]) == 1
    assert not re.search(r'"(setup|excesses|misassigned|loads|parcels|reason)"', json.dumps(plan))


def test_the_table(written):
    table = columns(written("csv"))
    assert table["load_kg"] == ["0", "70", "60", "20", "0", "0", ""]
    assert table["load_pallets"] == ["0", "2", "3", "2", "0", "0", ""]
    assert table["task"] == ["", "", FETCH, "", DELIVER, "", ""]
    assert table["setup"][2:5] == ["0:02:00", "0:00:00", "0:03:00"]
    assert table["break_end"][2:5] == ["08:40:00", "", "09:20:00"]
    assert table["status"] == ["", "reload", "", "", "", "", f"left out: {NO_CRANE}"]
    assert table["plan_notes"][0] == f"Left out, 1 stop (could not be served even alone): {NO_CRANE}."


def test_two_breaks_at_one_stop(written):
    table = columns(written("csv", courier_day(break_=CLOSE_BREAKS)))
    keys = "name", "break_begin", "break_end", "break_2_begin", "break_2_end", "departure"
    assert [table[key][2] for key in keys] == "Alder 08:27:00 08:33:00 08:33:00 08:45:00 08:45:00".split()


def test_the_workbook(written):
    book = openpyxl.load_workbook(written("xlsx"))
    summary, (header, *rows) = {row[0]: row[1] for row in book["Summary"].values}, book["Schedule"].values
    assert (summary["expense"], summary["setup"].total_seconds()) == pytest.approx((EXPENSE, 300))
    alder = dict(zip(header, rows[2], strict=True))
    assert (alder["load_kg"], alder["load_pallets"], alder["task"]) == (60, 3, FETCH)


def test_the_maps(written):
    *points, line = (each["properties"] for each in json.loads(written("geojson").read_bytes())["features"])
    assert [points[4][key] for key in ("task", "setup", "break_end_clock")] == [DELIVER, 180, "09:20:00"]
    assert (points[2]["load_pallets"], line["expense"]) == pytest.approx((3, EXPENSE))
    assert not any(isinstance(value, dict | list) for point in points for value in point.values())
    visits = ElementTree.parse(written("gpx")).findall("{*}rte/{*}rtept/{*}desc")
    assert (
        f"task: {FETCH}; setup: 2 min; break: 08:30:00 to 08:40:00; load: 60 kg, 3 pallets" in visits[2].text
    )


def test_the_page(written):
    day = courier_day(skills=(), capacity={"kg": 100, "pallets": 2})
    text = text_of(written("html", day))
    assert (
        "40.0 km (at most 60.0 km) expense 95.60" in text
        and "most on board 70 of 100 kg 3 of 2 pallets" in text
    )
    tasks = f"overloaded by 1 pallet deliver 30 kg, 1 pallet {FETCH}"
    assert f"Alder {tasks} 2 min to park done 08:27 5.0 km drive then 60 kg, 3 pallets on board" in text
    assert "Birch not for this vehicle" in text and f"Cedar {DELIVER}" in text and text.count("Break ") == 2


def test_a_kind_of_load_stays_text(written):
    day = courier_day(
        capacity={"=<b>": 9, "kg": 9}, rules={"deliver": {"=<b>": [0, 1, 1, 1, 0, 0], "kg": [0] * 6}}
    )
    assert columns(written("csv", day))["load_=<b>"][1] == "2"
    assert "take on 2 =<b>" in text_of(written("html", day))


def test_each_limit_that_is_passed_is_named():
    limits = {"max_stops": 2, "max_km": 30, "max_hours": 1.5, "max_driving_hours": 1, "break_": ()}
    plan = record(courier_day(capacity={"kg": 65, "pallets": 2}, **limits), TOUR)
    assert sorted(plan["faults"]) == [
        "Overloaded: by 5 kg on leaving Depot at 08:10:00; by 1 pallet on leaving Alder at 08:27:00.",
        "Too far: 10.0 km over its limit of 30.0 km.",
        "Too long a day: 10 min over its limit of 1 h 30 min.",
        "Too many stops: 1 over its limit of 2.",
        "Too much driving: 20 min over its limit of 1 h.",
    ]
    amounts = {each["kind"] or each["limit"]: each["amount"] for each in plan["excesses"]}
    assert amounts == pytest.approx(
        {"kg": 5, "pallets": 1, "max_stops": 1, "max_km": 10, "max_hours": 1 / 6, "max_driving_hours": 1 / 3}
    )


def test_stops_on_the_wrong_vehicle_and_a_parted_pair():
    rules = {"allowed_vehicles": {BIRCH: "Red"}, "fetch_at": {CEDAR: ALDER, BIRCH: DEPOT}}
    day = courier_day(Vehicle("Blue", start=HOME), rules=rules)
    plan = record(day, [[HOME, DEPOT, ALDER], [HOME, BIRCH, CEDAR]])
    assert plan["faults"] == [
        "Parted pair (Blue): the goods for Cedar are at Alder, so one vehicle must serve both.",
        "Lacks a skill (Blue): Birch needs 'fridge'.",
        "Wrong vehicle (Blue): Birch is only for 'Red'.",
        "Wrong depot (Blue): the goods for Birch are at Depot.",
    ]
    assert [each["misassigned"] for each in (plan, *plan["routes"])] == [[BIRCH], [], [BIRCH]]
    backwards = record(courier_day(break_=()), [HOME, DEPOT, CEDAR, BIRCH, ALDER])
    assert backwards["faults"] == ["Out of order: the goods for Cedar must first be fetched at Alder."]


def test_both_stops_of_a_pair_say_why_they_are_left_out():
    plan = plan_of(courier_day(rules={"skills": {ALDER: "crane"}}), [HOME, DEPOT, BIRCH, DAMSON])
    reason = NO_CRANE.replace("Damson", "Alder")
    assert plan.omissions[0].endswith(f": {reason}; Cedar, since {reason}.")


@pytest.mark.parametrize("extension", ["csv", "xlsx", "json", "geojson", "gpx", "tour"])
@pytest.mark.parametrize(
    ("changes", "route"),
    [
        ({}, TOUR),
        ({"break_": CLOSE_BREAKS, "end": DEPOT}, TOUR),
        ({"reload": 300}, [HOME, DEPOT, ALDER, DEPOT, BIRCH, CEDAR]),
        ({"start": "open", "end": HOME}, [DAMSON, *TOUR[1:]]),
        ({"start": "open", "end": DEPOT}, TOUR[1:]),
    ],
)
def test_every_plan_comes_back(written, extension, changes, route):
    day = courier_day(**changes)
    assert record(day, route)["routes"][0]["tour"] == route
    assert read_order(written(extension, day, route), day) == [route]


def test_the_first_call_at_the_depot_may_go_unsaid_and_none_is_changed_in_silence(tmp_path):
    day, path = courier_day(), tmp_path / "order.txt"
    path.write_text("Alder\nBirch\nCedar")
    assert record(day, read_order(path, day))["tour"] == TOUR
    path.write_text("Alder\nDepot\nBirch\nCedar")
    with pytest.raises(InputError, match="'Red' starts empty, but delivers to Alder before"):
        read_order(path, day)
    path.write_text("Depot\nAlder\nBirch\nCedar\nDepot\nHome")
    with pytest.warns(InputWarning, match="'Red' does not call at 'Depot' after its last stop"):
        assert record(day, read_order(path, day))["tour"] == TOUR
