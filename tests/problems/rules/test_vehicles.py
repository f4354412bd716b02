import math

import numpy as np
import pytest

from deap_tsp import TDTSP, TSP, InputError, Vehicle, to_individual, to_routes

DAY = TDTSP(np.full((4, 4, 1), 10), 60, start=100, names=list("ABCD"))
LOADS = {"deliver": [0, 3, 2, 2]}


def test_the_day_gives_what_a_vehicle_leaves_out():
    rows = [
        Vehicle(),
        Vehicle("Van", 2, "D", "open", (None, 400), math.inf),
        Vehicle(end=3, shift=(150, None)),
    ]
    fleet = DAY.with_vehicles(rows, until=500, capacity=4, deliver=[0, 3, 2, 0], break_=(200, 300, 5))
    assert [(each.name, each.start, each.end, each.shift, each.capacity) for each in fleet.vehicles] == [
        ("1", 0, 0, (100, 500), 4),
        ("Van 1", 3, "open", (100, 400), math.inf),
        ("Van 2", 3, "open", (100, 400), math.inf),
        ("4", 0, 3, (150, 500), 4),
    ]
    assert {each.break_ for each in fleet.vehicles} == {((200, 300, 5),)}


@pytest.mark.parametrize(
    ("row", "message"),
    [
        *((Vehicle(count=count), "count must be a whole number") for count in (0, -1, 1.5, True, "2", None)),
        *((Vehicle(start=start), "start must be one stop's name") for start in (4, -1, "Z", 1.0, [1])),
        (Vehicle(depot="open"), "depot must be one stop's name"),
        (Vehicle(end="Z"), "end must be one stop's name, or a number from 0 to 3"),
        *((Vehicle(shift=shift), "shift must be two numbers") for shift in (5, "07:00-15:00", (1, 2, 3))),
        (Vehicle(shift=(-1, 5)), "the shift's start"),
        (Vehicle(shift=(0, math.nan)), "the shift's end"),
        (Vehicle(shift=(0, np.ones(2))), "the shift's end"),
        (Vehicle(shift=(9, 5)), "runs backwards, from 9 to 5"),
        *((Vehicle(capacity=capacity), "capacity") for capacity in (-1, math.nan, "big", np.ones(2))),
        (Vehicle(break_=(1, 2)), "three numbers"),
        (Vehicle(break_=(3, 2, 1)), "runs backwards"),
        (Vehicle(break_=(1, 2, 0)), "no length"),
        (Vehicle(reload=-1), "reload"),
    ],
)
def test_a_bad_row_is_named(row, message):
    with pytest.raises(InputError, match=f"^vehicle 2.*{message}"):
        DAY.with_vehicles([Vehicle(), row])


@pytest.mark.parametrize(
    ("vehicles", "rules", "message"),
    [
        *((given, {}, "a number, or a list of one or more Vehicle") for given in ([], "3", 2.5, [3], [{}])),
        (0, {}, "1 or more, not 0"),
        (1001, {}, "1,000"),
        ([Vehicle(count=600)] * 2, {}, "1,000"),
        (10**12, {}, "1,000"),
        ([Vehicle("Van")] * 2, {}, "2 vehicles are named .Van."),
        ([Vehicle(shift=(None, 50))], {}, "would be done by 50, but leaves at 100"),
        ([Vehicle(reload=5, capacity=4)], {"open_start": True, **LOADS}, "cannot reload"),
        (
            [Vehicle(capacity=2), Vehicle(capacity=1)],
            LOADS,
            "B has 3 to deliver, above the largest capacity of 2",
        ),
        ([Vehicle(capacity=9, end="C")], LOADS, "C is where a vehicle starts or ends"),
        (2, LOADS, "deliver has no meaning without capacity"),
        (2, {"latest_start": 200}, "no meaning without flexible_start"),
    ],
)
def test_a_bad_fleet_is_refused(vehicles, rules, message):
    with pytest.raises(InputError, match=message):
        DAY.with_vehicles(vehicles, **rules)


def test_a_thousand_vehicles_are_allowed():
    assert len(DAY.with_vehicles(1000)) == 4 + 999


def test_a_place_cannot_come_after_a_stop():
    with pytest.raises(InputError, match="B must come before C, but C is where a vehicle starts or ends"):
        TDTSP(DAY.times, 60, names=list("ABCD"), precedences=[(1, 2)], vehicles=[Vehicle(end=2)])


def test_a_stop_comes_after_the_depot_once_that_is_a_stop_too():
    day = TDTSP(DAY.times, 60, precedences=[(0, 2), (2, 3)])
    elsewhere = day.with_vehicles([Vehicle(start=1)])
    assert set(elsewhere.precedences) == {(0, 2), (2, 3)}
    assert elsewhere.schedule([[1, 2, 0, 3]]).broken_precedences == ((0, 2),)
    assert set(day.with_vehicles(2).precedences) == set(elsewhere.with_vehicles(2).precedences) == {(2, 3)}


def test_a_route_has_no_fixed_end_even_if_it_serves_nobody_else():
    day = TDTSP(DAY.times, 60, open_start=True, end=3, drop=True)
    assert [to_routes(plan, day) for plan in ([1, 3], [3])] == [[[1]], [[]]]
    assert day.schedule(to_individual([[]], day)).tour == [3]
    assert to_routes([0], TSP([[0]])) == to_routes([0], TDTSP(np.zeros((1, 1, 1)), 60)) == [[0]]
