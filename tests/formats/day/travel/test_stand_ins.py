"""Large numbers that stand for no road."""

import io
import json
import re
from itertools import permutations
from math import inf

import numpy as np
import pytest

from deap_tsp import InputError

NAMES = ["Quay", "Mill", "Inn", "Farm"]
STOPS = "name\n" + "\n".join(NAMES)
TRIPS = [[0, 12, 20, 31], [13, 0, 9, 22], [21, 10, 0, 14], [30, 21, 15, 0]]
SAID = "from 'Mill' to 'Farm' has a number far above .* read as no road"


def with_trip(value):
    rows = [list(row) for row in TRIPS]
    rows[1][3] = value
    return rows


def square(rows, unit):
    lines = [[unit, *NAMES], *([name, *row] for name, row in zip(NAMES, rows, strict=True))]
    return "\n".join(",".join(map(str, line)) for line in lines)


def long(rows, unit):
    trips = (f"{NAMES[a]},{NAMES[b]},{rows[a][b]}" for a, b in permutations(range(4), 2))
    return "\n".join([f"from,to,{unit}", *trips])


def npy(rows):
    np.save(content := io.BytesIO(), np.array(rows))
    return content.getvalue()


IN_SECONDS = {
    "square": lambda rows: square(rows, "s"),
    "long": lambda rows: long(rows, "seconds"),
    "unnamed": lambda rows: "\n".join(",".join(map(str, row)) for row in rows),
    "array": npy,
    "rows": json.dumps,
    "engine": lambda rows: json.dumps({"code": "Ok", "durations": rows}),
}


@pytest.mark.parametrize("form", IN_SECONDS)
@pytest.mark.parametrize("number", [999, 9999.99, 65535, 500_000, 123_456_789, 1e9])
def test_it_is_no_road_in_every_form(heard, form, number):
    day, told = heard(STOPS, IN_SECONDS[form](with_trip(number)), unit="s")
    assert day.times[:, :, 0].tolist() == with_trip(inf) and re.search(SAID, told)


@pytest.mark.parametrize("form", [square, long])
@pytest.mark.parametrize(("number", "unit"), [(999, "minutes"), (10_000, "minutes"), (9999, "hours")])
def test_its_digits_count_in_the_unit_that_it_is_written_in(heard, form, number, unit):
    day, told = heard(STOPS, form(with_trip(number), unit))
    assert day.times[1, 3, 0] == inf and re.search(SAID, told)


@pytest.mark.parametrize("form", [square, long])
@pytest.mark.parametrize(("number", "unit"), [(1e9, "metres"), (99_999, "km"), (999, "miles"), (1e6, "km")])
def test_among_distances_it_is_no_road_too(heard, save, form, number, unit):
    day, told = heard(STOPS, distances=save(form(with_trip(number), unit)))
    assert np.isinf(day.times).sum() == 1 and day.times[1, 3, 0] == inf and re.search(SAID, told)


def test_beside_a_real_time_it_is_no_distance(heard):
    answer = {"code": "Ok", "durations": TRIPS, "distances": with_trip(1e9)}
    day, told = heard(STOPS, answer)
    assert day.distances is None and day.times[1, 3, 0] == 22
    assert re.search("'Mill' to 'Farm' has a distance far above .* no distances", told)
    day, told = heard(STOPS, answer | {"durations": with_trip(1e9)})
    assert day.schedule([0, 1, 2, 3]).distance == 65 and "no distances" not in told


def test_several_stand_ins_are_all_found_and_in_their_own_bands(heard, save):
    rows = with_trip(9999)
    rows[2][0] = 1e7
    day, told = heard(STOPS, square(rows, "min"))
    assert np.argwhere(np.isinf(day.times)).tolist() == [[1, 3, 0], [2, 0, 0]] and "like 1 more" in told
    bands = [long(each, "min").replace("\n", f",{at}\n") + f",{at}" for at, each in [(7, TRIPS), (9, rows)]]
    day, _ = heard(STOPS, bands[0].replace("min,7", "min,depart") + "\n" + bands[1].split("\n", 1)[1])
    assert day.times[1, 3].tolist() == [22 * 60, inf]


def test_the_places_that_are_not_visited_today_help_to_tell(heard):
    with pytest.raises(InputError, match="Farm cannot be reached"):
        heard("name\nMill\nFarm\n", square(with_trip(9999), "min"))


@pytest.mark.parametrize(
    ("rows", "unit"),
    [
        (with_trip(998), "min"),
        (with_trip(600), "min"),
        ([[5 * value for value in row] for row in TRIPS[:3]] + [[999, 105, 75, 0]], "min"),
        ([[999 * (a != b) for a in range(4)] for b in range(4)], "s"),
        ([[value * 3e7 for value in row] for row in TRIPS], "s"),
        ([[value or 99_999 for value in row] for row in TRIPS], "s"),
    ],
    ids=["no telling digits", "round but likely", "not far above", "all alike", "all huge", "the diagonal"],
)
def test_a_long_trip_is_driven_without_a_word(heard, rows, unit):
    day, told = heard(STOPS, square(rows, unit))
    expected = np.array(rows) * {"s": 1, "min": 60}[unit] * (1 - np.eye(4))
    assert np.array_equal(day.times[:, :, 0], expected) and "no road" not in told


@pytest.mark.parametrize("number", [2**63 - 1, 2**31 - 1, 1.7976931348623157e308, -9999])
@pytest.mark.parametrize(
    ("form", "advice", "mend"),
    [
        ("square", "leave the cell empty", ""),
        ("long", "leave the cell empty", ""),
        ("unnamed", "leave the cell empty", ""),
        ("array", "write inf, in an array of floats", inf),
        ("rows", "write null", None),
        ("engine", "write null", None),
    ],
)
def test_beyond_the_limits_it_is_refused_with_advice_that_works(heard, number, form, advice, mend):
    with pytest.raises(InputError, match=advice):
        heard(STOPS, IN_SECONDS[form](with_trip(number)), unit="s")
    day, _ = heard(STOPS, IN_SECONDS[form](with_trip(mend)), unit="s")
    assert day.times[:, :, 0].tolist() == with_trip(inf)


@pytest.mark.parametrize("form", [square, long])
def test_a_distance_beyond_the_limit_gets_the_same_advice(heard, save, form):
    with pytest.raises(InputError, match="above the limit .* leave the cell empty"):
        heard(STOPS, distances=save(form(with_trip(1e9), "km")))
    assert heard(STOPS, distances=save(form(with_trip(""), "km")))[0].times[1, 3, 0] == inf
