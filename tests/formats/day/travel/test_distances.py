import json
import math

import pytest

from deap_tsp import InputError, InputWarning, read_day

STOPS = "name,lat,lon,service_s\nDepot,45,4,0\nCafé,46,4,1\nClinic,47,4,1\n"
SECONDS = [[0, 60, 120], [180, 0, None], [240, 1500, 0]]
LENGTHS = [[0, 1, 2], [3, 0, None], [4, 16.1, 0]]
TRIPS = [(0, 1), (0, 2), (1, 0), (2, 0), (2, 1)]
MILE = 1609.344
TIMES = "min,Depot,Café,Clinic\nDepot,0,1,2\nCafé,3,0,\nClinic,4,25,0\n"
KM = "km,Clinic,Depot,Café\nDepot,2,0,1\nCafé,,3,-\nClinic,0,4,16.1\n"
LONG = (
    "from,to,minutes,km\nDepot,Café,1,1\nDepot,Clinic,2,2\nCafé,Depot,3,3\n"
    "Café,Clinic,,\nClinic,Depot,4,4\nClinic,Café,25,16.1\n"
)
ONLY_KM = "".join(f"{a},{b},{km}\n" for a, b, _, km in (row.split(",") for row in LONG.split()))
ENTRIES = [
    [{"time": time, "distance": length} for time, length in zip(*rows, strict=True)]
    for rows in zip(SECONDS, LENGTHS, strict=True)
]
BOTH = {"durations": SECONDS, "distances": LENGTHS}


@pytest.fixture
def read(save):
    def saved(content, name):
        return save(json.dumps(content) if isinstance(content, dict) else content, name)

    def read(*travel, distances=None, **options):
        files = [saved(content, f"travel{count or ''}") for count, content in enumerate(travel)]
        return read_day(save(STOPS), files, distances=distances and saved(distances, "lengths"), **options)

    return read


def assert_measured(day, metres_per_unit=1000):
    expected = [LENGTHS[a][b] * metres_per_unit for a, b in TRIPS]
    assert [day.distances[a, b, 0] for a, b in TRIPS] == pytest.approx(expected)


@pytest.mark.parametrize(
    ("header", "metres_per_unit"),
    [
        *((text, 1000) for text in ("km", "KM", "distance_km", "Distance (km)", "DIST_KM", "drive_km")),
        *((text, 1000) for text in ("Total_Kilometers", "Entfernung in km", "km distance")),
        *((text, 1) for text in ("metres", "meters", "distance_m", "distanceMeters", "Length [m]")),
        *((text, MILE) for text in ("miles", "mi", "distance_mi", "Driving distance (miles)")),
    ],
)
def test_a_column_of_a_long_table(read, header, metres_per_unit):
    day = read(LONG.replace("km", header))
    assert_measured(day, metres_per_unit)
    assert day.times[2, 1, 0] == 1500


@pytest.mark.parametrize("header", ["km/h", "speed_kmh", "cost per km", "travel_mode"])
def test_other_columns_are_no_distances(read, header):
    assert read(LONG.replace("km", header)).distances is None


def test_m_alone_is_still_minutes(read):
    assert read(ONLY_KM.replace("km", "m")).times[0, 2, 0] == 120
    departing = ONLY_KM.replace("\n", ",07:00\n").replace("km,07:00", "m,time")
    assert read(departing).times[0, 2, 0] == 120
    with pytest.warns(InputWarning, match="has no unit"):
        assert read(LONG.replace("minutes,km", "seconds,m")).times[2, 1, 0] == 25


def test_cells_may_name_their_unit(read):
    table = "from;to;min;distance\nDepot;Café;1;1,5 km\nCafé;Depot;1;900m\n"
    assert read(table, skip=["Clinic"]).distances[:, :, 0].tolist() == [[0, 1500], [900, 0]]


