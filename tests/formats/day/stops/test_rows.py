"""Which rows and columns are stops, and on which day."""

import pytest

from deap_tsp import InputError

ROWS = ["Yard,45.71,4.81,0", "Mill,45.72,4.85,5", "Inn,45.75,4.82,10"]
HEADER = "name,lat,lon,service_min"
TRAVEL = "min,Yard,Mill,Inn\nYard,0,1,2\nMill,3,0,4\nInn,5,6,0\n"
WEEK = "name,lat,lon,{}\nYard,45.71,4.81,\nMill,45.72,4.85,{}\nInn,45.75,4.82,{}\n"


def table(*lines):
    return "\n".join(lines) + "\n"


@pytest.mark.parametrize(
    "stops",
    [
        table(f",{HEADER}", *(f"{index},{row}" for index, row in enumerate(ROWS))),
        table(f"Unnamed: 0,{HEADER}", *(f"{index},{row}" for index, row in enumerate(ROWS))),
        table("Nr,Wer,lat,lon,service_min", *(f"{index},{row}" for index, row in enumerate(ROWS, 1))),
        table(*(f",{row}" for row in [HEADER, *ROWS])),
        table("city,address,lat,lon,service_min", *(f"Lyon,{row}" for row in ROWS)),
        table(HEADER, *ROWS, "Total,,,15"),
        table(HEADER, *ROWS, "", "Summe:,,,15"),
        table(HEADER, *ROWS, ",,,15"),
        table(HEADER, *ROWS, ROWS[0]),
        table(HEADER, *ROWS, "Back to the yard,45.71,4.81,"),
        table(HEADER, *ROWS, "Yard,,,", "TOTAL,,,15"),
        table(HEADER, ROWS[0], HEADER, *ROWS[1:]),
    ],
)
@pytest.mark.parametrize("travel", [None, TRAVEL])
def test_what_is_no_stop(heard, stops, travel):
    day, told = heard(stops, travel)
    assert (day.names, day.service.tolist(), told) == (("Yard", "Mill", "Inn"), [0, 300, 600], "")


def test_from_and_to_with_times_of_day_are_no_trips(heard):
    day, told = heard("Kto,from,to,minutes\nYard,,,\nMill,9:00,11:00,5\nInn,,,10\n", TRAVEL)
    assert (day.windows, day.service[2], told) == ({1: ((32400, 39600),)}, 600, "")


def test_a_stop_may_be_called_total(heard):
    assert heard(table(HEADER, *ROWS, "Total,45.73,4.83,15"))[0].names[-1] == "Total"


@pytest.mark.parametrize(
    "stops",
    [
        table(*(row.rpartition(",")[0] for row in ROWS)),
        "45.71 4.81\n45.72 4.85\n45.75 4.82\n",
        "[[45.71, 4.81], [45.72, 4.85], [45.75, 4.82]]",
    ],
)
def test_without_a_header_the_first_row_is_a_stop(heard, stops):
    day, told = heard(stops)
    assert day.coordinates.tolist() == [[45.71, 4.81], [45.72, 4.85], [45.75, 4.82]]
    assert "there is no header" in told and "as lat" in told


def test_one_place_twice_is_two_visits(heard):
    day, told = heard(table(HEADER, *ROWS, "Mill,45.72,4.85,20"), TRAVEL)
    assert (day.names[3], day.service[3], told) == ("Mill (2)", 1200, "")
    assert day.times[3, :, 0].tolist() == [180, 0, 240, 0]
    with pytest.raises(InputError, match="km apart, but one place here"):
        heard(table(HEADER, *ROWS, "Mill,45.79,4.85,20"), TRAVEL)


def test_the_way_back_keeps_a_window_of_its_own(heard):
    day, _ = heard("name,latest\nYard,\nMill,\nInn,\nYard,17:00\n", TRAVEL)
    assert day.end == 3 and day.windows[3][0][1] == 17 * 3600


@pytest.mark.parametrize(
    "place, words",
    [
        ("0,0", "'Lost' (row 5): at 0, 0"),
        ("4.83,45.73", "look swapped"),
        ("47.73,4.83", "'Lost' (row 5) is 22"),
    ],
)
def test_a_stray_place_is_named(heard, place, words):
    assert words in heard(table(HEADER, *ROWS, f"Lost,{place},5"))[1]


def test_points_on_a_plane(heard):
    square = "0,0\n3,0\n3,4\n0,4\n"
    assert heard(f"x,y\n{square}", speed=None, start=None)[0].cost(range(4)) == 14
    assert heard(f"x (km),y (km)\n{square}", speed=14)[0].cost(range(4)) == pytest.approx(3600)


@pytest.mark.parametrize(
    "header, cells",
    [
        ("date", ("2027-03-02", "2027-03-03")),
        ("Datum", ("02.03.2027", "03.03.2027")),
        ("Delivery day", ("Tue", "Wednesday")),
        ("Jour", ("mardi", "lundi")),
        ("window", ("2027-03-02 09:00-10:00", "2027-03-03 09:00-10:00")),
        ("hours", ("Tu 9-17", "Tu off")),
    ],
)
def test_a_dated_start_leaves_out_the_stops_of_other_days(heard, header, cells):
    day, told = heard(WEEK.format(header, *cells), start="2027-03-02 08:00")
    assert day.names == ("Yard", "Mill") and "left out" in told and "'Inn'" in told


def test_several_days_are_told_where_the_start_has_no_date(heard):
    day, told = heard(WEEK.format("date", "2027-03-02", "2027-03-03"))
    assert day.size == 3 and "several days, 2027-03-02 and 2027-03-03" in told and "`start`" in told


def test_another_date_in_the_title_is_told(heard):
    stops = table("Round of 3 March 2027", "", HEADER, *ROWS)
    assert "row 1 says '3 march 2027', but the day is" in heard(stops, start="2027-03-02 08:00")[1]
    assert not heard(stops, start="2027-03-03 08:00")[1]


def test_a_day_without_stops_is_refused(heard):
    with pytest.raises(InputError, match="no stop is to be visited on 2027-04-02"):
        heard(WEEK.format("date", "2027-03-02", "2027-03-03"), start="2027-04-02 08:00")
