"""A log as people keep it gives the day of a clean one."""

from datetime import UTC, datetime, timedelta
from zoneinfo import ZoneInfo

import numpy as np
import pytest

from deap_tsp import InputError
from tests.trip_logs import TOWN, town_trips, write_rows

HEADER, TRIPS = ("from", "to", "left", "arrived"), sorted(town_trips(1050), key=lambda trip: trip[2])
FEW, PARIS = TRIPS[::30], ZoneInfo("Europe/Paris")


def fields(origin, destination, left, arrived):
    utc = left.replace(tzinfo=PARIS).astimezone(UTC)
    return {
        "a": origin,
        "b": destination,
        "l": left,
        "r": arrived,
        "p": TOWN[origin],
        "q": TOWN[destination],
    } | {
        "A": origin.upper(),
        "m": (arrived - left).seconds // 60,
        "s": (arrived - left).seconds,
        "z": utc,
        "u": int(utc.timestamp()),
        "x": (left - datetime(1899, 12, 30)) / timedelta(1),
    }


def spelt(header, row, trips=TRIPS):
    return [header.split("|"), *(row.format(**fields(*trip)).split("|") for trip in trips)]


@pytest.fixture(scope="module")
def clean(tmp_path_factory):
    from deap_tsp import read_day
    from tests.trip_logs import write_town

    folder = tmp_path_factory.mktemp("clean")
    log = write_rows(folder / "trips.csv", [HEADER, *TRIPS])
    return read_day(write_town(folder), speed=30, start="2027-03-02 06:00", traffic=log).times


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Date|Van|From|To|Left|Arrived", "{l:%d/%m/%Y}|Red| {A} |{b}|{l:%H:%M}|{r:%H:%M}"),
        ("Datum|Von|Nach|Abfahrt|Ankunft|km", "{l:%d.%m.%y}|{a}|{b}|{l:%H.%M}|{r:%H.%M}|7,5"),
        ("Date|Départ|Arrivée|Heure de départ|Heure d'arrivée", "{l:%F}|{a}|{b}|{l:%Hh%M}|{r:%Hh%M}"),
        ("Start time|Origin|Destination|Duration (min)", "{l:%m/%d/%Y %I:%M %p}|{a}|{b}|{m}"),
        (
            "Start Date|Start Time|Start Odometer|Start|End|Driving time",
            "{l:%F}|{l:%H%M}|{u}|{a}|{b}|0:{m:02}:00",
        ),
        ("date|time|from|to|minutes|idle minutes", "{l:%d %b %Y}|{l:%H:%M}|{a}|{b}|{m}|3"),
        ("startLat|startLng|endLat|endLng|startTime|seconds", "{p[0]}|{p[1]}|{q[0]}|{q[1]}|{z:%FT%TZ}|{s}"),
        ("lat_from|lon_from|lat_to|lon_to|start_timestamp|seconds", "{p[0]}|{p[1]}|{q[0]}|{q[1]}|{u}000|{s}"),
        (
            "from (lon lat)|to|left|arrived",
            "{p[1]:.3f}, {p[0]:.3f}|{q[0]:.3f}, {q[1]:.3f}|{l:%FT%T}+01:00|{r:%FT%T}+01:00",
        ),
        ("from|to|departure|minutes", "{a}|{b}|{x}|{m}"),
    ],
)
def test_any_form_gives_the_same_day(learned, clean, header, row):
    found = learned(spelt(header, row), delimiter=";", start="2027-03-02 06:00 Europe/Paris")
    assert not found.said and np.allclose(found.day.times, clean, rtol=1e-3)


def test_a_workbook_with_a_title_and_each_date_only_once(learned, clean, workbook, save):
    dates = [left.date() for _, _, left, _ in TRIPS]
    rows = [
        (date if date not in dates[:row] else None, a, b, left.time(), arrived.time())
        for row, (date, (a, b, left, arrived)) in enumerate(zip(dates, TRIPS, strict=True))
    ]
    book = workbook(Notes=[["Kept by the office"]], Log=[["February"], [], ["date", *HEADER], *rows])
    assert np.array_equal(learned(save(book, "log.xlsx")).day.times, clean)


def test_a_folder_of_logs_is_one_log(learned, clean, tmp_path):
    (folder := tmp_path / "logs").mkdir()
    write_rows(folder / "a.csv", [HEADER, *TRIPS[:500]])
    write_rows(folder / "b.csv", spelt("from|to|left|minutes", "{a}|{b}|{l}|{m}", TRIPS[500:]))
    found = learned(folder)
    assert "1,050 trips in 2 files" in found.read and np.array_equal(found.day.times, clean)
    with pytest.raises(InputError, match="is one of the inputs"):
        learned(folder, save_stops=folder / "a.csv")
    write_rows(folder / "c.csv", [("time", "factor"), ("07:00", 2)])
    with pytest.raises(InputError, match="c.csv: this is no log of trips"):
        learned(folder)


