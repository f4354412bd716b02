"""From a table's cells to its places, and back to a table."""

import csv
import json

import numpy as np
import openpyxl
import pytest

from deap_tsp import InputError, write_plan
from tests.photon import HOUSES, asked, photon

PLACES = [list(point) for point in HOUSES.values()]
MIXED = """name,address,phone,window
Depot,"7 Mill Lane, Ash",+44 20 7946 0000,
=Forge,"3 Kirchgase, Ash",,-10:00
Mill,"33 Mill Lane, Ash",,
"""


@pytest.fixture
def server(roads_cache):
    with photon() as server:
        yield server


@pytest.mark.parametrize(
    ("table", "columns"),
    [
        ('name,address\nA,"7 Mill Lane, 1234 Ash"\nB,"Kirchgasse 3\n1234 Ash"', {}),
        ("Address\n7 Mill Lane Ash\nKirchgasse 3 Ash", {}),
        ("Kunde;Ort;PLZ;Straße;Nr.;Land\nA;Ash;1234;Mill Lane;7;Oakland\nB;Ash;;Kirchgasse;3;", {}),
        ("Nr,house number,street,city,email address\n1,7,Mill Lane,Ash,a@b.example\n2,3,Kirchgasse,Ash,", {}),
        ("name,address,lat,lon\nA,Unknown Road 1,47.1,9.5\nB,3 Kirchgasse Ash,,", {}),
        (
            "name,Ulica,Dom,Miasto\nA,Mill Lane,7,Ash\nB,Kirchgasse,3,Ash",
            {"street": "Ulica", "house": "Dom", "town": "Miasto"},
        ),
        ("name,Gdzie\nA,7 Mill Lane Ash\nB,3 Kirchgasse Ash", {"address": "Gdzie"}),
        ("Kto,Gdzie\nA,7 Mill Lane Ash\nB,3 Kirchgasse Ash", {"address": "Gdzie", "name": "Kto"}),
        ("name,address,state\nA,7 Mill Lane Ash,open\nB,3 Kirchgasse Ash,new", {"carry": "state"}),
        ("name,address,lat,lon\nCoop,7 Mill Lane Ash,47.1,9.5\nCoop,3 Kirchgasse Ash,,", {}),
        ("name,address\nDepot,7 Mill Lane Ash\nB,3 Kirchgasse Ash\nDepot (return),Mill Lane 7 1234", {}),
    ],
)
def test_an_address_in_one_cell_or_several(heard, server, table, columns):
    day, said = heard(table, geocoder=server.url, columns=columns)
    assert day.coordinates.tolist() == PLACES[::2] and day.geographic and not said


def test_a_second_visit_needs_no_address_and_only_todays_stops_are_sent(heard, server):
    table = "name,address\nA,7 Mill Lane Ash\nB,3 Kirchgasse Ash\nSecret,1 Nowhere\nC,31 Mill Lane Ash\nB,"
    day, _ = heard(table, geocoder=server.url, skip="Secret")
    assert day.coordinates.tolist() == [PLACES[row] for row in (0, 2, 1, 2)]
    assert asked(server) == ["7 Mill Lane Ash", "3 Kirchgasse Ash", "31 Mill Lane Ash"]


def test_a_depot_that_is_skipped_is_still_looked_up(heard, server):
    day, _ = heard(
        "name,address\nA,7 Mill Lane Ash\nB,3 Kirchgasse Ash", geocoder=server.url, skip="B", depot="B"
    )
    assert day.coordinates.tolist() == [PLACES[2], PLACES[0]]


def test_what_is_not_exact_is_listed_and_marked_in_the_plan(heard, server, tmp_path):
    day, said = heard(MIXED, geocoder=server.url)
    assert "'=Forge' (row 3) at '3 Kirchgase, Ash', near: Kirchgasse 3, 1234 Ash" in said
    assert "street only: Mill Lane, 1234 Ash, at no. 31" in said and "Depot" not in said
    for name in ("plan.html", "plan.json", "plan.xlsx"):
        write_plan(tmp_path / name, day, [0, 2, 1])
    assert (tmp_path / "plan.html").read_text().count(
        '<span class="flag" data-word="place">check the place ('
    ) == 2
    assert "check the place: Mill; =Forge." in json.loads((tmp_path / "plan.json").read_text())["notes"][-1]
    cells = [cell for row in openpyxl.load_workbook(tmp_path / "plan.xlsx")["Route"].values for cell in row]
    assert "check the place (near: Kirchgasse 3, 1234 Ash)" in cells


