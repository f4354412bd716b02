import pytest

from deap_tsp import InputError
from deap_tsp.formats.day.cells.times import parse_clock, parse_duration


@pytest.mark.parametrize(
    "text",
    [
        "8:30",
        " 08:30:00 ",
        "8:30 AM",
        "8:30a.m.",
        "8h30",
        "8 h 30",
        "8.30 Uhr",
        "0830",
        "0.354167",
        "８：３０",
    ]
    + ["8u30", "8h30min", "8時30分", "8:30\u202fam"],
)
def test_half_past_eight(text):
    assert parse_clock(text) == 30600


@pytest.mark.parametrize(
    "text, hours", [("12 AM", 0), ("12:30 pm", 12.5), ("8pm", 20), ("8", 8), ("8h", 8), ("24:00", 24)]
)
def test_other_clock_times(text, hours):
    assert parse_clock(text) == hours * 3600


@pytest.mark.parametrize(
    "text", ["", "25:00", "8:60", "13 pm", "8.30", "0.30", "480", "-8:00", "nan", "8:00Z"]
)
def test_what_is_no_clock_time(text):
    with pytest.raises(InputError, match="time of day"):
        parse_clock(text)


@pytest.mark.parametrize(
    "text, unit, seconds",
    [
        ("5", "min", 300),
        ("5 min", "h", 300),
        ("0:05:00", None, 300),
        ("0:05", None, 300),
        ("1:30", "hours", 5400),
        ("1:30", "min", 90),
        ("0:30", "mm:ss", 30),
        ("1h30", None, 5400),
        ("1 hour, 2 mins 3 s", None, 3723),
        ("PT1H5M", None, 3900),
        ("2,5 min", None, 150),
        ("1 200,5", "s", 1200.5),
        ("1,200.5", "s", 1200.5),
        ("0", None, 0),
    ],
)
def test_durations(text, unit, seconds):
    assert parse_duration(text, unit) == seconds


@pytest.mark.parametrize(
    "text, unit, cause",
    [
        ("5", None, "`unit`"),
        ("1:30", None, "hours and minutes, or minutes and seconds"),
        ("0:05", "min", "hours and minutes, or minutes and seconds"),
        ("5", "hh:mm", "not written as hh:mm"),
        ("-5 min", None, "negative"),
        ("nan", "s", "not a duration"),
        ("inf", "s", "not a duration"),
        ("5 km", "s", "not a duration"),
        ("5 min 1 h", None, "not a duration"),
        ("", "s", "not a duration"),
        ("1e999", "s", "limit"),
        ("5", "parsec", "not a unit"),
    ],
)
def test_what_is_no_duration(text, unit, cause):
    with pytest.raises(InputError, match=cause):
        parse_duration(text, unit)