def test_columns_that_are_named(learned, clean):
    columns = {"from": "Skąd", "to": "Dokąd", "depart": "Wyjazd", "travel_min": "Czas"}
    rows = spelt("Skąd|Dokąd|Wyjazd|Czas", "{a}|{b}|{l}|{m}")
    assert np.array_equal(learned(rows, columns=columns).day.times, clean)
    with pytest.raises(InputError, match="arrive: no table of trips has a column headed 'Przyjazd'"):
        learned(rows[:20], columns=columns | {"arrive": "Przyjazd"})


def test_an_arrival_by_the_clock_may_be_past_midnight(learned):
    rows = [HEADER, *[("Shop 0", "Shop 19", "23:55", "00:10")] * 12]
    assert learned(rows).day.travel_time(0, 19, 0) == pytest.approx(900, rel=1e-3)


def test_a_trip_through_the_change_of_the_clocks_keeps_its_length(learned):
    rows = [HEADER, *[("Shop 0", "Shop 19", "2027-03-28T01:55+01:00", "2027-03-28T03:10+02:00")] * 12]
    assert learned(rows).day.travel_time(0, 19, 0) == pytest.approx(900, rel=1e-3)


def test_what_is_set_aside_is_counted_by_its_reason(learned, clean):
    day = "2027-02-03 "
    faulty = [
        ("Shop 1", "Shop 2", "n/a", day + "09:00"),
        ("Shop 1", "Gone Ltd", day + "09:00", day + "09:10"),
        ("Shop 1", "Shop 2", day + "09:10", day + "09:00"),
        ("Shop 1", "Shop 1", day + "09:00", day + "09:10"),
        ("Shop 0", "Shop 19", day + "10:00", day + "10:01"),
        ("Shop 0", "Shop 19", day + "12:00", day + "13:00"),
    ]
    found = learned([HEADER, *faulty, *TRIPS])
    reasons = (
        "that cannot be read|with an unknown place|impossible|that went nowhere|far too quick|far too slow"
    )
    for row, reason in enumerate(reasons.split("|"), 2):
        assert f" {reason}" in found.read and f"row {row})" in found.read.split(reason)[1].split("(")[1]
    assert "row 2: 'n/a' is not a time of day" in found.said and "the place of 'Gone Ltd'" in found.said
    assert np.allclose(found.day.times, clean, rtol=0.01)


@pytest.mark.parametrize(
    ("header", "row", "error"),
    [
        ("from|to|minutes", "{a}|{b}|{m}", "no column says when a trip began.*'depart': 'HEADER'"),
        ("from|to|left", "{a}|{b}|{l}", "no column says when it ended or how long it took"),
        ("from|to|left|duration", "{a}|{b}|{l}|{m}", "has no unit"),
        ("from|to|left|minutes", "{a}|{b}|{z:%FT%TZ}|{m}", "in UTC.*give the day's zone"),
        ("from|to|left|minutes", "{a}x|{b}|{l}|{m}", r"only 0 trips can be used.*the place of 'Shop \d+x'"),
        ("date|from|to|left|minutes", "{l:%d %b}|{a}|{b}|{l:%H:%M}|{m}", "row 2: '01 Feb' has no year"),
        ("van|km|litres", "Red|{m}|{s}", "A log of trips needs 'from', 'to', 'left'"),
    ],
)
def test_errors(learned, header, row, error):
    with pytest.raises(InputError, match=f"trips.csv: .*{error}"):
        learned(spelt(header, row, FEW))


def test_dates_that_may_be_read_either_way_are_said(learned):
    said = learned(spelt("from|to|left|minutes", "{a}|{b}|{l:%d/%m/%Y %H:%M}|{m}", TRIPS[:300:10])).said
    assert "'01/02/2027' is read as 2027-02-01" in said


def test_the_limit_of_trips(learned, monkeypatch):
    monkeypatch.setattr("deap_tsp.formats.day.logs.table.MOST_TRIPS", 20)
    with pytest.raises(InputError, match="more trips than the limit of 20"):
        learned([HEADER, *FEW])


def test_factors_by_the_hour_are_no_log_even_if_the_stops_have_such_names(learned, save):
    stops = save("name,lat,lon\n7,47.1,9.5\n9,47.2,9.5")
    assert learned([("from", "to", "factor"), (7, 9, 2), (9, 7, 1)], stops).day.begins.tolist() == [
        25200,
        32400,
    ]
