"""A table of vehicles, and a list of them in its words."""

import csv
import io
import math
import tracemalloc

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from deap_tsp import TDTSP, InputError, Vehicle, read_day, read_order, write_plan
from deap_tsp.formats.day.headers.known import VEHICLES
from deap_tsp.problems.base import fingerprint_of, rules_of
from deap_tsp.roads.router import Router

HOUR, INF = 3600, math.inf
STOPS = """name,lat,lon,service_min,deliver kg
Depot,45.70,4.80,5,
Home,45.71,4.83,,
Alder,45.73,4.81,10,3
Birch,45.72,4.86,10,4
Cedar,45.75,4.84,10,5
"""


@pytest.fixture
def fleet(heard, save):
    """The day with this table of vehicles, and the warnings."""

    def fleet(vans, stops=STOPS, start=None, **options):
        vehicles = save(vans, "vans.csv") if isinstance(vans, str | bytes) else vans
        return heard(stops, start=start, vehicles=vehicles, **options)

    return fleet


def test_every_column(fleet):
    day, warned = fleet(
        "name,count,start,end,shift,capacity,break,reload\n"
        "Red,2,,,07:00-15:30,12,11:00..12:00=30min,10min\nBlue,,home,open,22:00-06:00,,,\n"
    )
    red = (1, 0, 0, (7 * HOUR, 15.5 * HOUR), 12, ((11 * HOUR, 12 * HOUR, 1800),), 600, 0)
    blue = Vehicle("Blue", 1, 1, "open", (22 * HOUR, 30 * HOUR), depot=1)
    assert (day.vehicles, warned) == ((Vehicle("Red 1", *red), Vehicle("Red 2", *red), blue), "")
    assert list(rules_of(day).deliver) == [0, 0, 3, 4, 5] and day.start == 7 * HOUR


@pytest.mark.parametrize(
    "vans",
    [
        "name,start,depot,shift,break,skills,max_stops,max_hours,max_km,fixed_cost,cost_per_hour,cost_per_km,"
        "speed_factor\nRed,Home,Depot,7-15,9..10=5min;12..13=30min,keys;lift,20,7.5,160.9344,80,30,0.5,0.8",
        "name,start,depot,shift,break,skills,max_stops,max_hours,max_km,fixed_cost,cost_per_hour,cost_per_km,"
        "speed_factor\n,,,,,,,min,mi,,h,km,\n"
        "Red,Home,Depot,7-15,9..10=5min;12..13=30min,keys;lift,20,450,100,80,30,0.5,0.8",
        "Van;Start;Depot;Shift;Break 1;Break 2;Skills;Max. stops;Max duration (min);Max miles;"
        "Fixed cost (EUR);Cost per hour (€);Cost/mile;Speed factor\n"
        "Red;home;DEPOT;7-15;12:00-13:00=30min;9:00-10:00=5min;keys, lift;"
        "20;450;100;80,00 €;€30;0,804672;80 %",
        [
            Vehicle(
                *("Red", 1, "Home", None, "7-15", None, ["9..10=5min", (12 * HOUR, 13 * HOUR, 1800)], None),
                *("Depot", "keys; lift", 20, "7:30", "100 mi", 80, "30", 0.5, 0.8),
            )
        ],
    ],
)
def test_the_further_columns(fleet, vans):
    day, warned = fleet(vans, stops=STOPS.replace("4.80,5,", "4.80,,"))
    (red,) = day.vehicles
    assert (day.names[red.start], day.names[red.depot], red.skills) == ("Home", "Depot", ("keys", "lift"))
    assert (red.break_, warned) == (((9 * HOUR, 10 * HOUR, 300), (12 * HOUR, 13 * HOUR, 1800)), "")
    limits = red.max_stops, red.max_hours, red.max_km, red.speed_factor
    assert limits == pytest.approx((20, 7.5, 160.9344, 0.8))
    assert (red.fixed_cost, red.cost_per_hour, red.cost_per_km) == pytest.approx((80, 30, 0.5))
    assert list(day.deliver) == [0, 0, 3, 4, 5]  # which it must fetch, even without a capacity


