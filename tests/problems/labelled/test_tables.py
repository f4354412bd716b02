import io
import json
from itertools import combinations, permutations

import numpy as np
import pandas as pd
import pytest

from deap_tsp import TSP, InputError, InputWarning
from tests.launch import output_of, python

COSTS = np.array([[0, 1, 2.5], [3, 0, 4], [5, 6, 0]])
WORDS = ["Quay", "Depot", "Mill"]


def pairs(labels, trips=permutations):
    return {(labels[row], labels[column]): COSTS[row, column] for row, column in trips(range(3), 2)}


def nested(labels):
    return {
        label: dict(zip(labels[::-1], row[::-1], strict=True))
        for label, row in zip(labels, COSTS, strict=True)
    }


def frame(labels):
    return pd.DataFrame(COSTS, labels, labels).iloc[:, [2, 0, 1]]


def saved_frame(labels):
    return pd.read_csv(io.StringIO(frame(labels).to_csv()), index_col=0)


@pytest.mark.parametrize(
    "table", [pairs, nested, frame, saved_frame, lambda labels: frame(labels).convert_dtypes()]
)
@pytest.mark.parametrize(
    ("labels", "order"), [(WORDS, [0, 1, 2]), ([10, 2, 7], [1, 2, 0]), ([2, 0, 1], [1, 2, 0])]
)
def test_stops_keep_their_order_unless_they_are_whole_numbers(table, labels, order):
    problem = TSP(table(labels))
    assert problem.names == tuple(str(labels[row]) for row in order)
    assert (problem.matrix == COSTS[np.ix_(order, order)]).all()
    assert problem.with_end(None).names == problem.names


def test_numbers_that_json_made_text_are_sorted_but_postcodes_are_not():
    assert TSP(json.loads(json.dumps(nested([2, 0, 1])))).names == ("0", "1", "2")
    assert TSP(nested(["75003", "69001", "13002"])).names == ("75003", "69001", "13002")


def test_pairs_given_one_way_hold_both_ways():
    upper = np.triu(COSTS)
    triangle = pd.DataFrame(np.where(upper > 0, upper, np.nan), WORDS, WORDS)
    for table in (
        pairs(WORDS, combinations),
        triangle,
        {"Quay": {"Depot": 1, "Mill": 2.5}, "Depot": {"Mill": 4}},
    ):
        assert (TSP(table).matrix == upper + upper.T).all()


def test_a_frame_without_labels_on_one_side_goes_by_position():
    for table in (pd.DataFrame(COSTS, columns=WORDS), pd.DataFrame(COSTS, index=WORDS)):
        assert TSP(table).names == tuple(WORDS) and (TSP(table).matrix == COSTS).all()
    with pytest.warns(InputWarning, match="matched by position"):
        assert (TSP(pd.DataFrame(COSTS, WORDS, ["x", "y", "z"])).matrix == COSTS).all()


def test_the_depots_row_may_be_repeated_and_the_diagonal_may_hold_anything():
    labels, rows = [*WORDS, "Quay"], [0, 1, 2, 0]
    table = pd.DataFrame(COSTS, WORDS, WORDS).loc[labels, labels].astype(object)
    table.iloc[1, 1] = "-"
    assert (TSP(table).matrix == COSTS[np.ix_(rows, rows)]).all()


def with_cell(value):
    table = frame(WORDS).astype(type(value) if isinstance(value, float) else object)
    table.at["Mill", "Depot"] = value
    return table


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        ({key: cost for key, cost in pairs(WORDS).items() if cost != 6}, "no cost from 'Mill' to 'Depot'"),
        (nested(WORDS) | {"Inn": {}}, "no cost from 'Quay' to 'Inn'"),
        (pairs(WORDS) | {("Mill", "Depot"): None}, "from 'Mill' to 'Depot' is None"),
        (pairs(WORDS) | {("Mill", "Depot"): np.nan}, "from 'Mill' to 'Depot' is nan"),
        (with_cell(np.nan), "no cost from 'Mill' to 'Depot'"),
        (with_cell(-1.0), "from 'Mill' to 'Depot' is -1"),
        (with_cell(np.inf), "from 'Mill' to 'Depot' is inf"),
        (with_cell("6 km"), "from 'Mill' to 'Depot' is '6 km'"),
        (
            frame(WORDS).rename(columns={"Mill": "Mil"}),
            "row 'Mill' has no column, and the column 'Mil' has no row",
        ),
        (frame(WORDS).reset_index(), "3 rows and 4 columns.*index_col=0"),
        ({"Quay": (0, 0), "Mill": (3, 4)}, "the entry 'Quay'"),
        ({}, "no stops"),
        (pd.DataFrame(), "no stops"),
    ],
)
def test_errors_name_the_labels(table, cause):
    with pytest.raises(InputError, match=cause):
        TSP(table)


def test_neither_pandas_nor_networkx_is_imported():
    script = (
        "import sys, deap_tsp; deap_tsp.TSP({(0, 1): 2}); print({'pandas', 'networkx'} & set(sys.modules))"
    )
    assert output_of(python("-c", script)) == "set()\n"
