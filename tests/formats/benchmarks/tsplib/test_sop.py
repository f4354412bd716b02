import csv
import math
import random
from itertools import pairwise

import pytest

from deap_tsp import InputError, read_tsplib, solve

HEADER = "TYPE: SOP\nDIMENSION: 4\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\n"
SOP = HEADER + "EDGE_WEIGHT_SECTION\n4\n0 1 4 1000000\n-1 0 -1 5\n-1 6.5 0 1\n-1 -1 -1 0\nEOF\n"


def published(data):
    rows = csv.DictReader((data / "sop-costs.csv").read_text().splitlines())
    return {row["file"]: int(row["cost"]) for row in rows}


def test_published_files_cost_their_path_and_break_what_they_state(data):
    for name, least in published(data).items():
        size, *numbers = map(
            int, (data / "sop" / name).read_text().split("SECTION")[1].split("EOF")[0].split()
        )
        matrix = [numbers[row * size : (row + 1) * size] for row in range(size)]
        problem = read_tsplib(data / "sop" / name)
        # The files list implied precedences too, so a stop has more of them than any that it follows.
        kept = sorted(range(size), key=lambda stop: matrix[stop].count(-1))
        schedule = problem.schedule(kept)
        assert schedule.feasible and schedule.cost == sum(matrix[a][b] for a, b in pairwise(kept)) >= least
        tour = [0, *random.sample(range(1, size - 1), size - 2), size - 1]
        broken = [(b, a) for rank, a in enumerate(tour) for b in tour[rank + 1 :] if matrix[a][b] == -1]
        assert problem.schedule(tour).broken_precedences == tuple(sorted(broken)), name


@pytest.mark.parametrize("name", ["ESC07.sop", "br17.10.sop"])
def test_small_published_files_have_their_published_optima(data, name):
    result = solve(read_tsplib(data / "sop" / name), algorithm="exact", seed=0)
    assert (result.cost, result.optimal) == (published(data)[name], True)


@pytest.mark.parametrize("text", [SOP, SOP.replace("SECTION\n4", "SECTION"), SOP.replace("6.5 0", "6.5 -1")])
def test_the_path_and_its_precedences(read, text):
    problem = read(text)
    assert (problem.end, problem.precedences) == (3, ((1, 3), (2, 1), (2, 3)))
    assert problem.cost([0, 2, 1, 3]) == 15.5


def test_a_marked_arc_is_no_missing_road(read):
    schedule = read(SOP).schedule([0, 1, 2, 3])
    assert math.isfinite(schedule.cost) and schedule.broken_precedences == ((2, 1),)


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ("6.5", "-1", "circle: node 2 before node 3 before node 2"),
        ("0 1 4", "0 -1 4", "node 2 must come before node 1, but the day begins"),
        (
            "-1 5\n-1 6.5 0 1\n-1 -1",
            "-1 -1\n-1 6.5 0 1\n-1 2",
            "node 4 must come before node 2, but the day ends",
        ),
        ("6.5", "-2", "is -2"),
        ("SECTION\n4", "SECTION\n5", "must begin with the DIMENSION, 4, not with 5"),
        (" 0\nEOF", "", "needs 17 numbers, but has 16"),
        ("EOF", "1 2", "needs 17 numbers, but has 19"),
        ("FULL_MATRIX", "UPPER_ROW", "'UPPER_ROW' is not supported"),
        ("EXPLICIT", "EUC_2D", "'EUC_2D' is not supported"),
    ],
)
def test_a_fault_is_named_with_its_file(read, old, new, cause):
    with pytest.raises(InputError, match=rf"case\.tsp: .*{cause}"):
        read(SOP.replace(old, new))
