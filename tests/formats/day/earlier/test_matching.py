"""Stops and vehicles are known by their names, whatever has become of the rows."""

import pytest

from deap_tsp import InputError, planned_tour, read_day, write_plan
from tests.straight_road import GORSE, HEADER, STOPS, VANS, calls, without

WITH_TIMES = ["csv", "xlsx", "json", "geojson"]
PLACE = "name,lat,lon,service_min,window,note\nDepot,45.70,4.8,,,\nSchool,45.72,4.8,5,,\n"
MORNING, NOON = "Clinic,45.71,4.8,5,08:00-09:00,samples\n", "Clinic,45.71,4.8,5,11:00-12:00,results\n"


@pytest.mark.parametrize("extension", WITH_TIMES)
def test_rows_that_were_sorted_added_and_removed(road, extension):
    _, depot, *rows = without(STOPS + GORSE.replace("3,,,", ",3,,"), "Alder", "Cedar").splitlines(
        keepends=True
    )
    day = road.day("".join([HEADER, depot, *rows[::-1]]), plan=road.morning(extension), now="08:28")
    assert calls(day, planned_tour(day)) == {
        "Red": ["Birch 08:30", "Damson 08:50", "Depot 09:35"],
        "Blue": ["Fir 08:30", "Gorse 08:40", "Depot 09:15"],
    }


def clinic_day(folder, rows, **options):
    (folder / "stops.csv").write_text(PLACE + rows)
    return read_day(folder / "stops.csv", speed=20, start="08:00", **options)


def clinic_plan(folder, extension, rows=MORNING + NOON):
    write_plan(path := folder / f"plan.{extension}", clinic_day(folder, rows), [0, 2, 1, 3])
    return path


def notes_ahead(day):
    route = day.schedule(planned_tour(day))
    return [day.columns["note"][visit.stop] for visit in route.visits[1:] if day.columns["note"][visit.stop]]


@pytest.mark.filterwarnings("ignore::deap_tsp.InputWarning")
@pytest.mark.parametrize("extension", WITH_TIMES)
@pytest.mark.parametrize(
    "rows", [MORNING + NOON, NOON + MORNING, NOON], ids=["as it was", "sorted", "removed"]
)
def test_two_visits_of_one_name(tmp_path, extension, rows):
    day = clinic_day(tmp_path, rows, plan=clinic_plan(tmp_path, extension), now="08:30", done="School")
    assert notes_ahead(day) == ["results"]


@pytest.mark.filterwarnings("ignore::deap_tsp.InputWarning")
def test_a_lost_visit_that_nothing_tells_from_its_twin(tmp_path):
    twin = "Clinic,45.71,4.8,5,,\n"
    plan = clinic_plan(tmp_path, "json", 2 * twin)
    with pytest.raises(InputError, match="have lost one of them, and no cell tells which; put the row back"):
        clinic_day(tmp_path, twin, plan=plan, now="08:30", done="School")
    day = clinic_day(tmp_path, 2 * twin, plan=plan, now="08:30", done="School", skip="Clinic (2)")
    assert day.schedule(planned_tour(day)).tour == [1]


def test_vehicles_may_be_sorted_and_added(road):
    header, red, blue = VANS.splitlines(keepends=True)
    day = road.day(vans=header + "Green,9-12,12,\n" + blue + red, plan=road.morning(), now="08:20")
    starts = {vehicle: names[0] for vehicle, names in calls(day, planned_tour(day)).items()}
    assert starts == {"Green": "Depot 09:00", "Blue": "Fir 08:30", "Red": "Birch 08:30"}


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        (
            {"vans": VANS.replace("Blue", "Green")},
            "other vehicles: it uses 'Blue', and today's are 'Red' and 'Green'",
        ),
        ({"vans": None, "capacity": 12}, "it is a plan for 2 vehicles; give the same `vehicles`"),
        (
            {"stops": without(STOPS, "Birch"), "done": "Birch"},
            "'Red' is at 'Birch', which is no longer among",
        ),
        ({"stops": without(STOPS, "Alder", "Birch", "Cedar", "Damson", "Elm", "Fir") + GORSE}, "another day"),
        (
            {
                "stops": STOPS + "Gorse,45.67,4.8,,,,,\n",
                "vans": "name,shift,capacity,start,end\nRed,8-18,12,Gorse,Depot\nBlue,8-18,12,,\n",
            },
            "it has vehicle 'Red' start at 'Depot', and not at 'Gorse'; describe the whole day as it began",
        ),
    ],
)
def test_a_plan_that_does_not_fit(road, given, cause):
    plan = road.morning()
    with pytest.raises(InputError, match=cause):
        road.day(plan=plan, now="08:40", **given)
