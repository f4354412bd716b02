import csv
import gzip

import pytest

from deap_tsp import InputError, evalTDTSP, read_tsptw, solve

# By 1 and then 2, the day waits until 20 and is back at 34 after 19 on the road. The other way, 26 and 23.
DAY = "3\n0 5 7\n6 0 6\n8 10 0\n0 90\n20 40\n0 30\n"


@pytest.fixture
def read(tmp_path):
    def read_from_text(text, **options):
        (tmp_path / "case.tw").write_text(text, encoding="utf-8")
        return read_tsptw(tmp_path / "case.tw", **options)

    return read_from_text


def published(data):
    return {row["file"]: row for row in csv.DictReader((data / "tsptw-costs.csv").read_text().splitlines())}


def test_published_files_give_their_matrix_and_windows(data):
    for name in published(data):
        lines = (data / "tsptw" / name).read_text().splitlines()
        [size], *rows = [list(map(int, line.split())) for line in lines if line.strip() and line[0] != "#"]
        problem = read_tsptw(data / "tsptw" / name)
        assert problem.times[:, :, 0].tolist() == rows[:size], name
        assert problem.windows == {stop: (tuple(row),) for stop, row in enumerate(rows[size:])}, name


def test_the_smallest_published_day_has_its_published_optimum(data):
    result = solve(read_tsptw(data / "tsptw" / "n20w20.001.txt"), algorithm="exact", seed=0)
    assert result.feasible and result.cost == int(published(data)["n20w20.001.txt"]["least_duration"])


@pytest.mark.parametrize(("objective", "costs"), [("duration", [34, 26]), ("driving", [19, 23])])
def test_the_objectives(read, objective, costs):
    problem = read(DAY, objective=objective)
    assert [evalTDTSP(tour, problem)[0] for tour in ([0, 1, 2], [0, 2, 1])] == costs


def test_the_service_on_the_diagonal_is_not_counted_twice(read):
    assert read("2\n3 8.5\n15.25 10\n0 99\n0 99\n").cost([0, 1]) == 23.75


def test_the_depots_window_holds_for_the_start_and_the_return(read):
    schedule = read("2\n0 5\n6 0\n10 20\n0 99\n").schedule([0, 1])
    assert (schedule.cost, schedule.lateness) == (21, 1)


@pytest.mark.parametrize(
    "text",
    [
        f"# a 1\n\n{DAY}# b 2",
        DAY.replace("\n", " # c\r\n"),
        DAY.replace("\n", "\t"),
        DAY.replace("3\n", "3.0\n"),
    ],
)
def test_other_spellings_read_the_same(read, text):
    assert read(text)._fingerprint == read(DAY)._fingerprint


def test_gzip(tmp_path):
    (tmp_path / "a.txt.gz").write_bytes(gzip.compress(DAY.encode("utf-16")))
    problem = read_tsptw(tmp_path / "a.txt.gz")
    assert (problem.name, problem.cost([0, 1, 2])) == ("a", 34)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("# a\n", "nothing but comments"),
        (DAY + "1", "TSPTW file of 3 stops, .* needs 15 numbers, but has 16"),
        (DAY.removesuffix("0 30\n"), "needs 15 numbers, but has 13"),
        ("0\n", "at least 1"),
        ("90000\n1 2", "above the limit"),
        ("# a\nstops\n", "line 2: 'stops' is not a number"),
        ("# a\n" + DAY.replace("8 10", "8,5 10"), "line 5: '8,5' is not a number"),
        (DAY.replace("20 40", "40 20"), r"stop 1 has the window \(40, 20\)"),
        (DAY.replace("8 10", "-8 10"), "is -8"),
    ],
)
def test_a_fault_is_named_with_its_file(read, text, cause):
    with pytest.raises(InputError, match=rf"case\.tw: .*{cause}"):
        read(text)


@pytest.mark.parametrize(
    ("objective", "cause"), [("distance", "no distances"), ("cost", "unknown objective")]
)
def test_an_objective_that_it_cannot_have(read, objective, cause):
    with pytest.raises(InputError, match=cause):
        read(DAY, objective=objective)