@pytest.mark.parametrize(
    ("column", "words"),
    [("max_km", "row 2: max_km needs distances"), ("max_hours", "no unit"), ("cost_per_hour", "no unit")],
)
def test_a_limit_or_a_cost_needs_its_unit(fleet, column, words):
    with pytest.raises(InputError, match=words):
        fleet(f"name,{column}\nA,5", stops="name\nA\nB", travel=",A,B\nA,0,5\nB,5,0")


def test_a_list_in_the_tables_words_is_the_same_day(fleet):
    table = (
        "name,start,end,shift,capacity,break,reload\nRed,Home,Depot,07:00-15:30,12,11:00..12:00=30min,10min"
    )
    words = Vehicle("Red", 1, "Home", "Depot", "07:00-15:30", "12", "11:00..12:00=30min", "10min")
    numbers = Vehicle("Red", 1, 1, 0, (7 * HOUR, 15.5 * HOUR), 12, (11 * HOUR, 12 * HOUR, 1800), 600)
    assert len({fingerprint_of(fleet(each)[0]) for each in (table, [words], [numbers])}) == 1


def test_an_option_gives_the_value_of_an_empty_cell(fleet):
    options = {"until": "16:00", "capacity": 9, "break_": "12:00..13:00=20min", "reload": "5min"}
    vans = "name,start,end,shift,capacity,break,reload\nA,,,,,,\nB,Depot,Depot,09:00,no limit,none,no\n"
    day, warned = fleet(vans, start="08:00", depot="Home", end="Depot", **options)
    usual = Vehicle("A", 1, 0, 1, (8 * HOUR, 16 * HOUR), 9, ((12 * HOUR, 13 * HOUR, 1200),), 300, 0)
    assert day.names[:2] == ("Home", "Depot") and not warned
    assert day.vehicles == (usual, Vehicle("B", 1, 1, 1, (9 * HOUR, 16 * HOUR), INF, depot=1))


def test_an_end_in_the_first_row_is_not_the_vehicles_own_start(fleet):
    day, _ = fleet("name,start\nA,\nB,Home", end="Depot")
    assert [(each.start, each.end) for each in day.vehicles] == [(0, 0), (1, 0)]


def test_the_first_row_is_a_stop_if_no_vehicle_has_it(fleet):
    day, warned = fleet("name,start,capacity\nA,Home,20", stops=STOPS.replace("4.80,5,", "4.80,5,2"))
    assert (day.rows, list(rules_of(day).deliver)) == ((1, 0, 2, 3, 4), [0, 2, 3, 4, 5])
    assert "no vehicle starts or ends at 'Depot' (row 2), so it is a stop" in warned


@pytest.mark.parametrize(
    "vans",
    [
        "Van;Starts at;Working hours;Payload (kg);Reload (min)\nRed;Home;7-15;12,5;10\n",
        "Vans\n\nFahrzeug\tStartort\tSchicht\tKapazität\tNachladen\nRed\tHome\t7 bis 15 Uhr\t12.5\t10 min",
        "name,from,start,end,capacity,reload\nRed,Home,7:00 AM,3:00 PM,12.5,0:10:00\nTotal,,,,12.5,\n",
        "name,start,shift start,shift end,capacity,reload\n,,,,kg,min\nRed,Home,7,15,12.5,10\nX,,closed",
        "name,start,shift,capacity,reload\n,-,,-,\nRed,Home,07:00-15:00,12.5,10min\n\nAsk Jo for keys\n",
        "name,start,shift,capacité,reload\nRed,Home,7h-15h,12.5,10min".encode("cp1252"),
    ],
)
def test_tables_as_people_write_them(fleet, vans):
    assert fleet(vans)[0].vehicles == (Vehicle("Red", 1, 0, 0, (7 * HOUR, 15 * HOUR), 12.5, None, 600, 0),)


def test_the_vehicles_sheet_of_the_stops_workbook_is_found(save, workbook):
    stops = [row.split(",") for row in STOPS.splitlines()]
    book = save(workbook(Stops=stops, Vans=[["vehicle", "capacity"], ["Red", 8], [7, 9]]), "day.xlsx")
    day = read_day(book, speed=30, vehicles=book)
    assert [(each.name, each.capacity) for each in day.vehicles] == [("Red", 8), ("7", 9)]


