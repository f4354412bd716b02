"""Refusals and warnings name the real cause, and following their advice works."""

import math
import re

import pytest

from deap_tsp import InputError
from deap_tsp.messages import naming_options

TRAVEL = "minutes,Yard,Mill,Inn\nYard,0,1,2\nMill,3,0,4\nInn,5,6,0\n"


@pytest.fixture(autouse=True)
def in_the_commands_words():
    with naming_options():
        yield


def advised(text):
    """The values of --column in a message."""
    return [each.strip("'") for each in re.findall(r"--column ('[^']+'|[^ ,;.]+)", str(text))]


def test_addresses_are_looked_up_only_if_there_is_a_source(heard):
    stops = "name,street\nYard,1 High St\nMill,2 Low Rd\nInn,3 Mid Ave\n"
    with pytest.raises(
        InputError, match="no coordinates; give --travel, or add the columns.*to look up the addresses"
    ):
        heard(stops)
    assert heard(stops, TRAVEL)[0].cost([0, 1, 2]) == 600


@pytest.mark.parametrize(
    "header, cells", [("Deadline", "{}"), ("window", "{}"), ("earliest,latest", "08:30,{}")]
)
@pytest.mark.parametrize("word", ["EOD", "close of business"])
def test_a_word_for_no_deadline(heard, header, cells, word):
    stops = f"name,{header}\nYard\nMill,{cells.format('10:00')}\nInn,{cells}\n"
    with pytest.raises(InputError, match="row 4.*time of day.*leave the cell empty"):
        heard(stops.format(word), TRAVEL)
    windows = heard(stops.format(""), TRAVEL)[0].windows
    assert windows.get(2, [(0, math.inf)])[0][1] == math.inf


@pytest.mark.parametrize("cell, field", [("10:00", "latest=LAT"), ("600", "latest_min=LAT")])
def test_lat_may_be_the_latest_arrival(heard, cell, field):
    stops = f"name,LAT\nYard,\nMill,{cell}\nInn,\n"
    with pytest.raises(InputError, match="'LAT' is read as a latitude.*latest arrival") as refusal:
        heard(stops, TRAVEL)
    assert field in advised(refusal.value)
    assert heard(stops, TRAVEL, columns=[field])[0].windows == {1: ((-math.inf, 36000),)}


def test_long_may_be_no_longitude(heard):
    stops = "name,long\nYard,\nMill,yes\nInn,no\n"
    with pytest.raises(InputError, match="If it is no longitude") as refusal:
        heard(stops, TRAVEL)
    assert heard(stops, TRAVEL, columns=advised(refusal.value)[-1:])[0].columns["long"] == ("", "yes", "no")


@pytest.mark.parametrize(
    "header, cell, closes",
    [("deadline_min", "45", 2700), ("Due (s)", "900", 900), ("window (min)", "30-90", 5400)],
)
def test_minutes_count_from_midnight(heard, header, cell, closes):
    stops = f"name,{header}\nYard,\nMill,{cell}\nInn,\n"
    assert re.search(f"counts from midnight, so '{cell}' in row 3.*--start 00:00", heard(stops, TRAVEL)[1])
    day, told = heard(stops, TRAVEL, start="00:00")
    assert (day.windows[1][0][1] - day.start, told) == (closes, "")


def test_minutes_after_the_start_of_the_day_need_no_word(heard):
    assert not heard("name,earliest_min,latest_min\nYard,,\nMill,420,600\nInn,,\n", TRAVEL)[1]


@pytest.mark.parametrize(
    "header, row",
    [("", "{0},{1},{2}"), ("", "{0},{2},{1}"), ("name,x,y\n", "{0},{1},{2}"), ("name,x,y\n", "{0},{2},{1}")],
)
def test_advice_on_degrees_has_them_in_their_order(heard, header, row):
    places = [("Yard", 35.7, 139.7), ("Mill", -33.9, 151.2), ("Inn", 48.9, 2.35)]
    stops = header + "".join(row.format(*place) + "\n" for place in places)
    with pytest.raises(InputError, match="if they are degrees") as refusal:
        heard(stops)
    day, _ = heard(stops, columns=advised(refusal.value))
    assert day.coordinates.tolist() == [list(place[1:]) for place in places]


def test_what_cannot_be_degrees_gets_no_such_advice(heard):
    with pytest.raises(InputError, match="needs the unit of x and y") as refusal:
        heard("x,y\n100,200\n300,400\n")
    assert not advised(refusal.value)


@pytest.mark.parametrize(
    "code", ["CFGW+3H Sampletown", "8FVC9G8F+6H", "9H23+XX", "B3H 4R2", "12 Elm St, Apt 3H"]
)
def test_a_code_is_no_time(one_stop, code):
    assert not one_stop("where", code)[1]
    assert "not planned" in one_stop("where", f"{code}, ring before 9h30")[1]


@pytest.mark.parametrize("header, cell", [("Walk (min)", "20"), ("Parking", "5 min"), ("duration", "20")])
def test_a_second_column_of_durations_is_pointed_out(one_stop, header, cell):
    day, told = one_stop(f"service_min\t{header}", f"5\t{cell}")
    assert day.service[1] == 300 and f"'{header}' holds durations that are not planned" in told
    assert not one_stop(f"service_min\t{header}", f"5\t{cell}", columns=advised(told))[1]
