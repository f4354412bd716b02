from math import inf

import pytest

from deap_tsp import InputError

TUESDAY = "2027-03-02 08:00"


def hours(day):
    return [(opens / 3600, closes / 3600) for opens, closes in day.windows.get(1, ())]


SPELLINGS = {
    ((9, 11),): "9-11|09:00–11:00|9h-11h|9.00 - 11.00 Uhr|9 to 11 AM|between 9 and 11|das 9 às 11|0900-1100|"
    "kl. 9-11|[09:00, 11:00]|09:00/11:00|von 9 bis 11|9:00~11:00|９：００－１１：００|dalle 9 alle 11",
    ((9, 17),): "9-5|9am-5pm|9:00 a.m. – 5:00 p.m.|Mo-Su 09:00-17:00|daily 9-17",
    ((14, 16),): "2-4 PM|2pm-4pm|14h à 16h",
    ((-inf, 12),): "before noon|by 12:00|bis 12 Uhr|<12:00|até 12h|-12:00",
    ((14.5, inf),): "after 2:30 pm|ab 14:30|14:30 onwards|14:30-|a partir das 14h30",
    ((9, 12), (14, 18)): "9-12, 14-18|9-12 / 14-18|9h-12h et 14h-18h|09:00-12:00 & 14:00-18:00",
    ((20, 25),): "20:00-01:00|8pm-1am",
    (): "24/7|24h|00:00-24:00|00:00-23:59|any time|All day|jederzeit|Open 24 hours|-|n/a|Mo-Su 00:00-24:00",
}


@pytest.mark.parametrize("expected", SPELLINGS)
def test_a_window_in_one_cell(one_stop, expected):
    for cell in SPELLINGS[expected].split("|"):
        day, told = one_stop("window", cell)
        assert (hours(day), told) == (list(expected), ""), cell


@pytest.mark.parametrize(
    "cells", ["9\t11", "9.00\t11.00", "0900\t1100", "9 am\t11 am", "9-11\t", "0.375\t0.458333333"]
)
def test_a_window_in_two_cells(one_stop, cells):
    day, told = one_stop("earliest\tlatest", cells)
    assert (hours(day), told) == ([(9, 11)], "")


@pytest.mark.parametrize(
    "cell, expected, words",
    [
        ("2-4", [(14, 16)], "read as 14:00 to 16:00"),
        ("10:30", [(10.5, 10.5)], "appointment"),
        ("morning", [(-inf, 12)], "until 12:00"),
        ("9-11 (back door)", [(9, 11)], "times alone"),
        ("10:00-02:00", [(10, 26)], "on the next day"),
    ],
)
def test_what_is_only_assumed_is_told(one_stop, cell, expected, words):
    day, told = one_stop("window", cell)
    assert hours(day) == expected and words in told


def test_what_is_always_open_does_not_close_at_midnight(one_stop):
    assert not one_stop("earliest\tlatest", "00:00\t24:00", start="23:40")[0].windows


def test_a_wait_through_the_night_is_told(one_stop):
    day, told = one_stop("earliest", "08:00", start="20:30")
    assert hours(day) == [(32, inf)] and "'b' (row 3) until 08:00 on the next day, 11 h 30" in told


@pytest.mark.parametrize(
    "cell",
    [
        "Mo-Fr 9-11; Sa 14-16",
        "Mon 14-16, Tue 9-11",
        "Mo, Mi 14-16; Di, Do 9-11 Uhr",
        "du lundi au vendredi 9h-11h",
        "seg a sex 9h-11h",
        "9-11 weekdays",
        "Mo-Su 14-16; Tu 9-11",
    ],
)
def test_hours_by_weekday_need_the_date(one_stop, cell):
    assert hours(one_stop("window", cell, start=TUESDAY)[0]) == [(9, 11)]
    with pytest.raises(InputError, match="row 3.*weekday; give the date in `start`"):
        one_stop("window", cell)