@pytest.mark.parametrize(
    ("answer", "metres_per_unit"),
    [
        ({"code": "Ok", **BOTH}, 1),
        ({**BOTH, "metadata": {"query": {"profile": "driving-car"}}}, 1),
        ({**BOTH, "metadata": {"query": {"units": "km"}}}, 1000),
        ({**BOTH, "metadata": {"query": {"units": "mi"}}}, MILE),
        ({"sources_to_targets": ENTRIES, "units": "kilometers"}, 1000),
        ({"sources_to_targets": sum(ENTRIES, []), "units": "miles"}, MILE),
        ({"sources_to_targets": BOTH, "units": "miles"}, MILE),
        ({"sources_to_targets": BOTH}, 1000),
    ],
)
def test_a_routers_answer(read, answer, metres_per_unit):
    assert_measured(read(answer), metres_per_unit)
    assert_measured(read(TIMES, distances=answer), metres_per_unit)


@pytest.mark.parametrize(
    ("table", "metres_per_unit"),
    [
        (KM, 1000),
        (KM.replace("km", "from/to (miles)"), MILE),
        (KM.replace("km", "distance_m"), 1),
        (KM.replace("km", "distanceMeters"), 1),
        (KM.replace(",", ";").replace(".", ","), 1000),
        (ONLY_KM, 1000),
    ],
)
def test_a_second_table(read, table, metres_per_unit):
    for day in (read(TIMES, distances=table), read(TIMES, table), read(table, TIMES)):
        assert_measured(day, metres_per_unit)
        assert day.times[:, :, 0].tolist() == [[0, 60, 120], [180, 0, math.inf], [240, 1500, 0]]


def test_one_workbook_may_hold_times_and_distances(save, workbook):
    sheets = {"Stops": STOPS, "Times": TIMES, "Km": KM}
    path = save(workbook(**{k: [r.split(",") for r in v.split()] for k, v in sheets.items()}), "day.xlsx")
    assert_measured(read_day(path, f"{path}#Times", distances=path))


def test_a_table_of_distances_alone(save):
    day = read_day(save(KM), objective="distance")
    assert (day.unit, day.schedule([0, 2, 1]).distance) == ("", 2000 + 16100 + 3000)


def test_a_second_table_replaces_those_of_the_times_and_says_so(read):
    with pytest.warns(InputWarning, match="travel: its distances are not used, since .*lengths gives"):
        assert_measured(read(LONG, distances=KM.replace("km", "miles")), MILE)


def test_speed_takes_the_metres_that_its_times_come_from(read):
    day = read(speed=36)
    # A degree of latitude is 111.2 km, and 36 km/h is 10 m/s.
    assert day.distances[0, 1, 0] == pytest.approx(111_195, abs=1)
    assert day.distances == pytest.approx(10 * day.times)
    by_road = read(distances=KM, speed=36)
    assert_measured(by_road)
    assert by_road.times[1].ravel().tolist() == pytest.approx([300, 0, math.inf])


def test_distances_follow_the_stops_and_ignore_traffic_factors(read, save):
    traffic = save("07:00,2\n09:00,1\n", "traffic")
    for day in (
        read(LONG, depot="Clinic", skip=["Café"], traffic=traffic, start="08:00"),
        read(TIMES, distances=KM, depot="Clinic", skip=["Café"], traffic=traffic, start="08:00"),
    ):
        assert day.distances.tolist() == [[[0], [4000]], [[2000], [0]]]


def test_distances_may_differ_by_band(read, save):
    banded = "from,to,depart,min,km\nDepot,Café,9:00,5,2\nCafé,Depot,9:00,5,3\n"
    banded += "Depot,Café,7:00,9,20\nCafé,Depot,7:00,9,30\n"
    files = {
        clock: save(f"from,to,min,km\nDepot,Café,{minutes},{out}\nCafé,Depot,{minutes},{back}\n", name)
        for name, clock, minutes, out, back in (("calm", "9:00", 5, 2, 3), ("peak", "7:00", 9, 20, 30))
    }
    options = {"skip": ["Clinic"], "start": "08:55"}
    apart = read(banded.replace("km", "toll"), distances=banded, **options)
    for day in (read(banded, **options), read_day(save(STOPS), files, **options), apart):
        assert [visit.distance for visit in day.schedule([0, 1]).visits] == [0, 20_000, 3000]
    with pytest.raises(InputError, match="lengths: its times of departure"):
        read(TIMES, distances=banded, **options)


