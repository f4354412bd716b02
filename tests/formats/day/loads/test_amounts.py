"""Several kinds of load, matched to the capacities by name."""

import math

import pytest

from deap_tsp import InputError, Vehicle

PLACES = ["A,45.1,4.1", "B,45.2,4.1", "C,45.3,4.1"]


def stops(header, *rows):
    return "\n".join([f"name,lat,lon,{header}", *map(",".join, zip(PLACES, ["", *rows], strict=True))])


def listed(loads):
    return {kind: list(each) for kind, each in loads.items()} if isinstance(loads, dict) else list(loads)


@pytest.mark.parametrize(
    "capacity", [{"kg": 90, "pallets": 6}, ("kg=90", "pallets=6"), "90 kg; 6 pallets", "kg = 90;pallets=6;"]
)
@pytest.mark.parametrize(
    "header",
    [
        "deliver kg,deliver pallets,collect pallets",
        "Delivery (KG),deliverPallets,pickup_pallet",
        "Deliver weight [kg],Drop-off pallets,Collect in pallets",
    ],
)
def test_kinds_as_people_spell_them(heard, capacity, header):
    day, warned = heard(stops(header, "40,1,", "7.5,2,4"), capacity=capacity)
    assert listed(day.deliver) == {"kg": [0, 40, 7.5], "pallets": [0, 1, 2]}
    assert listed(day.collect) == {"pallets": [0, 0, 4]}
    assert (day.vehicles[0].capacity, warned) == ({"kg": 90, "pallets": 6}, "")


def test_any_word_is_a_kind_and_a_cell_may_repeat_it(heard):
    table = stops("deliver m³,Demand frozen kg,deliver dry kg", "1.5 m3,2,3", "1,,")
    day, warned = heard(table, capacity={"m3": 9, "frozen kg": 9, "dry kg": 9})
    assert listed(day.deliver) == {"m3": [0, 1.5, 1], "frozen kg": [0, 2, 0], "dry kg": [0, 3, 0]}
    assert not warned


def test_a_column_may_be_chosen_for_a_kind(heard):
    table = stops("Gewicht,deliver pallets", "40,1", "5,2")
    day, _ = heard(table, capacity={"kg": 90, "pallets": 6}, columns={"deliver kg": "Gewicht"})
    assert listed(day.deliver) == {"kg": [0, 40, 5], "pallets": [0, 1, 2]}
    assert day.columns["Gewicht"] == ("", "40", "5")


@pytest.mark.parametrize(
    ("header", "capacity"),
    [
        ("deliver,note", "capacity kg"),
        ("deliver kg,note", "capacity"),
        ("deliver weight,note", "capacity kg"),
        ("deliver bottles,note", "capacity"),
        ("deliver kg,delivery zip", "Payload (kg)"),
        ("deliver kg,deliver no", "capacity kg"),
        ("deliver,deliver pieces", "capacity"),
    ],
)
def test_a_single_kind_needs_no_name(heard, save, header, capacity):
    day, _ = heard(stops(header, "4,100", "5,200"), vehicles=save(f"name,{capacity}\nRed,9"))
    assert (listed(day.deliver), day.vehicles[0].capacity) == ([0, 4, 5], 9)


def test_the_option_fills_in_each_kind_by_itself(heard, save):
    vans = save("name,capacity kg,capacity pallets\nA,50,\nB,,2\nC,none,3")
    table = stops("deliver kg,deliver pallets", "40,1", "500,2")
    day, warned = heard(table, vehicles=vans, capacity=["KG=70", "pallets=6"])
    assert [list(map(each.capacity.get, ("KG", "pallets"))) for each in day.vehicles] == [
        [50, 6],
        [70, 2],
        [math.inf, 3],
    ]
    assert not warned


@pytest.mark.parametrize(
    ("header", "options", "words"),
    [
        ("deliver kg,deliver crates", {"capacity": "kg=90"}, "'deliver crates' has loads in 'crates', for"),
        ("deliver kg,collect drums", {"capacity": "kg=90"}, "'drums', for which there is no capacity"),
        ("deliver kg,x1", {"vehicles": [Vehicle(capacity={"l": 9})]}, "no capacity, only for 'l'"),
        ("deliver kg,deliver pallets", {"capacity": 90}, "a capacity names no kind of load"),
        ("deliver kg,collect", {"capacity": "kg=90;l=9"}, "the column 'collect' may be in 'kg' or 'l'"),
        ("deliver kg,delivery (kg)", {"capacity": "kg=90"}, "mean the same"),
        (
            "deliver kg,deliver pallets",
            {"vehicles": [Vehicle(capacity="kg=90;pallets=1"), Vehicle(capacity="kg=9;pallets=2")]},
            "row 4, column 'deliver pallets': '3' is above the capacity of 2",
        ),
        (
            "deliver kg,deliver pallets",
            {"vehicles": [Vehicle(capacity="kg=90;pallets=1"), Vehicle(capacity="kg=9;pallets=3")]},
            "C has a load of several kinds, which no one vehicle holds together",
        ),
    ],
)
def test_loads_that_no_capacity_answers(heard, header, options, words):
    with pytest.raises(InputError, match=f"stops: .*{words}"):
        heard(stops(header, "4,1", "50,3"), **options)


def test_a_kind_that_is_passed_over_is_named(heard):
    table = stops("deliver kg,deliver bottles", "4,1", "5,3")
    assert "'deliver bottles' is not used; if it should be, give a capacity" in heard(table, capacity=9)[1]
    assert not heard(table, capacity=9, columns={"carry": "deliver bottles"})[1]
