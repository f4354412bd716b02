import math
import warnings

import pytest

from deap_tsp import InputError, InputWarning, read_day
from deap_tsp.problems.base import rules_of

HOUR = 3600
TRAVEL = "minutes,A,B,C\nA,0,10,10\nB,10,0,10\nC,10,10,0\n"


@pytest.fixture
def day(save):
    def read(stops="name\nA\nB\nC\n", start="08:00", **options):
        return read_day(save(stops, "stops.csv"), save(TRAVEL, "travel.csv"), start=start, **options)

    return read


@pytest.mark.parametrize(
    ("start", "options", "expected"),
    [
        ("08:00", {"until": "5 pm"}, 17 * HOUR),
        ("08:00", {"until": "00:00"}, 24 * HOUR),
        ("22:00", {"until": "06:00"}, 30 * HOUR),
        ("08:00", {"break_": "12:00..13:00=30min"}, ((12 * HOUR, 13 * HOUR, 1800),)),
        ("08:00", {"break_": " 12h - 13h30 = 0:45 "}, ((12 * HOUR, 13.5 * HOUR, 2700),)),
        ("08:00", {"break_": "12:00=1h"}, ((12 * HOUR, 12 * HOUR, HOUR),)),
        ("08:00", {"break_": ("12:00", 13 * HOUR, 60)}, ((12 * HOUR, 13 * HOUR, 60),)),
        ("20:00", {"break_": "23:30..00:30=30min"}, ((23.5 * HOUR, 24.5 * HOUR, 1800),)),
        ("22:00", {"break_": "02:00..03:00=30min"}, ((26 * HOUR, 27 * HOUR, 1800),)),
    ],
)
def test_times_fall_on_the_day_of_the_start(day, start, options, expected):
    assert getattr(rules_of(day(start=start, **options)), *options) == expected


@pytest.mark.parametrize(
    ("options", "words"),
    [
        ({"until": "5:00"}, "`until`: the day would be over at 05:00, but it begins at 08:00"),
        ({"until": "17:00", "start": None}, "say when the day begins"),
        ({"break_": "10:30..09:30=30min"}, "`break_`: the range runs backwards, from 10:30 to 09:30"),
        ({"break_": "12:00..13:00"}, "`break_`: .* as in 12:00..13:00=30min"),
        ({"break_": "12:00..13:00=30"}, "`break_`: '30' has no unit"),
        ({"capacity": "kg=lots"}, "`capacity`: 'lots' is not a number"),
        ({"capacity": ["kg=40", "6"]}, "`capacity`: 6 is of no kind"),
        ({"capacity": "1,200"}, "`capacity`: .* thousands or a decimal"),
        ({"capacity": 40}, "`capacity` needs a column headed 'deliver' or 'collect'"),
        ({"reload": "10min"}, "`reload` has no meaning without `capacity`"),
        ({"open_start": True, "depot": "B"}, "`open_start` does not go with `depot`"),
        ({"open_start": True, "capacity": 4, "reload": 0}, "`open_start` does not go with `reload`"),
        ({"open_start": True, "skip": list("ABC")}, "no stop is left"),
    ],
)
def test_a_wrong_option_is_named(day, options, words):
    with pytest.raises(InputError, match=words):
        day(**options)


@pytest.mark.parametrize(
    ("column", "cell", "words"),
    [
        ("deliver", "-2", "negative"),
        ("collect", "11", "above the capacity of 10"),
        ("deliver", "two", "not a number"),
        ("priority", "high", "not a priority"),
        ("priority", "0", "not a priority"),
        ("priority", "1e12", "out of range"),
    ],
)
def test_a_wrong_cell_is_named_with_its_row_unless_it_is_skipped(day, column, cell, words):
    stops, options = (
        f"name,{column}\nA,\nB,1\nC,{cell}\n",
        {"drop": True} if column == "priority" else {"capacity": 10},
    )
    with pytest.raises(InputError, match=f"stops.csv: row 4, column '{column}': '{cell}' is {words}"):
        day(stops, **options)
    assert day(stops, skip=["C"], **options).size == 2


def test_columns_as_people_head_and_fill_them(day):
    stops = (
        "Name;Priorité;Delivery (kg);pickup_kg;delivery address\nA;;;;x\nB;Required;1,5;-;y\nC;;2;0,25;z\n"
    )
    with warnings.catch_warnings(action="error"):
        rules = rules_of(day(stops, drop=True, capacity="4"))
    assert rules.priorities.tolist() == [math.inf, math.inf, 1]
    assert (rules.deliver.tolist(), rules.collect.tolist()) == ([0, 1.5, 2], [0, 0, 0.25])