def test_a_band_without_distances(save):
    files = {"7:00": save(LONG, "peak"), "9:00": save(TIMES.replace("25", "20"), "calm")}
    with pytest.warns(InputWarning, match="calm: this band has no distances"):
        assert read_day(save(STOPS), files, start=0).distances is None


def test_gaps_count_only_on_todays_roads(read):
    assert_measured(read(LONG.replace("Clinic,,", "Clinic,,no route")))
    assert read(LONG.replace("16.1", "?"), skip=["Café"]).distances[1, 0, 0] == 4000


@pytest.mark.parametrize(
    ("travel", "distances", "cause"),
    [
        (LONG.replace("16.1", ""), None, "travel: the trip from 'Clinic' to 'Café' has no distance"),
        (LONG.replace("km", "distance"), None, "travel: row 2: the distance '1' has no unit"),
        (LONG.replace("16.1", "far"), None, "travel: row 7: 'far' is not a distance"),
        (LONG.replace("16.1", "-3"), None, "travel: row 7: '-3' is negative"),
        (LONG.replace("16.1", "1e300"), None, "travel: row 7: .*above the limit"),
        (LONG + "Depot,Café,1,7\n", None, "travel: row 8: .* has another distance in row 2"),
        (LONG.replace("\n", ",1\n").replace("km,1", "km,mi"), None, "travel: row 1: columns 'km' and 'mi'"),
        ({**BOTH, "distances": [[0, None, 1]] * 3}, None, "travel: the trip from 'Depot' to 'Café'"),
        ({**BOTH, "distances": [[0, -200, 1]] * 3}, None, r"travel: distances\[0\]\[1\] is -200"),
        ({**BOTH, "distances": [[0]]}, None, "travel: .*3 rows of durations, but 1 of distances"),
        ({**BOTH, "distances": "none"}, None, "travel: distances must be a list"),
        ({**BOTH, "units": "leagues"}, None, "travel: .*'leagues'"),
        (TIMES, KM.replace("16.1", ""), "lengths: the trip from 'Clinic' to 'Café' has no distance"),
    ],
    ids=lambda value: str(value)[-25:],
)
def test_doubtful_distances_are_refused_only_where_they_are_needed(read, travel, distances, cause):
    with pytest.warns(InputWarning, match=f"{cause}.*the plan will have no distances") as caught:
        day = read(travel, distances=distances)
    assert (len(caught), day.distances, day.times[2, 1, 0]) == (1, None, 1500)
    with pytest.raises(InputError, match=f"{cause}.*objective='distance' needs"):
        read(travel, distances=distances, objective="distance")


@pytest.mark.parametrize(
    ("table", "cause"),
    [
        (KM.replace("km", "distance"), "row 2: column 'Clinic': the distance '2' has no unit"),
        (KM.replace("km", ""), "row 2: .*has no unit"),
        (TIMES, r"the table holds travel times \('min'\)"),
        (KM.replace("Clinic", "Zoo"), "there are no distances for 'Clinic'"),
        (KM.replace("16.1", "far"), "row 4: column 'Café': 'far' is not a distance"),
        (LONG.replace("km", "toll"), "row 1: no column holds the distance"),
        (ONLY_KM.replace("Café,Clinic,\n", ""), "no row gives .* with an empty distance"),
        ({"durations": SECONDS}, "the response has no distances"),
        (STOPS, "expected a square table"),
    ],
    ids=lambda value: str(value)[-25:],
)
def test_faults_in_a_table_of_distances(read, table, cause):
    with pytest.raises(InputError, match=f"lengths: {cause}"):
        read(TIMES, distances=table)


def test_files_that_do_not_go_together(read):
    for travel, options, cause in [
        ([TIMES, KM], {"distances": KM}, "both hold distances"),
        ([KM, KM], {}, "none holds travel times"),
        ([TIMES, KM, TIMES], {}, "travel: say when its times apply"),
        ([KM], {}, "give it as `distances`"),
        ([], {"distances": KM}, "there are no travel times"),
        ([TIMES], {"objective": "distance"}, "none are known; they come from"),
        ([TIMES], {"objective": "fuel"}, "`objective`: unknown objective 'fuel'"),
    ]:
        with pytest.raises(InputError, match=cause):
            read(*travel, **options)
