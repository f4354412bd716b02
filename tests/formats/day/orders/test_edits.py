"""A plan that a dispatcher has changed by hand, and hands back."""

import csv
import warnings
from itertools import count

import numpy as np
import openpyxl
import pytest

from deap_tsp import InputError, InputWarning, Vehicle, read_day, read_order, write_plan
from tests.road_samples import write_stops

# Round a ring, so that a stop costs least between its neighbours.
NAMES = "Depot Hazel Alder Gorse Birch Fir Cedar Elder Damson".split()
RING = {name: (47 + 0.05 * np.sin(0.7 * n), 9 + 0.07 * np.cos(0.7 * n)) for n, name in enumerate(NAMES)}
PLANNED = [[0, 1, 2, 3, 5], [0, 4, 6, 7, 8], [0]]


class Desk:
    """The plan's tables as lists of rows, which are saved and read back."""

    def __init__(self, folder, extension, day, plan):
        self.day, self.path = day, folder / f"plan.{extension}"
        write_plan(self.path, day, plan)
        self.book = openpyxl.load_workbook(self.path) if extension == "xlsx" else None
        if self.book:
            self.sheets = {sheet.title: list(map(list, sheet.values)) for sheet in self.book}
        else:
            self.sheets = {"Schedule": list(csv.reader(self.path.read_text("utf-8-sig").splitlines()))}

    def find(self, name, sheet="Schedule"):
        return next(number for number, row in enumerate(self.sheets[sheet]) if name in row)

    def type(self, name, **cells):
        rows = self.sheets["Schedule"]
        for header, value in cells.items():
            rows[self.find(name)][rows[0].index(header)] = value

    def move(self, name, before, source="Schedule", target="Schedule"):
        row = self.sheets[source].pop(self.find(name, source))
        self.sheets[target].insert(self.find(before, target) if before else len(self.sheets[target]), row)

    def sort(self, header, reverse=False):
        titles, *rows = self.sheets["Schedule"]
        rows.sort(key=lambda row: str(row[titles.index(header)]), reverse=reverse)
        self.sheets["Schedule"] = [titles, *rows]

    def back(self, suffix=""):
        """The routes, and what is said of them."""
        if self.book:
            for sheet in self.book:
                sheet.delete_rows(1, sheet.max_row)
                for number, row in enumerate(self.sheets[sheet.title], 1):
                    for column, value in enumerate(row, 1):
                        cell = sheet.cell(number, column, value)
                        cell.data_type = "s" if isinstance(value, str) else cell.data_type
            self.book.save(self.path)
        else:
            with self.path.open("w", encoding="utf-8", newline="") as file:
                csv.writer(file).writerows(self.sheets["Schedule"])
        with warnings.catch_warnings(record=True, action="always", category=InputWarning) as said:
            routes = read_order(f"{self.path}{suffix}", self.day)
        return routes, " ".join(str(each.message) for each in said)


@pytest.fixture
def desk(tmp_path):
    def desk(extension="xlsx", plan=PLANNED, names=("Red", "Blue", "Spare"), **options):
        vehicles = {"vehicles": list(map(Vehicle, names))} if names else {}
        day = read_day(write_stops(tmp_path, RING), speed=30, start="08:00", **vehicles | options)
        return Desk(tmp_path, extension, day, plan)

    return desk


TABLES = pytest.mark.parametrize("extension", ["xlsx", "csv"])


@TABLES
@pytest.mark.parametrize("header", ["name", "arrival", "lat", "order", "vehicle"])
@pytest.mark.parametrize("reverse", [False, True])
@pytest.mark.parametrize("end", [0, None])
def test_sorting_changes_nothing(desk, extension, header, reverse, end):
    (plan := desk(extension, end=end)).sort(header, reverse)
    assert plan.back()[0] == PLANNED


@TABLES
@pytest.mark.parametrize(
    ("name", "vehicle", "routes", "after"),
    [
        ("Birch", "red", [[0, 1, 2, 3, 4, 5], [0, 6, 7, 8], [0]], "Gorse"),
        ("Gorse", "Blue", [[0, 1, 2, 5], [0, 3, 4, 6, 7, 8], [0]], "Depot"),
        ("Alder", "Spare", [[0, 1, 3, 5], [0, 4, 6, 7, 8], [0, 2]], "Depot"),
    ],
)
def test_a_row_that_gets_another_vehicle_goes_where_it_costs_least(
    desk, extension, name, vehicle, routes, after
):
    (plan := desk(extension)).type(name, vehicle=vehicle)
    found, said = plan.back()
    assert found == routes and f"{name!r} goes after {after!r}, where it costs least" in said