def test_shifts_are_placed_on_the_day_of_the_start(fleet):
    night, _ = fleet("shift\n22:00-06:00\n02:00-10:00", start="22:00")
    assert [each.shift for each in night.vehicles] == [(22 * HOUR, 30 * HOUR), (26 * HOUR, 34 * HOUR)]
    tuesday, warned = fleet("name,shift\nA,Mo-Fr 08:00-12:00\nB,Sa 08:00-12:00", start="2027-03-02 08:00")
    assert [each.name for each in tuesday.vehicles] == ["A"] and "left out: 'B' (row 3)" in warned


def test_a_window_that_only_the_night_shift_can_keep_is_tonights(fleet):
    stops = "name,lat,lon,window\nDepot,45.7,4.8,\nAlder,45.71,4.8,02:00-03:00"
    day, warned = fleet("shift\n06:00-14:00\n22:00-06:00", stops=stops)
    assert (day.windows, warned) == ({1: ((26 * HOUR, 27 * HOUR),)}, "")


@pytest.mark.parametrize(
    ("vans", "words"),
    [
        ("name,start\nA,Depot\nB,Hom", "row 3, start: no stop is named 'Hom'; did you mean 'Home'?"),
        ("name,shift\nA,07:00-15:00\nB,early", "row 3, shift: 'early' is not a shift"),
        ("name,shift\nA,07:00-11:00; 14:00-18:00", "row 2, shift: '07:00-11:00; 14:00-18:00' is several"),
        ("name,shift\nA,07:00-15:00\nB,", "row 3: nothing says when this vehicle leaves"),
        ("name,capacity\nA,big", "row 2, column 'capacity': 'big' is not a number"),
        ("name,capacity\nA,-1", "row 2, column 'capacity': "),
        ("name,count\nA,1.5", "row 2, column 'count': '1.5' is not a count"),
        ("name,count\nA,600\nB,401", "row 3: more vehicles than the limit of 1,000"),
        ("name,count\nA,0", "no vehicle works today"),
        ("name,reload\nA,10", "row 2, reload: '10' has no unit"),
        ("name,shift,break\nA,7-15,30min", "row 2, break: '30min' is not a break"),
        ("name,shift,break\nA,7-15,9..10=5min;lunch", "row 2, break: 'lunch' is not a break"),
        ("name,capacity\nVan,9\nvan,8", "row 3: 'van' is already the name in row 2"),
        ("capacity,capacity pallets\n9,2", "'capacity' and 'capacity pallets' need a kind of load each"),
        ("capacity kg,payload (KG)\n9,2", "'capacity kg' and 'payload (KG)' need a kind of load each"),
        ("name,capacity kg\nA,2 t", "row 2, column 'capacity kg': '2 t' is not in 'kg'"),
        ("Red,Blue\n1,2", "expected a table of vehicles"),
        ("name,shift\n", "there are no vehicles below the header"),
        ("name,depot\nA,Hom", "row 2, depot: no stop is named 'Hom'; did you mean 'Home'?"),
        ("name,max_stops\nA,2.5", "row 2, column 'max_stops': '2.5' is not a whole number"),
        ("name,max_hours\nA,long", "row 2, column 'max_hours': 'long' is not a duration"),
        ("name,max distance\nA,90", "row 2, column 'max distance': the distance '90' has no unit"),
        ("name,fixed_cost\nA,-5", "row 2, column 'fixed_cost': '-5' is not a number of 0 or more"),
        ("name,speed_factor\nA,80", "row 2, column 'speed_factor': '80' is no factor"),
        ("name,speed_factor\nA,0", "row 2, column 'speed_factor': '0' is no factor"),
        ("name,speed\nA,25", "row 1: a plan cannot keep to 'speed': delete it, or give 'speed_factor'"),
        ("name,cost per stop\nA,2", "row 1: a plan cannot keep to 'cost per stop'"),
        ("name,profile\nA,lorry", "row 2: 'lorry' is not a profile; give car, bicycle or foot"),
        ("name,profile\nA,\nB,bicycle", "row 3: the profile 'bicycle' is for real roads; give `roads`"),
    ],
)
def test_a_bad_table_gets_one_error(fleet, tmp_path, vans, words):
    with pytest.raises(InputError) as refusal:
        fleet(vans)
    assert str(refusal.value).startswith(f"{tmp_path / 'vans.csv'}: ") and words in str(refusal.value)


