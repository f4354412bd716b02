import io
import itertools
import json
import math
import random

import numpy as np
import pytest

from deap_tsp import InputError, InputWarning
from deap_tsp.formats.day.reader import read_day

STOPS = "name,id,lat,lon,service_s\nDepot,7,45,4,0\nCafé,8,45.1,4,1\nClinic,9,45.2,4,1\n"
SECONDS = [[0, 60, 120], [180, 0, None], [240, 1500, 0]]
POINTS = [{"location": [4, latitude], "snapped_distance": 3.5} for latitude in (45, 45.1, 45.2)]
ENTRIES = [
    [{"from_index": i, "to_index": j, "time": time, "distance": 1.0} for j, time in enumerate(row)]
    for i, row in enumerate(SECONDS)
]
LONG = "from,to,minutes\nDepot,Café,1\nDepot,Clinic,2\nCafé,Depot,3\nCafé,Clinic,\nClinic,Depot,4\nClinic,Café,25\n"  # noqa: E501
SQUARE = "min,Depot,Café,Clinic\nDepot,0,1,2\nCafé,3,0,\nClinic,4,25,0\n"
OTHERS = "".join(f"{name},Zoo,9\nZoo,{name},9\n" for name in ("Depot", "Café", "Clinic"))
FORMS = {
    "long": LONG,
    "long, loosely spelt": LONG.replace("\nCafé", "\n CAFE\u0301 ").replace("from,to", "Origin,Destination"),
    "long, with a repeat and a diagonal": LONG + "Depot,Café,1\nDepot,Depot,0\n",
    "long, with another place": LONG + OTHERS,
    "long, headed time": LONG.replace("minutes", "Time (min)"),
    "long, by id": LONG.replace("Depot", "7").replace("Café", "8").replace("Clinic", "9"),
    "square": SQUARE,
    "square, shuffled": "Title\n\nmin;Clinic;Depot;Café\ncafé;null;3,0;-\nDepot;2;;1\nClinic;x;4;25\n",
    "square, from R": "Depot,Café,Clinic\nDepot,0,1m,2m\nCafé,3m,0,\nClinic,4m,0:25:00,0\n",
    "square, remarks": "Depot,Café,Clinic,min,Note\n0,1,2,Depot,ok\n3,0,,Café,\n4,25,0,Clinic,ok\n",
    "square, thousands": "s;Depot;Café;Clinic\nDepot;0;60,0;120\nCafé;180;0;\nClinic;240;1.500;0\n",
    "square, totals": "min,Depot,Café,Clinic,Grand Total\nDepot,0,1,2,3\nCafé,3,0,,3\nClinic,4,25,0,29\n"
    "Grand Total,7,26,2,35\n",
    "square, a row of totals": SQUARE + "Total,7,26,2\n",
    "osrm": {"code": "Ok", "durations": SECONDS, "sources": POINTS, "destinations": POINTS},
    "openrouteservice": {"durations": SECONDS, "sources": POINTS, "metadata": {"service": "matrix"}},
    "valhalla verbose": {"sources_to_targets": ENTRIES, "units": "kilometers"},
    "valhalla flat": {"sources_to_targets": sum(ENTRIES, [])[::-1]},
    "valhalla concise": {"sources_to_targets": {"durations": SECONDS, "distances": SECONDS}},
}


def npy(array):
    np.save(content := io.BytesIO(), array)
    return content.getvalue()


@pytest.fixture
def read(save):
    def read(content, stops=STOPS, **options):
        travel = save(json.dumps(content) if isinstance(content, dict) else content, "travel")
        return read_day(save(stops), travel, **options)

    return read


@pytest.mark.parametrize("form", FORMS)
def test_every_form_gives_the_same_times(read, form):
    assert read(FORMS[form]).times[:, :, 0].tolist() == [[0, 60, 120], [180, 0, math.inf], [240, 1500, 0]]


def test_totals_are_no_stops_but_a_place_may_be_called_total(save):
    assert read_day(save(FORMS["square, totals"])).names == ("Depot", "Café", "Clinic")
    assert read_day(save(SQUARE.replace("Clinic", "Total"))).names == ("Depot", "Café", "Total")


def test_one_workbook_may_hold_stops_and_times(save, workbook):
    sheets = {"Times": SQUARE, "Stops": STOPS}
    path = save(workbook(**{k: [r.split(",") for r in v.split()] for k, v in sheets.items()}), "day.xlsx")
    assert read_day(path, path).times[2, 1, 0] == read_day(path, f"{path}#Times").times[2, 1, 0] == 1500


def test_names_that_differ_only_in_case_stay_apart(read):
    day = read("s,ab,AB\nab,0,1\nAB,2,0\n", "name\nAB\nab\n")
    assert day.times[:, :, 0].tolist() == [[0, 2], [1, 0]]


def test_matrices_without_names_go_by_position(read, save):
    times = np.arange(18).reshape(3, 3, 2)
    assert read(npy(np.asfortranarray(times[:, :, 0])), unit="min").times[1, 2, 0] == 600
    assert read("0,1,2\n1,0,3\n2,3,0\n", unit="min").times[1, 2, 0] == 180
    day = read_day(save(STOPS), f"9:00,7:00={save(npy(times), 'a.npy')}", unit="s", start=0)
    assert (day.begins.tolist(), day.times[1, 2].tolist()) == ([25200, 32400], [11, 10])


