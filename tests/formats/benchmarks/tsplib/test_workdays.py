import pytest

from deap_tsp import InputError, read_order, read_tsplib, write_plan

POINTS = "DIMENSION : 4\nEDGE_WEIGHT_TYPE : EUC_2D\n{}\nNODE_COORD_SECTION\n1 0 0\n2 0 3\n3 4 3\n4 4 0\n"
OP = (
    "TYPE : OP\n"
    + POINTS.format("COST_LIMIT : 12")
    + "NODE_SCORE_SECTION\n1 0\n2 5\n3 7\n4 0\nDEPOT_SECTION\n1\n-1\n"
)
CVRP = (
    "TYPE : CVRP\n"
    + POINTS.format("CAPACITY : 9")
    + "DEMAND_SECTION\n1 4\n2 0\n3 5\n4 6\nDEPOT_SECTION\n2\n-1\n"
)


@pytest.fixture
def read(tmp_path):
    def read(text):
        (tmp_path / "file").write_text(text)
        return read_tsplib(tmp_path / "file")

    return read


def test_an_op_is_a_day_with_stops_left_out(read):
    day = read(OP)
    assert day.schedule([0, 1, 2]).feasible and day.schedule([0, 1, 2, 3]).overtime == 2
    assert day.schedule([0, 1]).priority_left_out == pytest.approx(7) and "score is 12" in day.notes[0]


def test_a_cvrp_reloads_at_its_own_depot(read, tmp_path):
    day = read(CVRP)
    assert day.rows == (1, 0, 2, 3) and day.cost([0, 1, 2, 0, 3]) == 3 + 5 + 4 + 5 + 5
    assert day.schedule([0, 1, 2, 0, 3]).feasible and day.schedule([0, 1, 0, 2, 3]).overload == 2
    for name in ("plan.tour", "plan.csv"):
        write_plan(tmp_path / name, day, [0, 1, 2, 0, 3])
        assert read_order(tmp_path / name, day) == [0, 1, 2, 0, 3]


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (OP.replace("COST_LIMIT : 12", ""), "COST_LIMIT is missing"),
        (OP.replace("3 7", "3 -7"), "gives node 3 -7, which is less than 0"),
        (OP.replace("NODE_SCORE", "DEMAND"), "'DEMAND_SECTION' is not supported in a file of type OP"),
        (CVRP.replace("4 6", "4 10"), "gives node 4 10, which is more than the CAPACITY of 9"),
        (CVRP.replace("SECTION\n2\n", "SECTION\n1\n"), "gives the depot 4"),
        (CVRP.replace("SECTION\n2\n", "SECTION\n2\n3\n"), "one depot and then -1"),
        (CVRP.replace("SECTION\n2\n", "SECTION\n5\n"), "must name one of the 4 nodes"),
        (CVRP.replace("CAPACITY", "DISTANCE : 200\nCAPACITY"), "DISTANCE is not supported"),
    ],
)
def test_a_wrong_file_is_refused(read, text, words):
    with pytest.raises(InputError, match=words):
        read(text)
