import csv
import gzip

import pytest

from deap_tsp import InputError, read_tour, read_tsplib

MATRIX = [[0, 12, 13, 14], [12, 0, 23, 24], [13, 23, 0, 34], [14, 24, 34, 0]]
LAYOUTS = {
    "FULL_MATRIX": "0 12 13 14 12 0 23 24 13 23 0 34 14 24 34 0",
    "UPPER_ROW": "12 13 14 23 24 34",
    "LOWER_ROW": "12 13 23 14 24 34",
    "UPPER_DIAG_ROW": "0 12 13 14 0 23 24 0 34 0",
    "LOWER_DIAG_ROW": "0 12 0 13 23 0 14 24 34 0",
    "UPPER_COL": "12 13 23 14 24 34",
    "LOWER_COL": "12 13 14 23 24 34",
    "UPPER_DIAG_COL": "0 12 0 13 23 0 14 24 34 0",
    "LOWER_DIAG_COL": "0 12 13 14 0 23 24 0 34 0",
}
TRIANGLE = """NAME : 007
TYPE : TSP
DIMENSION : 3
EDGE_WEIGHT_TYPE : EUC_2D
NODE_COORD_SECTION
1 0 0
2 3 0
3 3 4
EOF
"""


def explicit(layout, weights, size=4, kind="TSP"):
    return (
        f"TYPE: {kind}\nDIMENSION: {size}\nEDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: {layout}\n"
        f"EDGE_WEIGHT_SECTION\n{weights}\nEOF\n"
    )


def test_published_problems_read_and_their_tours_have_the_published_costs(data):
    priced = set()
    for row in csv.DictReader((data / "tsplib-costs.csv").read_text().splitlines()):
        path = data / row["instance"]
        problem = read_tsplib(path)
        assert problem.symmetric == (path.suffix == ".tsp"), path
        assert problem.cost(range(problem.size)) >= int(row["cost"]), path
        if (tour := path.with_suffix(".opt.tour")).exists():
            assert problem.cost(read_tour(tour)) == int(row["cost"]), path
            priced.add(tour)
    assert priced and priced == set(data.glob("tsplib/*.opt.tour"))


@pytest.mark.parametrize("layout", LAYOUTS)
def test_all_nine_layouts_give_the_same_problem(read, layout):
    assert read(explicit(layout, LAYOUTS[layout])).matrix.tolist() == MATRIX


def test_an_asymmetric_matrix_keeps_its_direction_and_fractions(read):
    problem = read(explicit("FULL_MATRIX", "9999 0.4\n7 -1", size=2, kind="ATSP"))
    assert problem.matrix.tolist() == [[0, 0.4], [7, 0]]


def test_one_node_needs_no_weights(read):
    assert read(explicit("UPPER_ROW", "", size=1)).cost([0]) == 0


@pytest.mark.parametrize(
    ("metric", "point", "distance"),
    [
        ("ATT", "10 0", 4),
        ("GEO", "0 0.30", 56),
        ("EUC_2D", "1.5 2", 3),
        ("CEIL_2D", "1 1", 2),
        ("EUC_3D", "2 3 6", 7),
        ("MAN_2D", "3 -4", 7),
        ("MAN_3D", "2 3 6", 11),
        ("MAX_2D", "3 -4", 4),
        ("MAX_3D", "2 3 6e0", 6),
    ],
)
def test_metrics(read, metric, point, distance):
    origin = " 0" * len(point.split())
    problem = read(f"DIMENSION: 2\nEDGE_WEIGHT_TYPE: {metric}\nNODE_COORD_SECTION\n1{origin}\n2 {point}")
    assert problem.matrix[0, 1] == distance
    assert problem.name == "case"


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("EOF\n", ""),
        ("\nEOF\n", ""),
        ("EOF\n", "EOF"),
        ("SECTION", "SECTION :"),
        (" : ", " "),
        (": 3", ":\x1c3"),
        ("\n", " \n\n\t"),
        ("TYPE : TSP", "type:tsp (remark)\nCOMMENT: a\nCOMMENT: EOF\nAUTHOR: b"),
        ("1 0 0\n2 3 0", "2 3 0\n1 0 0"),
        ("1 0 0\n2 3 0\n3 3 4", "0 0 0\n1 3 0\n2 3 4"),
    ],
)
def test_other_spellings_read_the_same(read, old, new):
    problem = read(TRIANGLE.replace(old, new))
    assert (problem.name, problem.matrix.tolist()) == ("007", [[0, 3, 5], [3, 0, 4], [5, 4, 0]])


def test_gzip(tmp_path):
    (tmp_path / "a.tsp.gz").write_bytes(gzip.compress(TRIANGLE.removeprefix("NAME : 007").encode()))
    problem = read_tsplib(tmp_path / "a.tsp.gz")
    assert (problem.name, problem.cost([0, 1, 2])) == ("a", 12)


def test_display_data_gives_coordinates_but_no_costs(read):
    problem = read(explicit("UPPER_ROW", "9\nDISPLAY_DATA_SECTION\n1 0 1\n2 2 3", size=2))
    assert (problem.coordinates.tolist(), problem.cost([0, 1])) == ([[0, 1], [2, 3]], 18)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (TRIANGLE.replace(": TSP", ": HCP"), "'HCP' is not supported"),
        (TRIANGLE.replace("EUC_2D", "XRAY1"), "'XRAY1' is not supported"),
        (TRIANGLE.replace("EOF", "EDGE_DATA_SECTION\n1 2\n-1"), "EDGE_DATA_SECTION"),
        (TRIANGLE.replace("EOF", "EDGE_WEIGHT_SECTION\n1 2 3"), "needs EDGE_WEIGHT_TYPE EXPLICIT"),
        (TRIANGLE.replace("DIMENSION : 3\n", ""), "DIMENSION is missing"),
        (TRIANGLE.replace(": 3", ": three"), "DIMENSION must be a number"),
        (TRIANGLE.replace(": 3", ": 0"), "at least 1"),
        (TRIANGLE.replace(": 3", ": 4"), "needs 12 numbers, but has 9"),
        (TRIANGLE.replace(": 3", ": 2"), "needs 6 numbers, but has 9"),
        (TRIANGLE.replace(": 3", ": 3000000000"), "above the limit"),
        (TRIANGLE.replace("EOF", "DIMENSION: 3"), "line 9: DIMENSION is given twice"),
        (TRIANGLE.replace("2 3 0", "1 3 0"), "lacks node 2"),
        (TRIANGLE.replace("2 3 0", "2 3,5 0"), "line 7: '3,5' is not a number"),
        (TRIANGLE.replace("2 3 0", "B 3 0"), "line 7: 'B' is neither"),
        (TRIANGLE.replace("NODE_COORD_SECTION\n", ""), "line 5: '1 0 0.* outside any section"),
        (explicit("UPPER_ROW", "1 2 3", size=10_000), "needs 49995000 numbers, but has 3"),
        (explicit("UPPER_ROW", "1 2 3", size=90_000), "above the limit"),
        (explicit("UPPER_ROW", "-1", size=2), "-1"),
        (explicit("", "1", size=2), "EDGE_WEIGHT_FORMAT is missing"),
        ("3 0\n1 60 0\n", "not a TSPLIB file"),
    ],
    ids=lambda value: value[-30:],
)
def test_a_fault_is_named_with_its_file(read, text, cause):
    with pytest.raises(InputError, match=rf"case\.tsp: .*{cause}"):
        read(text)