@TABLES
def test_a_number_gives_its_place(desk, extension):
    (plan := desk(extension)).type("Birch", vehicle="Red", order=1.5)
    assert plan.back() == ([[0, 1, 4, 2, 3, 5], [0, 6, 7, 8], [0]], "")


@TABLES
@pytest.mark.parametrize("cells", [{}, {"order": None}])
def test_so_does_its_position(desk, extension, cells):
    (plan := desk(extension)).type("Alder", vehicle="Blue", **cells)
    plan.move("Alder", before="Damson")
    assert plan.back() == ([[0, 1, 3, 5], [0, 4, 6, 7, 2, 8], [0]], "")


@TABLES
def test_all_may_be_numbered_anew(desk, extension):
    (plan := desk(extension)).type("Alder", vehicle="Blue")
    plan.move("Alder", before="Cedar")
    numbers = {name: count() for name in ("Red", "Blue", "Spare")}
    for row in plan.sheets["Schedule"][1:]:
        row[1] = next(numbers[row[0]])
    assert plan.back() == ([[0, 1, 3, 5], [0, 4, 2, 6, 7, 8], [0]], "")


def test_a_workbook_tells_a_moved_row_from_a_new_number_and_a_text_file_says_that_it_cannot(desk):
    swapped = [[0, 2, 1, 3, 5], *PLANNED[1:]]
    for extension in ("xlsx", "csv"):
        moved, renumbered = desk(extension), desk(extension)
        moved.move("Alder", before="Hazel")
        renumbered.type("Alder", order=1)
        renumbered.type("Hazel", order=2)
        outcomes = moved.back(), renumbered.back()
        assert [routes for routes, _ in outcomes] == [swapped if extension == "xlsx" else PLANNED, swapped]
        assert all(
            ("the number under 'order' gives the place" in said) == (extension == "csv")
            for _, said in outcomes
        )


def test_a_row_among_another_vehicle_s_goes_to_it(desk):
    (plan := desk()).move("Alder", before="Damson")
    routes, said = plan.back()
    assert (
        routes == [[0, 1, 3, 5], [0, 4, 6, 7, 2, 8], [0]]
        and "'Alder' stands among the rows of 'Blue'" in said
    )


def test_a_sorted_workbook_with_another_vehicle(desk):
    (plan := desk()).sort("name")
    plan.type("Birch", vehicle="Red")
    assert plan.back()[0] == [[0, 1, 2, 3, 4, 5], [0, 6, 7, 8], [0]]


@pytest.mark.parametrize(
    ("target", "before", "routes"),
    [
        ("Red", "Alder", [[0, 1, 4, 2, 3, 5], [0, 6, 7, 8], [0]]),
        ("Red", None, [[0, 1, 2, 3, 4, 5], [0, 6, 7, 8], [0]]),
        ("Spare", None, [PLANNED[0], [0, 6, 7, 8], [0, 4]]),
        ("Blue", "Damson", [PLANNED[0], [0, 6, 7, 4, 8], [0]]),
    ],
)
def test_a_row_goes_from_one_vehicle_s_sheet_to_another_s(desk, target, before, routes):
    (plan := desk(break_="08:10..08:40=5min")).move("Birch", before, "Blue", target)
    assert plan.back()[0] == routes


def test_a_sheet_is_known_whatever_its_title(desk):
    plan = desk(names=["=Van/1", "../x", "W" * 60])
    plan.move("Birch", None, "_x", "W" * 31)
    plan.book["_x"].title, plan.sheets["Tuesday"] = "Tuesday", plan.sheets["_x"]
    del plan.book["=Van_1"]
    assert plan.back() == ([PLANNED[0], [0, 6, 7, 8], [0, 4]], "")


def test_changes_that_differ_are_refused_and_the_table_can_be_named(desk):
    (plan := desk()).move("Birch", "Alder", "Blue", "Red")
    plan.type("Birch", vehicle="Red", order=1.5)
    assert plan.back()[0][0] == [0, 1, 4, 2, 3, 5]
    plan.type("Birch", order=2.5)
    with pytest.raises(InputError, match=r"both changed, and they differ; .*plan.xlsx#Schedule"):
        plan.back()
    assert plan.back("#Schedule")[0][0] == [0, 1, 2, 4, 3, 5]


