"""Small inputs of the kinds that people have reported, each with its right answer."""

import json

import pytest

from tests.launch import ROOT

REPORTS = ROOT / "tests" / "cases" / "reports"
CASES = json.loads((REPORTS / "cases.json").read_text(encoding="utf-8"))
SEARCHES = ["--algorithm exact", "--algorithm memetic --generations 3 --islands 1 --seed 1"]


@pytest.mark.parametrize(
    ("case", "search"),
    [
        pytest.param(case, search.split(), id=f"{case['name']} {search}".strip())
        for case in CASES
        for search in (SEARCHES if case["kind"] == "rules" else [""])
    ],
)
def test_each_case(command, case, search):
    done = command("", *case["command"], *search, "--json", folder=REPORTS)
    assert done.status in case.get("exit", [0] if case.keys() & {"km", "cost"} else [0, 2, 3]), done.err
    plan = json.loads(done.out or "{}")
    if "cost" in case:
        assert plan["cost"] == pytest.approx(case["cost"], abs=0.5)
    if "km" in case:
        assert plan["distance"] / 1000 == pytest.approx(case["km"], abs=0.05)
    if "priority_left_out" in case:
        assert sum(each["priority"] for each in plan.get("left_out", ())) == case["priority_left_out"]
    said = done.err + "".join(f"leaves {stop['departure'] // 3600:.0f}:" for stop in plan.get("stops", ()))
    assert all(words in done.err for words in case.get("warns", ())), done.err
    assert not any(words in said for words in case.get("never", ())), said


@pytest.mark.parametrize(
    ("line", "dropped"),
    [
        ("--break 08:00..09:00=5min --break=12:00..13:00=30min", []),
        ("--until 12:00 --until=13:00", ["--until 12:00"]),
        ("--speed 10 --speed 20 --speed 30", ["--speed 10", "--speed 20"]),
        ("--seed 1 --seed 2 --rule step --rule wait", ["--rule step", "--seed 1"]),
        ("--speed 30 --skip A --skip B", []),
    ],
)
def test_each_value_that_a_later_one_replaces_is_named(command, line, dropped):
    done = command(f"solve short.csv --speed 30 --start 08:00 {line}", folder=REPORTS)
    assert done.status == 0 and done.err.count("is dropped") == len(dropped)
    assert all(f"so {each} is dropped" in done.err for each in dropped)


@pytest.mark.parametrize(
    ("line", "is_closed"),
    [
        ("solve --start 08:00", True),
        ("evaluate --start 08:00", True),
        ("solve --start 08:00..08:30", True),
        ("solve --start 10:55", False),
        ("solve --start 08:00 --open", False),
        ("solve --start 08:00 --until 11:00 --drop", False),
    ],
)
def test_a_return_while_the_depot_is_closed_is_told_once(command, line, is_closed):
    done = command(f"{line} split.csv --travel travel.csv", folder=REPORTS)
    assert done.status == 0 and done.err.count("closed (11:00:00 to 16:00:00)") == is_closed


def test_the_advice_on_a_count_before_points_works(command, tmp_path):
    assert "delete that line" in command("solve neos.txt", folder=REPORTS).err
    (tmp_path / "points.txt").write_text((REPORTS / "neos.txt").read_text().partition("\n")[2])
    assert json.loads(command("solve points.txt --json", folder=tmp_path).out)["cost"] == 30


def test_windows_before_the_matrix_are_not_read_as_part_of_it(command, tmp_path):
    (tmp_path / "day.txt").write_text("3\n0 90\n0 50\n0 60\n0 5 6\n5 0 7\n6 7 0\n")
    done = command("solve day.txt", folder=tmp_path)
    assert done.status == 2 and "the windows come before the matrix" in done.err


@pytest.mark.parametrize("control", "\u202a\u202b\u202d\u202e\u2066\u2067\u2068")
def test_no_name_turns_the_terminals_text_round(command, tmp_path, control):
    rows = [
        f"name,lat,lon,window,no{control}te",
        "Yard,47.2,9.5,,",
        f"A{control}sh,47.1,9.5,07:00-08:01,a{control}b",
    ]
    (tmp_path / "stops.csv").write_text("\n".join(rows), encoding="utf-8")
    for more in ("", "--drop", "--json"):
        done = command(f"solve stops.csv --speed 30 --start 08:00 {more}", folder=tmp_path)
        assert "sh" in done.out and control not in done.out + done.err + done.read


@pytest.mark.parametrize(
    ("line", "words"),
    [
        ("short.csv", "--speed"),
        ("short.csv --speed 30 --reload 5min", "--reload has no meaning without --capacity"),
        ("short.csv --speed 30 --time-limit nan", "--time-limit must be"),
        ("short.csv --speed 30 --save-travel t.csv", "--save-travel is for real roads"),
    ],
)
def test_the_commands_errors_name_options(command, line, words):
    done = command(f"solve {line}", folder=REPORTS)
    assert done.status == 2 and words in done.err and "`" not in done.err


@pytest.mark.parametrize("header", ["Driver", "vans", "Fahrer", "Assigned vehicle", "Livreur"])
def test_a_column_of_drivers_points_to_vehicles_even_if_each_has_one_stop(command, tmp_path, header):
    rows = [f"name,lat,lon,{header}", "Yard,47.2,9.5,", "Ash,47.1,9.5,A", "Elm,47.3,9.5,B", "Fir,47.3,9.6,C"]
    (tmp_path / "stops.csv").write_text("\n".join(rows))
    assert (
        "planned for one vehicle; for several, give --vehicles"
        in command("solve stops.csv --speed 30", folder=tmp_path).err
    )
