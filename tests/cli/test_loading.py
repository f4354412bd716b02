import json

import pytest

from fuzz.fleet_seeds import HFVRP, LI_LIM, MDVRPTW, SDVRPTW, SOLOMON, VRPTW
from tests.formats.benchmarks.test_tsptw import DAY
from tests.formats.benchmarks.tsplib.test_fixed_edges import SQUARE
from tests.formats.benchmarks.tsplib.test_sop import SOP


@pytest.fixture
def run(command, tmp_path):
    def run_on(text, line):
        (tmp_path / line.split()[1]).write_text(text, encoding="utf-8")
        return command(line, folder=tmp_path)

    return run_on


@pytest.mark.parametrize(
    ("name", "text", "tour", "cost"),
    [
        ("a.tw", DAY.replace("\n", " "), [0, 2, 1], 26),
        ("a.txt", DAY, [0, 2, 1], 26),
        ("a.001", "# n = 3;\n" + DAY.replace("\n", " \r\n"), [0, 2, 1], 26),
        ("a.tsp", SQUARE.replace("TSP", "ATSP").replace("1 3\n-1", "1 3\n4 2\n-1"), [0, 2, 3, 1], 16),
        ("a.sop", SOP, [0, 2, 1, 3], 15.5),
        ("a.txt", SOP, [0, 2, 1, 3], 15.5),
    ],
)
def test_a_benchmark_is_told_by_its_name_or_content(run, name, text, tour, cost):
    solved = run(text, f"solve {name} --json --out plan.json")
    for outcome in (solved, run(text, f"evaluate {name} --json --order plan.json")):
        plan = json.loads(outcome.out)
        assert (outcome.status, plan["tour"], plan["cost"]) == (0, tour, cost)


@pytest.mark.parametrize(
    ("name", "text", "figure", "least"),
    [
        ("a.txt", SOLOMON, "distance", 6 + 12),
        ("a.txt", LI_LIM, "distance", 14),
        ("a.vrp", VRPTW, "distance", 6 + 12),
        ("a.txt", MDVRPTW, "distance", 8 + 8),
        ("a.vrp", SDVRPTW, "distance", 12 + 10),
        ("a.vrp", HFVRP, "expense", (10 + 10) + (20 + 2 * 12)),
    ],
    ids=["Solomon", "Li and Lim", "VRPTW", "MDVRPTW", "SDVRPTW", "HFVRP"],
)
def test_a_fleet_is_solved_and_its_sol_comes_back(run, name, text, figure, least):
    solved = run(text, f"solve {name} --json --out plan.sol")
    for outcome in (solved, run(text, f"evaluate {name} --json --order plan.sol")):
        assert (outcome.status, json.loads(outcome.out)[figure]) == (0, pytest.approx(least))


@pytest.mark.parametrize(("text", "fault"), [(SOP, "2 must precede 1"), (SQUARE, "fixed edge: from 0 to 2")])
def test_an_order_that_breaks_a_rule(run, text, fault):
    outcome = run(text, "evaluate a.txt")
    assert outcome.status == 3 and fault in outcome.err


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (DAY, "solve a.txt --start 07:00", "TSPTW file, to which --start does not apply"),
        (DAY, "solve a.txt --travel b.txt", "TSPTW file, to which --travel does not apply"),
        (DAY.replace("0 5", "0 5,5"), "solve a.txt", "line 2: '5,5' is not a number"),
        (HFVRP, "solve a.vrp --vehicles 2", "whose vehicles differ"),
        (HFVRP, "solve a.vrp --capacity 20", "gives each vehicle its own capacity"),
        (VRPTW, "solve a.vrp --speed 30", "--speed does not apply"),
        (VRPTW, "solve a.vrp --vroom", "a.vrp is none"),
        ('{"orders": [1]}', "solve a.json", "JSON of a kind that is not read"),
        (SQUARE, "solve a.tsp --open", "fixed edges is a round trip"),
        (SOP, "solve a.sop --open", "ends at its last stop"),
        (SOP, "solve a.sop --end 0", "ends at its last stop"),
    ],
)
def test_what_does_not_fit_is_refused(run, text, line, cause):
    outcome = run(text, line)
    assert outcome.status == 2 and cause in outcome.err


@pytest.mark.parametrize("start", ["07:00", "07:00..07:30"])
def test_windows_that_clash_are_named_once_before_the_verdict(command, start):
    outcome = command(f"solve stops-too-tight.csv --travel travel.csv --start {start} --generations 1")
    warning, verdict = outcome.err.splitlines()
    assert outcome.status == 3 and verdict.startswith("error: no feasible tour")
    assert warning.startswith("warning: no order can meet every window")
