import pytest

from deap_tsp import InputError, InputWarning, read_fleet, read_tsplib
from fuzz.fleet_seeds import LI_LIM, SOLOMON


def test_solomons_data_are_shown(read_text):
    problem = read_text(SOLOMON)
    assert (problem.name, problem.objective) == ("corners", "distance")
    assert problem.deliver.tolist() == [0, 4, 5, 2] and problem.service.tolist() == [0, 2, 1.5, 1]
    assert problem.windows == {0: ((0, 90),), 1: ((6, 8),), 2: ((0, 50),), 3: ((20, 60),)}
    assert [(each.name, each.capacity) for each in problem.vehicles] == [("1", 9), ("2", 9)]
    assert problem.coordinates.tolist() == [[0, 0], [3, 0], [3, 4], [0, 4]]
    # Neither vehicle waits, since each leaves when it likes.
    schedule = problem.schedule([[0, 1, 2], [0, 3]])
    assert (schedule.feasible, schedule.distance, schedule.cost) == (True, 12 + 8, 12 + 8 + 4.5)


def test_li_and_lims_goods_are_on_board_from_pickup_to_delivery(read_text):
    problem = read_text(LI_LIM, "pairs.txt")
    assert (problem.name, problem.fetch_at) == ("pairs", {2: 1, 3: 4})
    assert problem.deliver.tolist() == [0, 0, 4, 6, 0]
    assert [visit.load for visit in problem.schedule([[0, 1, 2, 4, 3], [0]]).routes[0].visits] == [
        0,
        4,
        0,
        6,
        0,
        0,
    ]
    assert problem.schedule([[0, 1, 4, 2, 3], [0]]).overload == 4 + 6 - 9
    assert not problem.schedule([[0, 1, 2, 4], [0, 3]]).feasible


@pytest.mark.parametrize(
    ("text", "copy"),
    [
        (SOLOMON, SOLOMON.removeprefix("corners")),
        (SOLOMON, SOLOMON.lower().replace("  ", "\t")),
        (LI_LIM, LI_LIM + "-1\n"),
        (LI_LIM, LI_LIM.replace("2 9 1", "2 9 0").replace("\n", " \n\n")),
    ],
    ids=["no name", "small letters", "closed by -1", "no speed"],
)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_other_copies_read_alike(read_text, tmp_path, text, copy, encoding):
    (tmp_path / "copy").write_text(copy, encoding, newline="\r\n")
    plan = range(len(clean := read_text(text)))
    assert read_fleet(tmp_path / "copy").schedule(plan) == clean.schedule(plan)


def test_a_speed_is_not_ignored_in_silence(read_text):
    with pytest.warns(InputWarning, match="the speed of 2 is not used"):
        read_text(LI_LIM.replace("2 9 1", "2 9 2"))


def test_the_other_reader_points_to_this_one(tmp_path):
    (tmp_path / "case").write_text(SOLOMON)
    with pytest.raises(InputError, match="read it with read_fleet"):
        read_tsplib(tmp_path / "case")


FAULTS = {
    "not a benchmark for a fleet": "name,lat,lon\n",
    "ends before the heading 'CUSTOMER'": SOLOMON.partition("CUSTOMER")[0],
    "needs a row for the depot, and one for each": SOLOMON.partition("    1 ")[0],
    "line 8: expected the heading": SOLOMON.replace("READY TIME  DUE DATE", "DUE DATE  READY TIME"),
    "vehicles must be a whole number of at least 1, not 0": SOLOMON.replace("  2         9", "0 9"),
    "line 12: '1,5' is not a number": SOLOMON.replace("1.5", "1,5"),
    "line 12 needs 7 numbers, but has 6": SOLOMON.replace("1.5", ""),
    "line 13: expected stop 3, not 4": SOLOMON.replace("\n    3", "\n    4"),
    "the service of stop 2 is -1.5": SOLOMON.replace("1.5", "-1.5"),
    "the service of stop 0 is 5, but a depot's": SOLOMON.replace("90      0", "90 5"),
    "the window of stop 3 is from 70 to 60": SOLOMON.replace("20", "70"),
    "the depot's demand, pickup and delivery must be 0": LI_LIM.replace("90 0 0 0", "90 0 0 1"),
    "stop 1 must name either": LI_LIM.replace("2 0 2", "2 0 0"),
    "the delivery of stop 1 is 7, but the file ends at 4": LI_LIM.replace("2 0 2", "2 0 7"),
    "stop 1 names 3 as its delivery, but stop 3 does not": LI_LIM.replace("2 0 2", "2 0 3"),
    "stops 1 and 2 have the demands 4 and -3": LI_LIM.replace("-4", "-3"),
}


@pytest.mark.parametrize("cause", FAULTS)
def test_a_fault_is_named_with_its_file(read_text, cause):
    with pytest.raises(InputError, match=f"case.vrp: .*{cause}"):
        read_text(FAULTS[cause])