def test_each_absent_trip_is_named(read):
    names = ["Depot", "Café", "Clinic"]
    trips = [(a, b, at) for a, b in itertools.permutations(names, 2) for at in ("07:00", "09:00")]
    random.shuffle(trips)
    for absent in trips:
        rows = "".join(",".join(trip) + ",5\n" for trip in trips if trip != absent)
        with pytest.raises(InputError, match="no row gives the trip from '{}' to '{}' at {}".format(*absent)):
            read("from,to,depart,min\n" + rows, start=0)


def test_a_response_in_another_order_gives_a_warning(read):
    with pytest.warns(InputWarning, match="place 0 .* 22.2 km from 'Depot'"):
        read({"durations": SECONDS, "sources": POINTS[::-1]})


@pytest.mark.parametrize(
    "content, cause",
    [
        (LONG.replace("Clinic,Depot", "Clinik,Depot"), "row 6: 'Clinik' .*did you mean 'Clinic'"),
        (LONG.replace("Clinic", "Clinik"), "row 3: .*'Clinik'; did you mean 'Clinic'"),
        (LONG + "Depot,Zoo,3\n", "row 8: 'Zoo' is not one of the stops"),
        (LONG + "depot,Café,2\n", "row 8: .* has another time in row 2"),
        (LONG.replace(",4", ",-4"), "row 6: '-4' is negative"),
        (LONG.replace(",4", ",soon"), "row 6: 'soon' .*leave the cell empty"),
        (LONG.replace(",4", ",4,5"), "row 6: '5' lies beyond"),
        (LONG.replace(",4", ',"1,400"'), "row 6: .*thousands"),
        (LONG.replace(",25", ""), "row 7: the row has 2 cells"),
        (LONG.replace("minutes", "duration"), "row 2: .*`unit`"),
        (LONG.replace("minutes", "km"), "row 1: no column holds the travel time"),
        (SQUARE.replace("min", "km"), "the table holds distances"),
        (SQUARE.replace("\nClinic", "\nClinik"), "row 4: 'Clinik' has a row but no column"),
        (SQUARE.replace("Clinic", "Zoo"), "there are no travel times for 'Clinic', row 4"),
        (SQUARE.replace("25", "?"), "row 4: column 'Café': '[?]'"),
        (SQUARE + "Café,3,0,1\n", "row 5: 'Café' already has row 3"),
        ({"code": "NoTable", "message": "No table found"}, ".*NoTable: No table found"),
        ({"error": {"code": 6004, "message": "Too many routes"}}, ".*Too many routes"),
        ({"error_code": 154, "error": "Too far", "status_code": 400}, ".*Too far"),
        ({"code": "Ok", "distances": SECONDS}, ".*no durations"),
        ({"durations": SECONDS[:2]}, ".*every stop to every stop"),
        ({"durations": SECONDS, "sources": POINTS, "destinations": POINTS[::-1]}, ".*differ"),
        ({"durations": [[0, 1], [1, 0]]}, "the matrix has 2 places, but the table has 3"),
        ({"durations": [[0, -1], [1, 0]]}, r"durations\[0\]\[1\] is -1"),
        ({"durations": [[0, True], [1, 0]]}, r"durations\[0\]\[1\] must be a number"),
        ({"durations": [[math.nan]]}, "NaN"),
        ('{"durations": [[1e99]]}', ".* is 1e.99"),
        ({"sources_to_targets": [ENTRIES[0]] * 3}, "entry 3 .*repeated"),
        (npy(np.ones((3, 3))), ".*`unit`"),
        (npy(np.full((3, 3), np.nan)), ".* is nan"),
        (npy(np.ones((3, 3), object)), ".*plain numbers"),
    ],
    ids=lambda value: str(value)[-25:],
)
def test_faults_name_file_row_and_cause(read, content, cause):
    with pytest.raises(InputError, match=f"travel: {cause}"):
        read(content)


@pytest.mark.parametrize(
    "traffic", ["16:00,1.5\n24:00,1\n", "From;To;Factor\n0:00;15:59;100%\n4 pm;24:00;1,5\n"]
)
def test_traffic_multiplies_a_matrix(read, save, traffic):
    day = read(SQUARE, traffic=save(traffic, "traffic"), start=0)
    assert (day.begins.tolist(), day.times[0, 1].tolist()) == ([0, 57600], [60, 90])


@pytest.mark.parametrize(
    "traffic, cause",
    [
        ("time,factor\n7:00,0\n", "row 2: a factor lies above 0"),
        ("time,factor\n7:00,1\n07:00,2\n", "row 3: 07:00 has another factor in row 2"),
        ("from,to,factor\n7:00,9:00,2\n8:00,10:00,3\n", "row 2: the band ends at 09:00"),
    ],
)
def test_faults_in_traffic(read, save, traffic, cause):
    with pytest.raises(InputError, match=f"traffic: {cause}"):
        read(SQUARE, traffic=save(traffic, "traffic"), start=0)
