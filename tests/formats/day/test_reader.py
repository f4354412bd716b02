import math

import pytest

from deap_tsp import InputError
from deap_tsp.formats.day.reader import read_day

BANDS = ["07:30=peak.csv", "09:15=calm.csv"]


@pytest.fixture(autouse=True)
def among_the_cases(cases, monkeypatch):
    monkeypatch.chdir(cases)


@pytest.mark.parametrize(
    "stops, travel, options, order, cost",
    [
        ("stops.csv", "travel.csv", {"start": "07:00"}, "0314562", 8496),
        ("stops.csv", "travel.csv", {"start": 25200}, "0123456", 11457.03),
        ("stops.csv", "travel.csv", {"start": "08:30"}, "0263145", 7205.3),
        ("stops.csv", BANDS, {"start": "07:00"}, "0314562", 8496),
        ("stops.csv", {"9h15": "calm.csv", 27000: "peak.csv"}, {"start": "07:00"}, "0314562", 8496),
        ("stops.csv", "travel.csv", {"start": "07:00", "end": None}, "0314526", 7880),
        ("stops.csv", "travel.csv", {"start": "07:00", "end": "clinic"}, "0314562", 7940),
        ("stops-windows.csv", "travel.csv", {"start": "07:00"}, "0413265", 8940),
        ("stops-too-tight.csv", "travel.csv", {"start": "07:00"}, "0425631", 9943),
        ("stops.csv", "calm.csv", {"start": "23:00", "traffic": "traffic.csv"}, "0263145", 7350),
        ("stops.csv", "osrm.json", {}, "0623145", 7133.5),
    ],
)
def test_the_cases_cost_what_brute_force_found(stops, travel, options, order, cost):
    assert read_day(stops, travel, **options).cost(list(map(int, order))) == pytest.approx(cost, abs=0.5)


def test_a_square_table_alone_needs_no_unit(save):
    path = save(",a,b,c\na,0,0.4,0.4\nb,0.4,0,0.4\nc,0.4,0.4,0\n")
    day = read_day(path)
    assert (day.names, day.unit, day.cost([0, 1, 2])) == (("a", "b", "c"), "", pytest.approx(1.2))
    assert read_day(path, unit="min").cost([0, 1, 2]) == pytest.approx(72)
    with pytest.raises(InputError, match="file.csv: row 2: .*`unit`"):
        read_day(path, start="08:00")


def test_replanning_keeps_the_rows_of_a_positional_matrix():
    day = read_day("stops.csv", "osrm.json", depot="School", skip=["Depot", "Clinic", "School"], end="Depot")
    assert (day.rows, day.end, day.names[:2]) == ((5, 0, 1, 3, 4, 6), 1, ("School", "Depot"))
    assert (day.times[0, 2, 0], day.times[3, 5, 0]) == (778.0, math.inf)
    assert day.service.tolist() == [0, 0, 300, 300, 900, 600]
    assert day.coordinates[0].tolist() == [45.7305, 4.8301]


def test_precedences_that_are_met_are_dropped(save):
    path = save("name,lat,lon,after\nd,0,0,\na,0,1,d\nb,0,2,a\nc,0,3,a; b\n")
    assert list(read_day(path, speed=50, skip=["a"]).precedences) == [(1, 2)]
    with pytest.raises(InputError, match="row 4: the day begins at 'b', which must follow 'a'"):
        read_day(path, speed=50, depot="b")


def test_coordinates_alone_give_an_estimate(save):
    day = read_day(save("name,lat,lon\npole,90,0\nequator,0,1\n"), speed=100)
    assert day.times[0, 1, 0] == pytest.approx(10_007.5 / 100 * 3600, rel=1e-4)
    assert day.geographic and "estimate" in day.notes[0] and "100 km/h" in day.notes[0]


@pytest.mark.parametrize(
    "travel, options, cause",
    [
        ("travel.csv", {}, "`start`"),
        ("calm.csv", {"traffic": "traffic.csv"}, "`start`"),
        ("travel.csv", {"start": "soon"}, "`start`: 'soon'"),
        ("travel.csv", {"start": math.nan}, "`start`"),
        (None, {}, "`speed`"),
        (None, {"speed": 0}, "`speed`"),
        ("calm.csv", {"speed": 30}, "`speed`"),
        ("calm.csv", {"depot": "Scool"}, "`depot`: .*did you mean 'School'"),
        ("calm.csv", {"end": 3}, "`end`"),
        ("calm.csv", {"skip": "Depot"}, "`skip`: .*`depot`"),
        ("calm.csv", {"encoding": "hex"}, "`encoding`"),
        ("calm.csv", {"sheet": "Monday"}, "`sheet`"),
        ("travel.csv", {"traffic": "traffic.csv", "start": 0}, "traffic.csv: .*single matrix"),
        (["peak.csv", "calm.csv"], {}, "peak.csv: say when"),
        (["7:30=peak.csv", "07:30=calm.csv"], {}, "calm.csv: another file .* 07:30"),
        ("07:30=travel.csv", {}, "its own times"),
        ("osrm-island.json", {}, "School"),
        ("absent.csv", {}, "absent.csv: No such file"),
    ],
)
def test_what_is_missing_or_wrong_is_asked_for(travel, options, cause):
    with pytest.raises(InputError, match=cause):
        read_day("stops.csv", travel, **options)
