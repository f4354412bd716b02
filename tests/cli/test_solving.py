import csv
import json
import shutil

import pytest

from deap_tsp import read_tour
from deap_tsp.formats.plan.plan import Plan
from tests.launch import ROOT

MORNING = "stops.csv --travel travel.csv --start 07:00"


@pytest.mark.parametrize(
    ("arguments", "cost", "tour"),
    [
        (MORNING, 8496, "0 3 1 4 5 6 2"),
        ("stops.csv --travel travel.csv --start 08:30", 7205.3, "0 2 6 3 1 4 5"),
        ("stops.csv --travel 07:30=peak.csv --travel 09:15=calm.csv --start 07:00", 8496, "0 3 1 4 5 6 2"),
        (f"{MORNING} --open", 7880, "0 3 1 4 5 2 6"),
        (f"{MORNING} --end Clinic", 7940, "0 3 1 4 5 6 2"),
        ("stops-windows.csv --travel travel.csv --start 07:00", 8940, "0 4 1 3 2 6 5"),
        ("stops.csv --travel calm.csv --traffic traffic.csv --start 23:00", 7350, "0 2 6 3 1 4 5"),
        ("stops.csv --travel osrm.json", 7133.5, "0 6 2 3 1 4 5"),
    ],
)
def test_the_dispatchers_cases(command, tmp_path, arguments, cost, tour):
    done = command(f"solve {arguments} --json --seed 4")
    answer = json.loads(done.out)
    assert (done.status, answer["seed"], answer["optimal"], answer["feasible"]) == (0, 4, True, True)
    assert answer["cost"] == pytest.approx(cost, abs=0.05)
    assert [stop["row"] for stop in answer["stops"]][:7] == answer["tour"]
    # Several orders may tie, so the listed one is priced and not compared.
    (tmp_path / "order.txt").write_text(tour)
    listed = command(f"evaluate {arguments} --json --order", tmp_path / "order.txt")
    assert json.loads(listed.out)["cost"] == pytest.approx(cost, abs=0.05)


def test_windows_that_are_too_tight(command):
    done = command("solve stops-too-tight.csv --travel travel.csv --start 07:00 --json")
    answer = json.loads(done.out)
    assert (done.status, answer["feasible"], answer["optimal"]) == (3, False, False)
    assert (answer["cost"], answer["lateness"]) == (
        pytest.approx(9943, abs=0.5),
        pytest.approx(1963.3, abs=0.05),
    )
    assert "Late: Clinic by 32 min 43 s" in done.err


def test_the_rows_in_their_own_order(command):
    assert json.loads(command(f"evaluate {MORNING} --json").out)["cost"] == pytest.approx(11457.03, abs=0.005)


def test_the_table_shows_clock_times_totals_and_savings(command):
    done = command(f"solve {MORNING}")
    assert done.err == "" and "\x1b" not in done.out
    assert "07:00:00" in done.out and "09:21:36" in done.out and "Total 2 h 21 min 36 s: driving" in done.out
    # 11457 s in the order given, less 8496 s.
    assert "the order given: saves 49 min 21 s" in done.out and "ignores the time of day" in done.out


def test_a_range_of_starts(command):
    answer = json.loads(command("solve stops.csv --travel travel.csv --start 07:00..08:30 --json").out)
    lengths = {start["start"] / 3600: start["cost"] for start in answer["starts"]}
    assert list(lengths) == [7, 7.25, 7.5, 7.75, 8, 8.25, 8.5] and answer["start"] == 8.5 * 3600
    assert (lengths[7], lengths[8.5]) == (pytest.approx(8496), pytest.approx(7205.3, abs=0.05))


def test_a_range_of_starts_may_pass_midnight(command):
    printed = command("solve stops.csv --travel travel.csv --start 23:30..00:30 --every 30min").out
    rows = [line.split() for line in printed.splitlines()[2:5]]
    assert [row[0] for row in rows] == ["23:30:00", "00:00:00", "00:30:00"]
    assert [row[-1] == "best" for row in rows] == [True, False, False]


def test_another_depot_keeps_the_rows_numbers(command):
    answer = json.loads(command(f"solve {MORNING} --depot Clinic --end Depot --skip School --json").out)
    assert (answer["tour"][0], answer["tour"][-1], sorted(answer["tour"])) == (2, 0, [0, 1, 2, 3, 4, 6])


@pytest.mark.parametrize(
    ("choice", "rows"),
    [
        ("--depot Clinic", [0, 1, 2, 3, 4, 5, 6]),
        ("--skip School", [0, 1, 2, 3, 4, 6]),
        ("--depot School --skip Depot --skip Clinic --open", [1, 3, 4, 5, 6]),
    ],
)
def test_a_tour_file_is_valid_and_is_read_back(command, tmp_path, choice, rows):
    rest, file = f"{MORNING} {choice} --json", tmp_path / "rest.tour"
    tour = json.loads(command(f"solve {rest} --out", file).out)["tour"]
    assert [rows[node] for node in read_tour(file)] == tour
    assert json.loads(command(f"evaluate {rest} --order", file).out)["tour"] == tour