@pytest.mark.parametrize(
    ("header", "words"),
    [
        ("deliver,demand", "mean the same"),
        ("deliver,deliver", "mean the same"),
        ("deliver kg,collect lb", "same unit"),
    ],
)
def test_columns_that_conflict(day, header, words):
    with pytest.raises(InputError, match=words):
        day(f"name,{header}\nA,,\nB,1,1\nC,1,1\n", capacity=5)


@pytest.mark.parametrize(
    ("stops", "options", "words"),
    [
        ("name,priority\nA,\nB,2\nC,\n", {}, "'priority' is only carried along; give `drop`"),
        ("name,deliver\nA,\nB,2\nC,\n", {"drop": True}, "'deliver' is only carried along; give `capacity`"),
        ("name,collect\nA,\nB,2\nC,\n", {}, "'collect' is only carried along; give `capacity`"),
        (
            "name,priorty\nA,\nB,2\nC,\n",
            {"drop": True},
            "'priorty' is not used; if it should be, head it 'priority'",
        ),
        ("name,deliver\nA,3\nB,2\nC,\n", {"capacity": 2}, "row 2 is the depot, so its '3' under 'deliver'"),
    ],
)
def test_a_column_that_does_not_act_gets_a_hint_and_is_carried(day, stops, options, words):
    with pytest.warns(InputWarning, match=words):
        assert [cells[1] for cells in day(stops, **options).columns.values()] == ["2"]


def test_with_an_open_start_the_first_row_is_a_stop_like_any_other(day):
    stops = "name,after,deliver\nA,C,2\nB,,1\nC,,\n"
    free = day(stops, open_start=True, capacity=3)
    assert free.schedule([2, 0, 1]).feasible and free.schedule([0, 2, 1]).broken_precedences == ((2, 0),)
    assert [visit.load for visit in free.schedule([2, 0, 1]).visits] == [3, 1, 0]
    assert day(stops, open_start=True, capacity=3, end="A").schedule([0, 2, 1]).tour == [2, 1, 0]
    assert day(stops, open_start=True, capacity=3, skip=["A"]).names == ("B", "C")


@pytest.mark.parametrize(
    ("start", "rest"),
    [
        ("13:30", "12:00..13:00=45min"),
        ("13:00", "12:00-13:00=45min"),
        ("22:00", "12:00=45min"),
        ("01:00", "22:00..23:00=45min"),
        ("2027-03-02 22:00", "2027-03-02 02:00..03:00=45min"),
    ],
)
def test_a_day_that_begins_after_the_range_of_the_break_has_none(day, start, rest):
    with pytest.warns(InputWarning, match="`break_`: the break is over"):
        schedule = day(start=start, break_=rest).schedule([0, 1, 2])
    assert (schedule.cost, schedule.breaks, schedule.feasible) == (1800, (), True)


@pytest.mark.parametrize(
    ("start", "rest", "hours"),
    [
        ("12:30", "12:00..13:00=30min", 12.5),
        ("22:00", "02:00..03:00=30min", 26),
        ("2027-03-02 22:00", "2027-03-03 02:00..2027-03-03 03:00=30min", 26),
        ("2027-03-02 22:00", "2027-03-03T02:00-03:00=30min", 26),
        ("2027-03-02 22:00", "02:00..2027-03-03 03:00=30min", 26),
        ("2027-03-02 08:00", "2027-03-03 07:00..07:30=30min", 31),
        ("2027-03-02 08:00 Asia/Shanghai", "12:00..13:00 CST=30min", 12),
        ("2027-03-02 08:00+01:00", "11:00..12:00 UTC=30min", 12),
    ],
)
def test_a_break_that_is_still_to_come_is_taken(day, start, rest, hours):
    schedule = day("name,service_h\nA,0\nB,30\nC,0\n", start, break_=rest).schedule([0, 1, 2])
    assert [(each.begin, each.late) for each in schedule.breaks] == [(hours * HOUR, 0)]


@pytest.mark.parametrize("column", ["deliver", "collect"])
def test_a_stop_that_is_too_heavy_refuses_the_day_only_if_it_is_required(day, column):
    stops = f"name,{column},priority\nA,,\nB,50,{{}}\nC,2,\n"
    for text in (stops.format(9), f"name,{column}\nA,\nB,50\nC,2\n"):
        (absent,) = day(text, drop=True, capacity=40).schedule([0, 2]).left_out
        assert (absent.stop, absent.why) == (1, "could not be served even alone")
    with pytest.raises(InputError, match=f"row 3, column '{column}': '50' is above the capacity of 40"):
        day(stops.format("required"), drop=True, capacity=40)
    with pytest.raises(
        InputError, match=f"B.* has 50 to {column}, above the capacity of 40; it cannot be left"
    ):
        day(stops.format(9), drop=True, capacity=40, end="B")