@pytest.mark.parametrize("vehicles", [0, 1001, True, 2.0, [], ["Red"], [Vehicle(count=0)], [Vehicle(end=5)]])
def test_what_is_no_fleet(fleet, vehicles):
    with pytest.raises(InputError, match="vehicles"):
        fleet(vehicles)


@pytest.mark.parametrize(
    ("vans", "options", "words"),
    [
        ("name,phone,capasity\nA,1,2", {}, "columns 'phone' and 'capasity' (is it 'capacity'?) are not used"),
        ("name,end\nA,Alder", {}, "'Alder' (row 4) is only where a vehicle ends, so its service time is not"),
        ("end,capacity\nAlder,20", {}, "row 4 is where a vehicle starts or ends, so its '3' under"),
        ("name,capacity\nA,20", {"capacity": 9}, "`capacity` is not used, since every vehicle has its own"),
        ("name,shift\nA,9-17", {"start": "08:00"}, "`start` is not used"),
        ("name,shift\nA,8h", {}, "row 2: the shift '8h' is read as when it leaves, not as a length"),
        ("name,start\nA,Depot", {"depot": "Home"}, "`depot` is not used"),
        ("name,capacity\nA,20", {"stops": STOPS.replace("deliver kg", "x1")}, "the capacities are not used"),
        ("name,depot,capacity\nA,Alder,20", {}, "every vehicle starts at 'Depot' (row 2), and drives to its"),
        ("start,depot\nHome,Depot", {}, "'Depot' (row 2) is only where a vehicle loads, so its service"),
        ("start,depot\nDepot,Home", {"stops": STOPS.replace("deliver kg", "x1")}, "nothing is loaded"),
        ("capacity kg,capacity l\n9,2", {}, "no column has loads in 'l', so that capacity is not used"),
    ],
)
def test_nothing_is_ignored_in_silence(fleet, vans, options, words):
    assert words in fleet(vans, **options)[1]


def test_a_load_must_fit_the_largest_vehicle(fleet):
    assert fleet("capacity\n2\n5")[0].size == 5
    with pytest.raises(InputError, match="row 6, column 'deliver kg': '5' is above the capacity of 4"):
        fleet("capacity\n2\n4")


def clock(minutes):
    return f"{minutes // 60 % 24:02}:{minutes % 60:02}"


