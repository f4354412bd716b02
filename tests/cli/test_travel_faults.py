"""Tables of travel that cannot be used: the command names the cause, and its advice works."""

import json

import pytest

TRIPS = {
    "Quay": [0, 12, 20, 31],
    "Mill": [13, 0, 9, 22],
    "Inn": [21, 10, 0, 14],
    "Farm": [30, 21, 15, 0],
}
# Of the six orders, Mill, Inn, Farm is the shortest: 12 + 9 + 14 + 30.
SHORTEST = 65 * 60


def lines(rows):
    return "".join(",".join(map(str, row)) + "\n" for row in rows)


@pytest.fixture
def solve(command, tmp_path):
    def solve(content, *options):
        (tmp_path / "trips.csv").write_text(content)
        return command("solve trips.csv --json", *options, folder=tmp_path)

    return solve


def cost(done):
    assert done.status == 0, done.err
    return json.loads(done.out)["cost"]


@pytest.mark.parametrize(
    ("corner", "number"), [("Road distance (km)", "1000000000.00"), ("", "1e9"), ("min", "99999")]
)
def test_a_stop_behind_huge_numbers_is_not_driven_to(solve, corner, number):
    rows = [[name, *row, number] for name, row in TRIPS.items()]
    done = solve(table := lines([[corner, *TRIPS, "Isle"], *rows, ["Isle", *[number] * 4, 0]]))
    assert done.status == 2 and "read as no road" in done.err and "Isle cannot be reached" in done.err
    assert cost(solve(table, "--skip", "Isle")) == (SHORTEST if corner == "min" else 65)


@pytest.mark.parametrize("corner", ["minutes", ""])
def test_the_largest_integer_is_to_be_left_empty(solve, corner):
    table = lines([[corner, *TRIPS], *([name, *row] for name, row in TRIPS.items())])
    done = solve(table.replace(",22", f",{2**63 - 1}"))
    assert done.status == 2 and "row 3: column 'Farm'" in done.err and "leave the cell empty" in done.err
    assert cost(solve(table.replace(",22", ","))) == (SHORTEST if corner else 65)


@pytest.mark.parametrize(
    ("header", "label", "said"),
    [
        ("", "{} High Street", "column 2 holds text such as '1 High Street'"),
        ("Address", "{} High Street", "column 'Address' holds text such as '1 High Street'"),
        ("", "100{}", "column 2 has no name"),
        ("Code", "100{}", "'Code' has a column but no row"),
    ],
)
def test_a_second_column_of_labels_is_to_be_deleted(solve, header, label, said):
    rows = [[name, label.format(number), *row] for number, (name, row) in enumerate(TRIPS.items(), 1)]
    rows.insert(0, ["minutes", header, *TRIPS])
    done = solve(lines(rows))
    assert done.status == 2 and said in done.err and "delete" in done.err
    assert cost(solve(lines([row[0], *row[2:]] for row in rows))) == SHORTEST


def test_a_second_row_of_labels_is_to_be_deleted(solve):
    rows = [["minutes", *TRIPS], *([name, *row] for name, row in TRIPS.items())]
    done = solve(lines([rows[0], ["", *(f"{number} High Street" for number in range(4))], *rows[1:]]))
    assert done.status == 2 and "row 2: the row has no name" in done.err and "delete" in done.err
    assert cost(solve(lines(rows))) == SHORTEST


@pytest.mark.parametrize("repeats", [[1, 2, 1, 1], [3, 7, 45, 5]])
@pytest.mark.parametrize("labels", [["0.0", "1.0", "2.0", "3.0"], list(TRIPS)])
def test_a_square_table_with_repeated_labels_is_known_for_one(solve, labels, repeats):
    def table(places):
        rows = list(TRIPS.values())
        top = ["", *(labels[place] for place in places)]
        return lines([top, *([labels[a], *(rows[a][b] for b in places)] for a in places)])

    done = solve(table([place for place, count in enumerate(repeats) for _ in range(count)]))
    assert done.status == 2 and "heads two columns; a square table" in done.err and "warning" not in done.err
    assert cost(solve(table(range(4)))) == 65


@pytest.mark.parametrize(
    "roads",
    [
        "Quay,Mill,5\nQuay,Inn,7\nQuay,Farm,9\n",
        "Quay,Mill,5\nMill,Quay,5\nQuay,Inn,7\nInn,Quay,7\nQuay,Farm,9\nFarm,Quay,9\n",
        "Quay,Mill,5\nMill,Inn,7\nInn,Farm,9\n",
        "Quay,Stop 1,5\nQuay,Stop 2,7\nQuay,Stop 3,9\n",
    ],
)
def test_a_list_of_single_roads_needs_every_pair(solve, roads):
    done = solve(f"from,to,minutes\n{roads}")
    assert done.status == 2 and "every pair" in done.err and "whole way" in done.err
    assert "not one of the stops" not in done.err


def test_spurs_are_solved_by_the_whole_ways_and_not_by_empty_cells(solve):
    spurs = "from,to,minutes\nQuay,Mill,5\nQuay,Inn,7\nQuay,Farm,9\nMill,Inn,{}\nMill,Farm,{}\nInn,Farm,{}\n"
    assert cost(solve(spurs.format(12, 14, 16))) == 2 * (5 + 7 + 9) * 60
    done = solve(spurs.format("", "", ""))
    assert done.status == 3 and "'Mill' only with 'Quay'" in done.err and "every pair" in done.err


def test_a_stray_name_in_a_whole_table_is_still_the_cause(solve):
    rows = [[a, b, row[place]] for a, row in TRIPS.items() for place, b in enumerate(TRIPS) if a != b]
    rows[4][1] = "Harbour"
    done = solve(lines([["from", "to", "minutes"], *rows]))
    assert done.status == 2 and "row 6: 'Harbour' is not a place with all its trips" in done.err