@pytest.mark.parametrize(
    "cells, start",
    [
        ("2027-03-02 09:00\t2027-03-02 11:00", "08:00"),
        ("02.03.2027 09:00\t02.03.2027 11:00", TUESDAY),
        ("3/2/2027 9:00 AM\t3/2/2027 11:00 AM", TUESDAY),
        ("2 March 2027 09:00\t2 mars 2027 11:00", TUESDAY),
        ("2027-03-02T09:00:00+01:00\t2027-03-02T11:00:00+01:00", "08:00"),
        ("2027-03-02T08:00:00Z\t2027-03-02T10:00:00.000Z", "2027-03-02T08:00+01:00"),
        ("2027-07-02T07:00:00Z\t2027-07-02T09:00:00Z", "2027-07-02 08:00 Europe/Paris"),
        ("2027-03-01T22:00:00Z\t2027-03-02T00:00:00Z", "2027-03-02 08:00 Australia/Sydney"),
        ("1803996000\t1804003200000", "2027-03-02 08:00-05:00"),  # 14:00 and 16:00 UTC
        ("46448.375\t46448.458333333", TUESDAY),
    ],
)
def test_dates_and_zones_are_set_against_the_start(one_stop, cells, start):
    day, told = one_stop("earliest\tlatest", cells, start=start)
    assert (hours(day), told) == ([(9, 11)], "")


def test_a_window_may_close_on_a_later_day(one_stop):
    assert hours(one_stop("earliest\tlatest", "2027-03-02 09:00\t2027-03-04 07:00")[0]) == [(9, 55)]


@pytest.mark.parametrize(
    "cells, cause",
    [
        ("2027-03-02T08:00:00Z\t", "in UTC; give the day's zone in `start`"),
        ("1803996000\t", "in UTC; give the day's zone in `start`"),
        ("2027-03-02 09:00\t2027-03-01 11:00", "closes on 2027-03-01, before it opens on 2027-03-02"),
        ("2027-02-30 09:00\t", "is not a date"),
        ("soon\t", "is not a window"),
    ],
)
def test_faults_name_the_row_and_the_cure(one_stop, cells, cause):
    with pytest.raises(InputError, match=f"row 3.*{cause}"):
        one_stop("earliest\tlatest", cells)


@pytest.mark.parametrize(
    "start, cause",
    [
        ("2027-03-02", "no time of day"),
        ("02/03/2027 08:00", "write the year first"),
        ("08:00 Europe/Lyon", "not a known time zone"),
    ],
)
def test_a_start_in_doubt_is_refused(one_stop, start, cause):
    with pytest.raises(InputError, match=f"`start`: .*{cause}"):
        one_stop("window", "9-11", start=start)


def test_a_change_of_the_clocks_is_told(one_stop):
    assert "the clocks change" in one_stop("window", "5:00-6:00", start="2027-03-28 01:00 Europe/Paris")[1]


@pytest.mark.parametrize("spelling", ["{}", "{}:00", "{}:00:00", "{}.00", "{}h", "{}h00", "{} Uhr"])
@pytest.mark.parametrize("header, joint", [("window", "-"), ("earliest\tlatest", "\t")])
@pytest.mark.parametrize(
    "ends, expected, words",
    [
        ((2, 4), (14, 16), "read as 14:00 to 16:00; for the early morning, write a leading zero"),
        ((9, 5), (9, 17), ""),
        ((9, 11), (9, 11), ""),
        ((11, 10), (11, 22), "read as 11:00 to 22:00"),
        ((18, 7), (18, 31), "on the next day"),
    ],
)
def test_an_hour_means_the_same_however_it_is_spelt(one_stop, spelling, header, joint, ends, expected, words):
    day, told = one_stop(header, joint.join(map(spelling.format, ends)))
    assert hours(day) == [expected] and words in told and bool(told) == bool(words)


@pytest.mark.parametrize(
    "cell, start, expected",
    [
        ("02:00-04:00", "08:00", (2, 4)),
        ("2-4 AM", "08:00", (2, 4)),
        ("2:00-4:00", "22:00", (26, 28)),
        ("2027-03-02 2:00 - 2027-03-02 4:00", TUESDAY, (2, 4)),
    ],
)
def test_the_early_morning(one_stop, cell, start, expected):
    day, told = one_stop("window", cell, start=start)
    assert (hours(day), told) == ([expected], "")


@pytest.mark.parametrize(
    "header, cell, expected",
    [("window", "2:30", (14.5, 14.5)), ("latest", "5:30", (-inf, 17.5)), ("window", "2-4 CET", (14, 16))],
)
def test_other_times_of_the_afternoon(one_stop, header, cell, expected):
    day, told = one_stop(header, cell)
    assert hours(day) == [expected] and "is read as" in told


def test_a_band_of_traffic_may_last_through_the_night(heard):
    traffic = "time,factor\n7:00-10:00,2\n10:00-7:00,1\n"
    day, told = heard("name\na\nb\n", "min,a,b\na,0,10\nb,10,0\n", traffic, start="20:00")
    assert (day.cost([0, 1]), told) == (1200, "")
