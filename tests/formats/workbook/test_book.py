"""The sheets of a plan's workbook, on three vans whose day is worked out by hand."""

import pickle
from datetime import time, timedelta

import openpyxl
import pytest

from deap_tsp import read_day, read_order, write_plan
from tests.courier import TOUR, courier_day
from tests.launch import ROOT
from tests.pages import NOTE, ROUTES, text_of, three_vans
from tests.road_samples import STOPS

STORED = ROOT / "tests/fixtures/fleets"


@pytest.fixture
def written(tmp_path):
    def written(day=None, tour=ROUTES):
        write_plan(tmp_path / "plan.xlsx", day or three_vans(tmp_path), tour)
        return openpyxl.load_workbook(tmp_path / "plan.xlsx")

    return written


def columns(sheet, top=1, rows=None):
    cells = sheet.iter_cols(min_row=top, max_row=rows and top + rows, values_only=True)
    return {header: list(values) for header, *values in cells}


def test_the_summary_has_a_row_for_each_vehicle(written, tmp_path):
    sheet, routes = written()["Summary"], three_vans(tmp_path).schedule(ROUTES).routes
    table = columns(sheet, rows=3)
    assert (table["vehicle"], table["stops"]) == (["Red", "Blue", "Green"], [2, 2, 1])
    assert (table["load"], table["capacity"]) == ([40, 45, 10], [50, 60, 70])
    assert table["start"] == [timedelta(hours=hours) for hours in (8, 8, 9)]
    finishes = [route.visits[-1].departure for route in routes]
    assert [each.total_seconds() for each in table["finish"]] == pytest.approx(finishes, abs=0.5)
    assert table["distance_km"] == pytest.approx([route.distance / 1000 for route in routes], abs=1e-3)
    said = {("date", "Tuesday 2 March 2027"), ("not today", "closed: Gorse"), ("not today", "skipped: Hazel")}
    assert said <= {row[:2] for row in sheet.values}


def test_a_vehicle_s_sheet(written):
    book = written()
    red, blue = (columns(book[name], top=3) for name in ("Red", "Blue"))
    assert book["Red"]["A1"].value == "Red" and "Tuesday 2 March 2027" in book["Red"]["A2"].value
    assert list(red)[:5] == ["#", "Name", "Address", "Arrive", "Leave"] and list(red) == list(blue)
    assert red["Name"] == ["Depot", "Alder", "Depot", "Birch", "Depot"] and red["Leave"][0] == time(8)
    assert (red["Deliver kg"], red["On board kg"]) == ([None, 40, None, 30, None], [40, 5, 30, 0, 0])
    assert red["Remarks"][2] == "reload\nunload 5 kg\ntake on 30 kg" and blue["Remarks"][-1] == "unload 15 kg"
    assert (red["phone"][1], red["note"][1]) == ("079 123 45 67", NOTE)
    assert blue["Remarks"][blue["Name"].index(None)] == "Break of 30 min"


def test_it_is_set_up_to_print(written):
    sheet = written()["Red"]
    assert sheet.sheet_properties.pageSetUpPr.fitToPage and sheet.page_setup.fitToHeight == 0
    assert (sheet.print_title_rows, sheet.page_setup.orientation) == ("$1:$3", "landscape")
    assert sheet.row_dimensions[5].height >= 15 * len(NOTE.splitlines()) > sheet.row_dimensions[4].height


def test_each_trip_has_a_loading_list_with_its_last_stop_first(written):
    sheet = written()["Loading"]
    assert [(row[1] or row[0][:17], row[3]) for row in sheet.iter_rows(min_row=4, values_only=True)] == [
        *[("Red, trip 1 of 2:", None), ("Alder", 40), ("Total", 40)],
        *[("Red, trip 2 of 2:", None), ("Birch", 30), ("Total", 30)],
        *[("Blue, trip 1 of 1", None), ("Damson", 25), ("Cedar", 20), ("Total", 45)],
        *[("Green, trip 1 of ", None), ("Elder", 10), ("Total", 10)],
    ]
    assert [each.id for each in sheet.row_breaks.brk] == [9, 13]


def test_a_van_from_home_loads_at_its_depot_and_not_what_it_fetches(written):
    title, *rows = written(courier_day(), TOUR)["Loading"].iter_rows(min_row=4, values_only=True)
    assert title[0] == "Red, trip 1 of 1: Depot at 08:10"
    assert [row[1:] for row in rows] == [("Birch", 40, 1), ("Alder", 30, 1), ("Total", 70, 2)]


def test_amounts_are_numbers_and_labels_are_text(written, tmp_path):
    (tmp_path / "stops.csv").write_text(
        "name;lat;lon;zip;deliver kg;cash;priority;door;phone;order no;size;street\n"
        "Yard;47,1;9,5;;;;;;;;;\n"
        "Alder;47,2;9,5;9494;1.250,5;12,50;required;007;2321122;15;3;Ash Road\n"
        "Birch;47,3;9,5;9490;7 kg;-3;2;12;2323344;16;XL;Elm Road\n"
    )
    day = read_day(tmp_path / "stops.csv", speed=30, capacity=2000, drop=True)
    table = {header: cells[1:3] for header, cells in columns(written(day, [0, 1, 2])["Schedule"]).items()}
    assert list(table)[:5] == ["order", "name", "zip", "street", "arrival"]
    assert [table[each] for each in ("deliver kg", "cash", "priority")] == [
        [1250.5, 7],
        [12.5, -3],
        ["required", 2],
    ]
    assert [
        table[each][0] for each in ("zip", "door", "phone", "order no", "size")
    ] == "9494 007 2321122 15 3".split()


@pytest.mark.parametrize(
    ("names", "titles"),
    [
        (["=Van/1", "../x", "W" * 60], ["=Van_1", "_x", "W" * 31]),
        (["W" * 40, "w" * 41, "summary"], ["W" * 31, "w" * 27 + " (2)", "summary (2)"]),
        (["'a'[1]", "History", "🚚" * 20], ["a'_1_", "History (2)", "🚚" * 15]),
    ],
)
def test_a_vehicle_s_name_stays_text_and_its_title_is_one_that_excel_takes(written, tmp_path, names, titles):
    book = written(day := three_vans(tmp_path, names))
    assert book.sheetnames[2:5] == titles
    assert [(book[title]["A1"].value, book[title]["A1"].data_type) for title in titles] == [
        (n, "s") for n in names
    ]
    assert read_order(tmp_path / "plan.xlsx", day) == ROUTES


def test_a_stored_workbook_and_its_day_still_open(tmp_path):
    """Neither is ever regenerated. In the workbook, Damson was moved from Blue's sheet to Green's."""
    day = pickle.loads((STORED / "three-vans.pickle").read_bytes())
    assert read_order(STORED / "three-vans.xlsx", day) == [ROUTES[0], [0, 3], [0, 4, 5]]
    write_plan(tmp_path / "day.html", day, ROUTES)
    assert all(
        each in text_of(tmp_path / "day.html") for each in ("2 March 2027", "Closed: Gorse", "take on 40 kg")
    )


@pytest.mark.slow
def test_the_workbook_of_the_largest_fleet_comes_back(tmp_path):
    day = read_day(STOPS, speed=30, start="08:00", vehicles=1000)
    routes = [[0, *range(1, 9)], *[[0]] * 998, [0, 9]]
    write_plan(tmp_path / "plan.xlsx", day, routes)
    assert read_order(tmp_path / "plan.xlsx", day) == routes
