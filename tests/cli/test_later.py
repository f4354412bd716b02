"""Planning again through the command: what it says of the changes, in each output."""

import csv
import json
from datetime import time

import openpyxl
import pytest

from tests.pages import text_of
from tests.straight_road import GORSE, STOPS, clock, without

# Birch is cancelled, Gorse is new, and Damson now closes before the late van can come.
TODAY = without(STOPS, "Birch").replace("5,4,,", "5,4,,08:00-09:00") + GORSE
NOON = "--plan morning.xlsx --now 09:00 --done Alder --keep 30min --drop"


@pytest.fixture
def run(command, road):
    road.morning("xlsx")

    def run(verb, options, stops=TODAY):
        road.save(stops)
        return command(
            f"{verb} stops.csv --travel travel.csv --vehicles vans.csv {options}", folder=road.folder
        )

    return run


def lines_of(done):
    return [" ".join(line.split()) for line in done.out.splitlines()]


def test_the_terminal_says_whom_to_phone(run):
    done = run("solve", NOON)
    lines = lines_of(done)
    first = lines.index("Change Stop Was Now By Vehicle phone") + 2
    assert lines[first : first + 4] == [
        "No longer served Damson 08:55 was Red 079 444 44 44",
        "Moved Cedar 08:40 09:20 40 min later Red 079 333 33 33",
        "New Gorse 10:30 Red 079 777 77 77",
        "Cancelled Birch 08:25 was Red",
    ]
    assert (done.status, done.err) == (0, "") and {
        "At 09:00: 3 stops done and 2 to go. The figures count from there.",
        "Red is 45 min behind its plan.",
        "Promises are missed by 10 min in all, at Cedar.",
    } <= set(lines)


def test_the_record_lists_each_kind_of_change(run):
    plan = json.loads(run("solve", f"{NOON} --json").out)
    cedar = {"row": 2, "name": "Cedar", "vehicle": "Red", "time": clock("09:20")}
    assert plan["moved"] == [cedar | {"planned_vehicle": "Red", "planned_time": clock("08:40")}]
    names = {kind: [each["name"] for each in plan[kind]] for kind in ("dropped", "new", "cancelled")}
    assert names == {"dropped": ["Damson"], "new": ["Gorse"], "cancelled": ["Birch"]}
    red = plan["routes"][0]
    assert (red["tour"], [each["name"] for each in red["done"]]) == ([1, 2, 0, 6], ["Depot", "Alder"])
    assert (plan["now"], plan["promises_missed"], plan["left_out"][0]["goods_on"]) == (
        clock("09:00"),
        600,
        "Red",
    )


def test_the_workbook_has_the_changes_with_their_phones(run, tmp_path):
    run("solve", f"{NOON} --out noon.xlsx")
    book = openpyxl.load_workbook(tmp_path / "noon.xlsx")
    rows = [row for row in book["Changes"].values if row[1] == "Cedar"]
    assert rows == [("Moved", "Cedar", time(8, 40), time(9, 20), "40 min later", "Red", "079 333 33 33")]
    loaded = {cell for row in book["Loading"].values for cell in row}
    assert "Gorse" in loaded and "Cedar" not in loaded


def test_the_table_keeps_what_is_done_and_whose_goods_are_where(run, tmp_path):
    run("solve", f"{NOON} --out noon.csv")
    rows = csv.DictReader((tmp_path / "noon.csv").read_text("utf-8-sig").splitlines())
    keys = ("order", "name", "status", "goods_on", "change", "promise_missed")
    assert [tuple(row[key] for key in keys) for row in rows][1:4] == [
        ("", "Alder", "done", "", "", "0:00:00"),
        ("0", "Alder", "", "", "", "0:00:00"),
        ("1", "Cedar", "", "Red", "was 08:40", "0:10:00"),
    ]


def test_the_pages_say_what_changed_and_what_is_done(run, tmp_path):
    run("solve", NOON.replace("Alder", "Cedar") + " --out day.html --out van-{vehicle}.html")
    day, red, blue = (text_of(tmp_path / f"{name}.html") for name in ("day", "van-Red", "van-Blue"))
    assert "No longer served: Damson , was 08:55; was Red 079 444 44 44" in day
    assert "Done earlier: 2 ✓ 08:10 Alder ✓ 08:25 Birch" in red and "No longer served: Damson" in red
    assert "Damson" not in blue and "Elm" not in red


def test_evaluate_says_how_late_the_same_routes_are(run):
    done = run("evaluate", "--plan morning.xlsx --now 09:00 --done Alder", without(TODAY, "Gorse"))
    assert done.status == 3 and "Late (Red): Damson by 35 min" in done.err + done.out
    assert "Moved Damson 08:55 09:35 40 min later Red 079 444 44 44" in lines_of(done)


def test_an_unchanged_day_stands(run):
    lines = lines_of(run("solve", "--plan morning.xlsx --now 08:20", STOPS))
    assert {"No stop is moved.", "The plan stands: none was found that is over 1 % better."} <= set(lines)


def test_stops_that_change_vehicle_without_known_goods_get_a_hint(command, road):
    stops, vans = STOPS.replace("deliver,collect", "a,b"), "name,shift\nRed,8-18\nBlue,8-18\n"
    road.morning(stops=stops, vans=vans)
    line = "solve stops.csv --travel travel.csv --vehicles vans.csv --objective makespan --json"
    plan = json.loads(command(f"{line} --plan morning.json --now 09:00 --done Alder", folder=road.folder).out)
    assert "Blue" in {each["vehicle"] for each in plan["moved"]} and "`--keep order`" in plan["hints"][0]


@pytest.mark.parametrize(
    ("options", "cause"),
    [
        ("--plan morning.xlsx --out ./morning.xlsx", "--out ./morning.xlsx is one of the inputs"),
        ("--plan morning.xlsx --now 09:00 --done Hazel", "--done: 'Hazel' is not in the plan"),
        ("--now 09:00", "--now has no meaning without --plan"),
        ("--plan morning.xlsx --now 09:00 --start 07:00..08:00", "with --now the day has begun"),
        ("--plan absent.xlsx", "absent.xlsx: No such file"),
    ],
)
def test_bad_input_gets_one_line_and_loses_nothing(run, tmp_path, options, cause):
    before = (tmp_path / "morning.xlsx").read_bytes()
    done = run("solve", options)
    assert (done.status, done.out, len(done.err.splitlines())) == (2, "", 1) and cause in done.err
    assert (tmp_path / "morning.xlsx").read_bytes() == before


def test_a_vehicle_that_is_back_is_done_unless_it_loads_again(run, tmp_path):
    lines = lines_of(run("solve", NOON))
    assert lines[lines.index("Blue") + 1] == "No stops to go; done at 08:50:00."
    run("solve", f"{NOON} --objective makespan --out van-{{vehicle}}.html")
    depot = text_of(tmp_path / "van-Blue.html").partition("0 Depot")[2].partition("Gorse")[0]
    assert "take on 3" in depot and "done" not in depot
