import csv
import random
import runpy

import numpy as np
import pytest

from deap_tsp import InputError, read_lyon
from deap_tsp.formats.benchmarks.lyon.dzn import parse_dzn
from deap_tsp.formats.benchmarks.lyon.text import parse_visits

# One problem in both formats. Its depot is place 1 of the matrix.
MATRIX = "2 2 100\n0 0 30 40\n200 10 0 0\n"
INSTANCE = "2 0\n1 5 0\n0 7 0\n"
DZN = """n = 2; % visits; the first is the depot
D = [5, 7];
q = 0; prec = array2d(1..0,1..2,[]);
steps = 1; l = 100; /* seconds;
a step */ r = 0; which = []; interval = array2d(1..0,1..2,[]);
T = array3d(1..3,1..3,0..1,[0,0, 200,10, 0,0,
  30,40, 0,0, 30,40,  0,0, 200,10, 0,0]);
"""
DZN_WINDOWS = DZN.replace(
    "r = 0; which = []; interval = array2d(1..0,1..2,[])", "r = 1; which = [2]; interval = [| 10, 20 |]"
)
DZN_PRECEDENCES = DZN.replace("q = 0; prec = array2d(1..0,1..2,[])", "q = 1; prec = [| 1, 2 |]")


@pytest.fixture
def read(tmp_path):
    def read_from_text(instance, matrix=None, **options):
        (tmp_path / "instance").write_text(instance)
        (tmp_path / "matrix").write_text(matrix or "")
        return read_lyon(tmp_path / "instance", matrix and tmp_path / "matrix", **options)

    return read_from_text


def test_listed_and_random_tours_have_the_listed_and_refereed_costs(data):
    referee = runpy.run_path(str(data.parent / "referee.py"))["Case"]
    rows = list(csv.DictReader((data / "traffic-costs.csv").read_text().splitlines()))
    assert len(rows) >= 23
    generator = random.Random(1)
    for row in rows:
        instance, matrix = data / row["instance"], data / row["matrix"]
        problem, case = read_lyon(instance, matrix), referee(matrix, instance)
        assert problem.cost([int(stop) for stop in row["tour"].split()]) == int(row["cost"]), instance
        listed = [int(stop) for stop in row["tour"].split()]
        nearby = [[*listed[:at], listed[at + 1], listed[at], *listed[at + 2 :]] for at in range(1, 9)]
        for tour in nearby + [generator.sample(listed, problem.size) for _ in range(20)]:
            # At a stop that has closed for good, the referee waits until the end of the day.
            late = not problem.schedule(tour).feasible
            assert case.cost(tour) > 46800 if late else problem.cost(tour) == case.cost(tour), instance


def test_each_published_dzn_equals_its_text(data):
    paths = sorted(data.glob("lyon/dzn/*.dzn"))
    assert len(paths) == 11
    for path in paths:
        name = f"{path.stem}.txt"
        text = read_lyon(data / "lyon" / name, data / "lyon" / name.replace("inst", "matrix"))
        dzn = read_lyon(path)
        assert np.array_equal(dzn.times, text.times)
        assert (dzn.service.tolist(), dzn.step, dzn.name) == (text.service.tolist(), 360, path.stem)


@pytest.mark.parametrize("texts", [(INSTANCE, MATRIX), (INSTANCE, MATRIX.replace(" ", "\n\n")), (DZN,)])
def test_the_rule_is_passed_on(read, texts):
    assert read(*texts).cost([0, 1]) == 100 + 10 + 7 + 40
    assert read(*texts, rule="step").cost([0, 1]) == 5 + 200 + 7 + 40


def test_fractions_are_kept(read):
    assert read(INSTANCE.replace("7", "7.25"), MATRIX.replace("40", "40.5")).cost([0, 1]) == 157.75


def test_closed_periods_and_precedences_are_recorded():
    visits = parse_visits("2 1\n1 5 0\n0 7 1 10 20\n0 1")
    assert (visits.closed, visits.precedences) == ([(1, 10, 20)], [(0, 1)])
    assert parse_dzn(DZN_WINDOWS)[0].closed == [(1, 10, 20)]
    assert parse_dzn(DZN_PRECEDENCES)[0].precedences == [(0, 1)]


def test_closed_periods_become_windows_for_the_start_of_service(read):
    problem = read("2 0\n1 5 1 0 9\n0 7 3 0 30 500 46800 120 200", MATRIX)
    assert problem.windows == {1: ((30, 113), (200, 493))}


def test_precedences_count_visits(read):
    problem = read("3 1\n1 5 0\n0 7 0\n0 7 0\n2 1", MATRIX)
    assert (problem.schedule([0, 1, 2]).feasible, problem.schedule([0, 2, 1]).feasible) == (False, True)


@pytest.mark.parametrize(
    ("instance", "matrix", "message"),
    [
        ("2 1\n1 5 0\n0 7 0\n0 2", MATRIX, "instance: each side of a precedence"),
        ("2 0\n1 5 0\n0 7 1 20 10", MATRIX, "instance: visit 1 is closed from 20 to 10"),
        (INSTANCE, None, "instance: .*give its matrix"),
        (DZN, MATRIX, "instance: .*leave out `matrix`"),
        (MATRIX, INSTANCE, "instance: .*ends before"),
        ("3 0\n1 5 0\n0 7 0", MATRIX, "instance: .*ends before the place of visit 2"),
        ("1 0\n1 5 0\n0 7 0", MATRIX, "instance: numbers are left"),
        ("1 0\n1 5 99999999999", MATRIX, "instance: .*ends before"),
        ("1 0\n2 5 0", MATRIX, "instance: visit 0 is at place 2"),
        ("1 0\n-1 5 0", MATRIX, "instance: the place of visit 0 must be a whole number"),
        (INSTANCE.replace("7", "-7"), MATRIX, "instance: .*service"),
        ("20000 0" + " 0 0 0" * 20000, MATRIX, "instance: .*above the limit"),
        (INSTANCE, "2 2", "matrix: .*three numbers"),
        (INSTANCE, "255 130 360 1 2", "matrix: .*needs 8453250 numbers, but has 2"),
        (INSTANCE, "99999 99999 360 1 2", "matrix: .*above the limit"),
        (INSTANCE, MATRIX + "1", "matrix: .*needs 8 numbers, but has 9"),
        (INSTANCE, MATRIX.replace("100", "0"), "matrix: .*step must be above 0"),
        (INSTANCE, MATRIX.replace("40", "-40"), "matrix: .*place 0 to place 1 in step 1 is negative"),
        (INSTANCE, MATRIX.replace("40", "NaN"), "matrix: line 2: 'NaN'"),
        (DZN.replace("l = 100;", ""), None, "instance: l is missing"),
        (DZN.replace("steps = 1", "steps = 2"), None, "instance: T needs 27 numbers, but has 18"),
        (DZN.replace("n = 2", "n = 99999"), None, "instance: .*above the limit"),
        (DZN.replace("30,40, 0", "30,x, 0"), None, "instance: line 7: 'x'"),
        (DZN_WINDOWS.replace("r = 1", "r = 0"), None, "instance: which needs 0 numbers"),
        (DZN[:-10], None, "instance: line 6: T must be one whole array"),
        (DZN + "n = 3;", None, "instance: line 8: n is given twice"),
        (DZN + "capacity = 3;", None, "instance: line 8: 'capacity = 3' sets none"),
    ],
    ids=lambda value: value and value[-20:],
)
def test_a_fault_is_named_with_its_file(read, instance, matrix, message):
    with pytest.raises(InputError, match=message):
        read(instance, matrix)
