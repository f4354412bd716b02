"""Stops that no vehicle can serve: they are named before the search, or left out with the reason."""

import re

import numpy as np
import pytest

from deap_tsp import TDTSP, InputError, Vehicle, solve, to_routes

DAY = TDTSP(np.full((5, 5, 1), 10), 60, names=["Depot", "Alder", "Birch", "Cedar", "Home"])
VANS = [
    Vehicle("Red", skills="fridge", capacity={"kg": 9, "pallets": 1}),
    Vehicle("Blue", start="Home", skills="lift", capacity={"kg": 5, "pallets": 4}),
]
PARCEL = {"fetch_at": {2: 1}}


def loads(kg, pallets=0):
    """For Birch."""
    return {"deliver": {"kg": [0, 0, kg, 0, 0], "pallets": [0, 0, pallets, 0, 0]}}


# The rules, the stops that they rule out, and why.
UNSERVABLE = [
    ({"skills": {2: ["lift", "crane"]}}, [2], "Birch needs the skill .crane., which no vehicle has"),
    ({"skills": {2: ["lift", "fridge"]}}, [2], "Birch needs the skills .lift. and .fridge., which no one"),
    ({"skills": {2: ["lift"]}, "allowed_vehicles": {2: ["Red"]}}, [2], "no vehicle that it allows has"),
    ({"fetch_at": {2: 0}, "allowed_vehicles": {2: ["Blue"]}}, [2], "Birch allows no vehicle of the depot"),
    (loads(10), [2], "Birch has 10 kg to deliver, above the largest capacity of 9"),
    (loads(1, 5), [2], "Birch has 5 pallets to deliver, above the largest capacity of 4"),
    (loads(6, 2), [2], "Birch has a load of several kinds, which no one vehicle holds together"),
    (loads(6) | {"skills": {2: ["lift"]}}, [2], "above the capacity of 5 among the vehicles that may"),
    (loads(10) | PARCEL, [1, 2], "has 10 kg to (collect|deliver), above the largest capacity of 9"),
    (PARCEL | {"skills": {2: ["crane"]}}, [1, 2], "Birch needs the skill .crane."),
    (PARCEL | {"skills": {1: ["lift"], 2: ["fridge"]}}, [1, 2], "no one vehicle can serve Alder and Birch"),
]


@pytest.mark.parametrize(("rules", "stops", "reason"), UNSERVABLE)
def test_a_stop_that_no_vehicle_can_serve_is_refused_unless_it_may_be_left_out(rules, stops, reason):
    with pytest.raises(InputError, match=reason):
        DAY.with_vehicles(VANS, **rules)
    with pytest.raises(InputError, match=f"{reason}.*cannot be left out"):
        DAY.with_vehicles(VANS, drop=True, priorities=[1, 1, "required", 1, 1], **rules)
    result = solve(DAY.with_vehicles(VANS, drop=True, **rules))
    assert result.feasible and [each.stop for each in result.schedule.left_out] == stops
    for each in result.schedule.left_out:
        assert each.why == "could not be served even alone" and re.search(reason, each.reason)


def test_a_stop_that_is_only_crowded_out_has_no_reason():
    schedule = DAY.with_vehicles(VANS, drop=True, **loads(9) | PARCEL).schedule([[0, 3], [4]])
    assert [(each.why, each.reason) for each in schedule.left_out] == [("others came first", "")] * 2


@pytest.mark.parametrize("drop", [False, True])
@pytest.mark.parametrize(
    ("rules", "message"),
    [
        ({"deliver": {"litres": [0, 1, 1, 1, 0]}}, "loads in .litres., but no vehicle has such a capacity"),
        ({"deliver": [0, 1, 1, 1, 0]}, "a load of no named kind, but no vehicle has such a capacity"),
        ({"deliver": {"kg": [0, 1, 1, 1, 2]}}, "Home is where a vehicle starts or ends"),
        ({"allowed_vehicles": {2: ["Red", "Green"]}}, "Birch is for the vehicle .Green., but none has"),
        ({"allowed_vehicles": {7: ["Red"]}}, "allowed_vehicles must be a stop's number"),
        ({"skills": {4: ["lift"]}}, "Home is where a vehicle starts, ends or loads"),
        ({"fetch_at": {2: 5}}, "fetch_at must be a stop's number, from 0 to 4, not 5"),
        ({"fetch_at": {2: 2}}, "Birch. cannot be fetched at that same stop"),
        ({"fetch_at": {2: 1, 1: 2}}, "in a circle"),
        ({"fetch_at": [(2, 1)]}, "fetch_at must map"),
        ({"setup": [1, 2]}, "setup must hold one amount for each of the 5 stops"),
        (
            {"setup": 1, "setup_in_window": True, "finish_in_window": True},
            "does not go with finish_in_window",
        ),
    ],
)
def test_a_rule_that_names_nothing_is_refused(rules, message, drop):
    with pytest.raises(InputError, match=message):
        DAY.with_vehicles(VANS, drop=drop, **rules)


@pytest.mark.parametrize(
    ("van", "rules", "message"),
    [
        (Vehicle(end="Home"), {"fetch_at": {2: 4}}, "Home, which is no stop to serve and no vehicle's depot"),
        (Vehicle(max_km=5), {}, "has a max_km, but no distances are known"),
        (Vehicle(cost_per_km=1), {}, "has a cost_per_km, but no distances are known"),
        (Vehicle(profile="bicycle"), {}, "profile .bicycle., for which there are no travel times"),
        (Vehicle(latest_start=5), {}, "latest_start, which has no meaning without"),
        (Vehicle(max_stops=1.5), {}, "max_stops must be a whole number"),
        (Vehicle(speed_factor=0), {}, "speed_factor must be from"),
        (Vehicle(start="open", reload=1, capacity=1), {}, "cannot reload"),
    ],
)
def test_a_vehicle_that_lacks_what_its_rules_need_is_refused(van, rules, message):
    with pytest.raises(InputError, match=message):
        DAY.with_vehicles([van], **rules)


def test_no_expense_can_be_least_where_nothing_costs_anything():
    with pytest.raises(InputError, match="no vehicle costs anything"):
        DAY.with_vehicles(2).with_objective("expense")


def test_stops_that_follow_each_other_need_one_vehicle_for_both():
    day = TDTSP(DAY.times, 60, names=DAY.names, precedences=[(1, 2)])
    with pytest.raises(InputError, match="no one vehicle may serve Alder and Birch"):
        day.with_vehicles(VANS, skills={1: ["lift"], 2: ["fridge"]})


def test_a_van_from_home_calls_at_its_depot_before_its_first_delivery():
    day = DAY.with_vehicles([Vehicle(start="Home", depot="Depot")], deliver=[0, 0, 1, 1, 0])
    assert to_routes([[4, 1, 2, 3]], day) == [[4, 1, 0, 2, 3]]
    assert [visit.load for visit in day.schedule([[4, 1, 2, 3]]).visits] == [0, 0, 2, 1, 0, 0]
