import pytest

from deap_tsp import InputError

STOPS, TRAVEL = "name\na\nb\n", "s,a,b\na,0,100\nb,100,0\n"
WEEK = "day,time,factor\nMon-Fri,7:00,1.5\nMon-Fri,9:00,1\nweekend,0:00,1\n"


def bands(day):
    return dict(zip((day.begins / 3600).tolist(), day.times[0, 1].tolist(), strict=True))


@pytest.mark.parametrize(
    "traffic",
    [
        "time,factor\n7:00,+50 %\n9:00,+0 %\n",
        "time,factor\n7:00,150%\n9:00,100%\n",
        "hour,congestion level\n7,50%\n9,0%\n",
        "Uhrzeit;Stauniveau (%)\n7:00;50\n9:00;0\n",
        "Period,Extra drive time\n7-9 am,+50%\n9 am - 7 am,0%\n",
        "Godzina,Korki\n7:00,+50%\n9:00,0%\n",
    ],
)
def test_half_as_long_again(heard, traffic):
    day, told = heard(STOPS, TRAVEL, traffic)
    assert (bands(day), told) == ({7: 150, 9: 100}, "")


@pytest.mark.parametrize(
    "traffic, words",
    [
        ("time,congestion\n7:00,0.5\n9:00,0\n", "read as trips 1.5 times as long"),
        ("time,traffic\n7:00,50\n9:00,0\n", "read as trips 1.5 times as long"),
        ("from,to,factor\n7:00,9:00,1.5\n", "no row covers 09:00 to 07:00"),
    ],
)
def test_what_is_only_assumed_is_told(heard, traffic, words):
    day, told = heard(STOPS, TRAVEL, traffic)
    assert bands(day) == {7: 150, 9: 100} and words in told


def test_the_start_s_weekday_is_taken(heard):
    assert bands(heard(STOPS, TRAVEL, WEEK, "2027-03-02 08:00")[0]) == {7: 150, 9: 100}
    assert bands(heard(STOPS, TRAVEL, WEEK, "2027-03-06 08:00")[0]) == {0: 100}


@pytest.mark.parametrize(
    "traffic, cause",
    [
        (WEEK, "several days; give the date in `start`"),
        ("time,congestion\n7:00,4\n9:00,0\n", "the scale of 'congestion' is unknown"),
        ("time,factor\n7:00,+0.5\n", "may be a factor or the time added"),
    ],
)
def test_what_is_in_doubt_is_refused(heard, traffic, cause):
    with pytest.raises(InputError, match=cause):
        heard(STOPS, TRAVEL, traffic)