NAMES = st.text("ab=+-,;\"'é7 ", min_size=1, max_size=5).map(lambda name: f"{' '.join(name.split())}x")
VANS = st.tuples(
    NAMES, st.sampled_from(["Depot", "Home"]), st.integers(0, 1439), st.integers(30, 700), st.integers(5, 99)
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    path = tmp_path_factory.mktemp("fleets")
    (path / "stops.csv").write_text(STOPS)
    return path


@settings(max_examples=30)
@pytest.mark.filterwarnings("ignore::deap_tsp.InputWarning")
@given(st.lists(VANS, min_size=1, max_size=4, unique_by=lambda van: van[0].lstrip("'")), st.data())
def test_any_table_is_read_as_written_and_its_plans_come_back(folder, vans, data):
    rows = [
        [name, start, f"{clock(at)}-{clock(at + length)}", most] for name, start, at, length, most in vans
    ]
    columns, text = data.draw(st.permutations(range(4))), io.StringIO()
    writer = csv.writer(text, delimiter=data.draw(st.sampled_from(",;\t")))
    writer.writerows(
        [row[each] for each in columns] for row in [["name", "start", "shift", "capacity"], *rows]
    )
    (folder / "vans.csv").write_text(text.getvalue(), "utf-8", newline="")
    day = read_day(folder / "stops.csv", speed=30, vehicles=folder / "vans.csv")
    read = [(each.name, day.names[each.start], *each.shift, each.capacity) for each in day.vehicles]
    assert read == [
        (name, start, 60 * at, 60 * (at + length), most) for name, start, at, length, most in vans
    ]

    routes = [[each.start] for each in day.vehicles]
    for stop in data.draw(st.permutations(sorted(set(range(5)).difference(*routes)))):
        data.draw(st.sampled_from(routes)).append(stop)
    path = folder / f"plan.{data.draw(st.sampled_from(['csv', 'xlsx', 'json', 'geojson', 'gpx']))}"
    write_plan(path, day, routes)
    assert read_order(path, day) == routes


@settings(max_examples=60)
@pytest.mark.filterwarnings("ignore::deap_tsp.InputWarning")
@given(
    st.lists(st.sampled_from([*VEHICLES, "until", "capacity kg", "capacity l", "break2"]), max_size=5),
    st.lists(
        st.lists(
            st.sampled_from(
                "|0|2|-1|1e99|Home|open|none|7-15|9:00|25:00|-9:00|9..10=5min|5min|Mo 9-17".split("|")
            ),
            max_size=5,
        ),
        max_size=3,
    ),
)
def test_any_cells_give_a_day_or_one_line(folder, header, rows):
    (folder / "odd.csv").write_text("\n".join(map(",".join, [header, *rows])))
    try:
        read_day(folder / "stops.csv", speed=30, vehicles=folder / "odd.csv")
    except InputError as error:
        assert "\n" not in str(error) and ".csv: " in str(error)


class Timed(Router):
    """A server whose trips take a second more for each hour of the day."""

    engine, knows_time_of_day = "a stand-in", True

    def snap(self, points):
        return points

    def table(self, points, departure):
        return np.full((2, len(points), len(points)), 60.0 + departure.hour)

    def legs(self, points, departure):
        raise NotImplementedError


@pytest.mark.parametrize(
    ("options", "hours"),
    [
        ({"start": "08:00", "until": "23:00"}, range(8, 20)),
        ({"vehicles": [Vehicle(shift="06:30-12:00"), Vehicle(shift="14:00-22:30")]}, range(6, 23)),
        ({"start": "07:00", "flexible_start": True, "latest_start": "09:00"}, range(7, 21)),
        ({"start": "07:00", "flexible_start": True}, range(24)),
    ],
)
@pytest.mark.filterwarnings("ignore:.*only carried along")
def test_a_servers_bands_cover_every_shift(save, monkeypatch, options, hours):
    monkeypatch.setattr("deap_tsp.roads.opening.open_router", lambda *given: Timed("", "roads", "car"))
    assert list(read_day(save(STOPS), roads="roads", **options).begins) == [HOUR * hour for hour in hours]


class Paced(Timed):
    """A server on which each trip takes a minute by car, three by bicycle and nine on foot."""

    knows_time_of_day = False

    def table(self, points, departure):
        seconds = {"car": 60.0, "bicycle": 180.0, "foot": 540.0}[self.profile]
        return np.full((2, len(points), len(points)), seconds) * (1 - np.eye(len(points)))


@pytest.mark.parametrize(
    ("cells", "usual", "asked", "driving"),
    [
        (("", "Bicycle"), None, ["car", "bicycle"], [120, 360]),
        (("", "car"), "foot", ["foot", "car"], [1080, 120]),
        (("foot", "bicycle"), None, ["foot", "bicycle"], [1080, 360]),
        (("bicycle", "bicycle"), None, ["bicycle"], [360, 360]),
    ],
)
def test_the_roads_are_asked_once_for_each_profile_in_use(save, monkeypatch, cells, usual, asked, driving):
    opened = []
    monkeypatch.setattr(
        "deap_tsp.roads.opening.open_router",
        lambda _, profile: opened.append(profile) or Paced("", "", profile),
    )
    stops = save("name,lat,lon\nDepot,45.70,4.8\nAlder,45.71,4.8\nBirch,45.72,4.8")
    vans = save("name,profile\nA,{}\nB,{}".format(*cells), "vans.csv")
    day = read_day(stops, roads="roads", profile=usual, vehicles=vans)
    assert [route.driving for route in day.schedule([[0, 1], [0, 2]]).routes] == driving and opened == asked


def test_factors_stay_factors(save):
    size, factors = 150, [1 + band % 7 / 10 for band in range(96)]
    stops = save("name,lat,lon\n" + "".join(f"s{n},45.{n:03},4.{n * 7 % 150:03}\n" for n in range(size)))
    bands = "".join(f"{clock(15 * band)},{factor}\n" for band, factor in enumerate(factors))
    traffic, plain = save(f"time,factor\n{bands}", "traffic.csv"), read_day(stops, speed=30)
    tracemalloc.start()
    day = read_day(stops, speed=30, traffic=traffic, start="08:00")
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 8 * size * size * len(factors) / 4
    multiplied = TDTSP.from_bands(plain.times * factors, 900 * np.arange(96), start=8 * HOUR)
    assert fingerprint_of(day) == fingerprint_of(multiplied)
