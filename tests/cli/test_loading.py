import json

import pytest

from tests.formats.benchmarks.test_tsptw import DAY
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
        ("a.sop", SOP, [0, 2, 1, 3], 15.5),
        ("a.txt", SOP, [0, 2, 1, 3], 15.5),
    ],
)
def test_a_benchmark_is_told_by_its_name_or_content(run, name, text, tour, cost):
    solved = run(text, f"solve {name} --json --out plan.json")
    for outcome in (solved, run(text, f"evaluate {name} --json --order plan.json")):
        plan = json.loads(outcome.out)
        assert (outcome.status, plan["tour"], plan["cost"]) == (0, tour, cost)


def test_an_order_that_breaks_a_precedence(run):
    outcome = run(SOP, "evaluate a.sop")
    assert outcome.status == 3 and "2 must precede 1" in outcome.err


@pytest.mark.parametrize(
    ("text", "line", "cause"),
    [
        (DAY, "solve a.txt --start 07:00", "TSPTW file, to which --start does not apply"),
        (DAY, "solve a.txt --travel b.txt", "TSPTW file, to which --travel does not apply"),
        (DAY.replace("0 5", "0 5,5"), "solve a.txt", "line 2: '5,5' is not a number"),
        (SOP, "solve a.sop --open", "ends at its last stop"),
        (SOP, "solve a.sop --end 0", "ends at its last stop"),
    ],
)
def test_what_does_not_fit_is_refused(run, text, line, cause):
    outcome = run(text, line)
    assert outcome.status == 2 and cause in outcome.err