def test_all_misses_are_listed_at_once_and_the_table_is_still_saved(heard, server, tmp_path):
    table = "name,address\nDepot,7 Mill Lane Ash\n" + "".join(f"S{n},{n} Nowhere Ash\n" for n in range(30))
    with pytest.raises(InputError, match="31 addresses were not found") as raised:
        heard(table + 'Far,"7 Mill Lane, Wien"', geocoder=server.url, save_stops=tmp_path / "out.csv")
    assert all(f"'S{n}' (row {n + 3})" in str(raised.value) for n in range(30))
    assert "(Mill Lane is known only in Ash)" in str(raised.value)
    with open(tmp_path / "out.csv", encoding="utf-8-sig") as file:
        header, depot, miss, *others = csv.reader(file)
    assert header == ["name", "address", "lat", "lon", "match", "matched_as"] and len(others) == 30
    assert depot[2:] == ["47.100000", "9.500000", "exact", "Mill Lane 7, 1234 Ash"]
    assert miss == ["S0", "0 Nowhere Ash", "", "", "none", ""]


@pytest.mark.parametrize("name", ["out.csv", "out.tsv", "out.xlsx"])
@pytest.mark.parametrize(
    "table",
    [
        MIXED,
        "Kunde;Adresse;Dauer (min)\nDepot;Mill Lane 7, Ash;1,250\nB;Kirchgase 3, Ash;2,5",
        'name,lon lat,address\nA,"9.51, 47.12",\nB,,3 Kirchgase Ash',
    ],
)
def test_the_saved_table_gives_the_same_day_with_no_server(heard, server, tmp_path, table, name):
    day, _ = heard(table, geocoder=server.url, save_stops=tmp_path / name)
    again, said = heard((tmp_path / name).read_bytes(), save_stops=tmp_path / f"again-{name}")
    assert np.array_equal(again.coordinates, day.coordinates) and np.array_equal(again.service, day.service)
    assert (again.names, again.columns, again.windows) == (day.names, day.columns, day.windows)
    assert "near: Kirchgasse 3" in said
    assert name == "out.xlsx" or (tmp_path / f"again-{name}").read_bytes() == (tmp_path / name).read_bytes()


def test_a_corrected_table_is_taken_at_its_word(heard, server):
    rows = "A,7 Mill Lane Ash,47.2,9.6,,Mill Lane\nB,1 Nowhere,47.3,9.6,none,\nC,3 Kirchgasse Ash,,,none,"
    day, said = heard(f"name,address,lat,lon,match,matched_as\n{rows}", geocoder=server.url)
    assert day.coordinates.tolist() == [[47.2, 9.6], [47.3, 9.6], PLACES[2]] and not said


@pytest.mark.parametrize(
    ("table", "options", "error"),
    [
        (
            MIXED,
            {"geocoder": None},
            "to look up the addresses, give `roads` a map file, or `geocoder` a server",
        ),
        ("name,Gdzie\nA,x 1\nB,y 2", {}, "no column holds addresses; name it with columns={'street'"),
        ("name,street,town\nA,7 Mill Lane,Ash\nB,,Ash", {}, "row 3: 'B' has no coordinates"),
        (MIXED, {"save_stops": "stops"}, "is one of the inputs"),
        (MIXED, {"save_stops": "out.pdf"}, "end the name with one of .csv, .tsv, .xlsx"),
        ("name,x,y\nA,1,2\nB,3,4", {"save_stops": "out.csv"}, "is for a table of stops with addresses"),
    ],
)
def test_errors(heard, server, tmp_path, monkeypatch, table, options, error):
    monkeypatch.chdir(tmp_path)
    with pytest.raises(InputError, match=error):
        heard(table, **{"geocoder": server.url} | options)