@TABLES
@pytest.mark.parametrize("names", [("Red", "Blue", "Spare"), ()], ids=["fleet", "one vehicle"])
@pytest.mark.parametrize("label", [0, 1, 2], ids="column {}".format)
def test_rows_of_units_and_of_totals_are_passed_over(desk, extension, names, label):
    routes = PLANNED if names else list(range(9))
    rows = (plan := desk(extension, routes, names)).sheets["Schedule"]
    rows.insert(1, [{"arrival": "hh:mm", "distance_km": "km"}.get(header) for header in rows[0]])
    rows.append([{"distance_km": 31.5}.get(header) for header in rows[0]])
    rows[-1][label] = "Total"
    found, said = plan.back()
    assert found == routes and said.endswith(f"rows that name no stop are passed over: 2 and {len(rows)}")


def test_so_is_a_total_on_a_vehicle_s_sheet(desk):
    (plan := desk()).sheets["Red"].append([None, "Total"])
    assert plan.back() == (PLANNED, "")


@TABLES
def test_a_stop_that_is_called_total_needs_no_numbers(tmp_path, extension):
    stops = {name.replace("Alder", "Total"): point for name, point in RING.items()}
    plan = Desk(tmp_path, extension, read_day(write_stops(tmp_path, stops), speed=30), tour := list(range(9)))
    plan.type("Total", order=None, row=None)
    assert plan.back()[0] == tour


@TABLES
def test_a_row_that_has_only_lost_its_name_is_refused(desk, extension):
    rows = (plan := desk(extension, drop=True)).sheets["Schedule"]
    rows[plan.find("Alder")][rows[0].index("name")] = None
    with pytest.raises(InputError, match="row 4: no stop is named ''"):
        plan.back()


def test_a_row_that_was_copied_and_not_cut(desk):
    plan = desk()
    plan.sheets["Spare"].append(plan.sheets["Red"][plan.find("Alder", "Red")])
    with pytest.raises(InputError, match="sheet 'Spare', row 5: 'Alder' is already in sheet 'Red', row 6"):
        plan.back()


@TABLES
def test_a_stop_that_was_left_out_is_taken_in_and_another_dropped(desk, extension):
    plan = desk(extension, [[0, 1, 3, 5], *PLANNED[1:]], drop=True)
    plan.type("Alder", vehicle="Red")
    del plan.sheets["Schedule"][plan.find("Elder")]
    assert plan.back()[0] == [[0, 1, 2, 3, 5], [0, 4, 6, 8], [0]]


@pytest.mark.parametrize("sheet", ["Schedule", "Route"])
@pytest.mark.parametrize("end", [0, None, "Damson"])
def test_one_vehicle_s_rows_can_be_moved_too(desk, sheet, end):
    (plan := desk(plan=range(9), names=(), end=end)).move("Cedar", "Alder", sheet, sheet)
    assert plan.back() == ([0, 1, 6, 2, 3, 4, 5, 7, 8], "")


@pytest.mark.parametrize("seed", range(12))
def test_random_moves_between_the_sheets(desk, seed):
    rng, plan, routes = np.random.default_rng(seed), desk(), [list(each) for each in PLANNED]
    for stop in rng.permutation(range(1, 9))[:3].tolist():
        source = next(number for number, route in enumerate(routes) if stop in route)
        others = [(number, each) for number, route in enumerate(routes) for each in route[1:] if each != stop]
        target, before = others[rng.integers(len(others))]
        routes[source].remove(stop)
        routes[target].insert(routes[target].index(before), stop)
        plan.move(NAMES[stop], NAMES[before], *(("Red", "Blue")[each] for each in (source, target)))
    assert plan.back() == (routes, "")


@TABLES
def test_the_row_of_the_end_may_be_deleted_and_a_reload_stays_one(tmp_path, extension):
    day = read_day(write_stops(tmp_path, RING), speed=30).with_rules(
        capacity=5, deliver=[0] + [1] * 8, reload=60
    )
    plan = Desk(tmp_path, extension, day, tour := [0, 1, 2, 3, 4, 0, 5, 6, 7, 8])
    del plan.sheets["Schedule"][-1]
    assert plan.back() == (tour, "")