def test_a_tour_file_is_refused_for_other_skipped_stops(command, tmp_path):
    command(f"solve {MORNING} --skip School --out", tmp_path / "rest.tour")
    assert command(f"evaluate {MORNING} --skip Clinic --order", tmp_path / "rest.tour").status == 2


def test_a_tour_file_with_gaps_is_still_read(command, tmp_path):
    (tmp_path / "old.tour").write_text(
        "TYPE : TOUR\nDIMENSION : 6\nTOUR_SECTION\n3\n7\n4\n2\n5\n1\n-1\nEOF\n"
    )
    timed = command(f"evaluate {MORNING} --depot Clinic --skip School --json --order", tmp_path / "old.tour")
    assert json.loads(timed.out)["tour"] == [2, 6, 3, 1, 4, 0]


def test_coordinates_alone_are_called_an_estimate(command):
    assert "estimate" in command("solve stops.csv --speed 25").out


def test_what_solve_writes_evaluate_reads(command, tmp_path):
    files = [tmp_path / f"plan.{extension}" for extension in ("csv", "xlsx", "json", "tour")]
    assert (
        command(f"solve {MORNING} --plot", tmp_path / "day.png", *(f"--out={file}" for file in files)).status
        == 0
    )
    assert (tmp_path / "day.png").read_bytes().startswith(b"\x89PNG")
    for file in files:
        assert json.loads(command(f"evaluate {MORNING} --json --order", file).out)["cost"] == pytest.approx(
            8496
        )


def test_the_plan_is_timed_once_for_all_files(command, tmp_path, monkeypatch):
    built, build = [], Plan.__init__
    monkeypatch.setattr(Plan, "__init__", lambda *arguments: built.append(build(*arguments)))
    command(f"evaluate {MORNING}", *(f"--out={tmp_path}/plan.{kind}" for kind in ("csv", "json", "gpx")))
    assert (len(built), len(list(tmp_path.iterdir()))) == (1, 3)


def test_names_stay_text_in_the_terminal(command, tmp_path):
    names = ["[red]a[/red]", "=1+1", "<b>", "007", ":smile:"]
    with (tmp_path / "square.csv").open("w", newline="") as file:
        csv.writer(file).writerows([["minutes", *names], *([name, 1, 2, 3, 4, 5] for name in names)])
    printed = command("solve", tmp_path / "square.csv").out
    assert {line.split()[1] for line in printed.splitlines()[2:7]} == set(names)


def test_benchmark_files(command, data, tmp_path):
    lyon, burma = data / "lyon", shutil.copy(data / "tsplib" / "burma14.tsp", tmp_path / "renamed.txt")
    runs = {
        3323: [burma],
        9187: [lyon / "dzn" / "inst_10_24_10.dzn"],
        8425: [lyon / "inst_10_42_00.txt", "--travel", lyon / "matrix_10_42_00.txt", "--rule", "step"],
        12519: [lyon / "inst_20_14_10_TW.txt", "--travel", lyon / "matrix_20_14_10.txt"],
    }
    for cost, arguments in runs.items():
        assert json.loads(command("solve --json --seed 1", *arguments).out)["cost"] == cost
    assert json.loads(command("solve --json --end 5", burma).out)["tour"][-1] == 5
    assert "Total 3323" in command("solve", burma).out


@pytest.mark.parametrize(
    ("arguments", "cause"),
    [
        ("solve stops.csv --travel osrm-island.json", "School cannot be reached"),
        ("solve nowhere.csv", "nowhere.csv"),
        ("solve stops.csv --travel travel.csv", "--start"),
        (f"solve {MORNING} --open --end Clinic", "--open and --end"),
        (f"solve {MORNING} --end Clinik", "Clinik"),
        (f"solve {MORNING} --out plan.doc", "cannot tell the format"),
        (f"solve {MORNING} --out no/such/folder.csv", "no/such/folder.csv"),
        (f"solve {MORNING} --plot day.bmp", "day.bmp"),
        (f"solve {MORNING} --time-limit nan", "--time-limit must be"),
        (f"solve {MORNING} --workers 0", "--workers"),
        (f"solve {MORNING} --algorithm lkh", "unknown algorithm"),
        (f"solve {MORNING}..25:99", "--start"),
        (f"solve {MORNING}..10:00 --every 0s", "start times"),
        (f"evaluate {MORNING}..10:00", "one start time"),
        ("solve", "PROBLEM"),
    ],
)
def test_bad_input_gets_one_line_and_status_2(command, arguments, cause):
    done = command(arguments)
    assert (done.status, done.out, len(done.err.splitlines())) == (2, "", 1) and cause in done.err
    assert not done.read


def test_identical_bands_are_solved_with_a_warning(command):
    done = command("solve stops.csv --travel 07:30=calm.csv --travel 09:15=calm.csv --start 07:00")
    assert done.status == 0 and done.err.startswith("warning: ") and "same matrix" in done.err


def test_the_example_day_gains_from_knowing_the_traffic(command):
    day = ROOT / "examples" / "day"
    answer = json.loads(
        command("solve --json --start 07:00", day / "stops.csv", "--travel", day / "travel.csv").out
    )
    assert answer["optimal"] and answer["against"]["time_blind"]["saved"] > 60
