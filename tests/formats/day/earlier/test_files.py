"""Any plan that was written is one to go on from."""

import json
import re

import openpyxl
import pytest

from deap_tsp import InputError, InputWarning, planned_tour, read_day, read_order, rest_of_day, write_plan
from tests.straight_road import GORSE, STOPS, calls, without
from tests.test_released_files import CASES, STORED
from tests.test_released_rules import RULES

WITH_TIMES = ["csv", "tsv", "xlsx", "json", "geojson"]
LATE = {"now": "08:45", "done": "Alder", "keep": "20min"}


def standing(day):
    schedule = day.schedule(planned_tour(day))
    loads = [[visit.load for visit in route.visits] for route in schedule.routes]
    return calls(day, planned_tour(day)), loads, schedule.promises_missed


@pytest.mark.parametrize("extension", WITH_TIMES)
def test_each_format_with_times_gives_the_same_day(road, extension):
    day = road.day(without(STOPS, "Cedar"), plan=road.morning(extension), **LATE)
    red = ["Alder 08:45", "Birch 08:55", "Damson 09:20", "Depot 10:05"]
    assert standing(day) == ({"Red": red, "Blue": ["Depot 08:50"]}, [[11, 9, 5, 0], [0]], (10 + 5) * 60)


@pytest.mark.parametrize("extension", WITH_TIMES)
def test_a_plan_that_was_itself_planned_again(road, extension):
    """Cedar's goods, which Red still has, are in no table any more."""
    stops, noon = without(STOPS, "Cedar"), road.folder / f"noon.{extension}"
    day = road.day(stops, plan=road.morning(), now="08:45", done="Alder")
    write_plan(noon, day, planned_tour(day))
    later = road.day(without(stops, "Alder"), plan=noon, now="09:10", done="Birch", keep="5min")
    red = ["Birch 09:10", "Damson 09:30", "Depot 10:15"]
    assert standing(later) == ({"Red": red, "Blue": ["Depot 09:10"]}, [[9, 5, 0], [0]], 5 * 60)
    with pytest.raises(InputError, match="made during the day, so it needs `now`"):
        road.day(stops, plan=noon)
    write_plan(evening := noon.with_stem("evening"), later, planned_tour(later))
    with pytest.raises(InputError, match="08:05:00 is before this plan was made"):
        road.day(stops, plan=evening, now="08:05")


@pytest.mark.parametrize("name", ["morning.gpx", "order.csv"])
def test_a_format_without_times_is_an_order_and_names_those_that_have_them(road, name):
    road.morning("gpx")
    plan = road.folder / name
    day = road.day(STOPS + GORSE, plan=plan, keep="order")
    assert calls(day, planned_tour(day))["Red"][-2:] == ["Damson 08:55", "Depot 09:40"]
    for option in {"now": "09:00"}, {"keep": "30min"}:
        cure = re.escape("has no times; give a plan written as .xlsx, .csv, .tsv, .json or .geojson")
        with pytest.raises(
            InputError, match=f"`{next(iter(option))}` needs the plan's times, but this file {cure}"
        ):
            road.day(plan=plan, **option)


def test_a_page_names_the_formats_that_can_be_read(road):
    with pytest.raises(InputError, match=r"morning.html: a page cannot be read back; give .*\.xlsx"):
        road.day(plan=road.morning("html"), now="09:00")


def test_a_plan_whose_rows_were_sorted(road):
    plan = road.morning("csv")
    expected = standing(road.day(plan=plan, **LATE))
    header, *rows = plan.read_text("utf-8-sig").splitlines()
    plan.write_text("\n".join([header, *sorted(rows, key=lambda row: row.split(",")[2])]))
    assert standing(road.day(plan=plan, **LATE)) == expected


def test_rows_of_units_and_of_totals_are_passed_over(road):
    plan = road.morning("csv")
    expected = standing(road.day(plan=plan, **LATE))
    header, *rows = plan.read_text("utf-8-sig").splitlines()
    plan.write_text("\n".join([header, ",,,hh:mm,min,min,hh:mm", *rows, "Total,,,,,0:30:00"]))
    with pytest.warns(InputWarning, match="rows that name no stop are passed over: 2 and"):
        assert standing(road.day(plan=plan, **LATE)) == expected


def test_a_cancelled_stop_that_is_called_total_is_no_total(road):
    plan = road.morning("csv")
    expected = standing(road.day(without(STOPS, "Cedar"), plan=plan, **LATE))
    plan.write_text(plan.read_text("utf-8-sig").replace("Cedar", "Total"))
    assert standing(road.day(without(STOPS, "Cedar"), plan=plan, **LATE)) == expected


@pytest.mark.parametrize(
    "retyped",
    [
        lambda rows: [[f"{cell.upper()} " for cell in rows[0]], *rows[1:]],
        lambda rows: [row[::-1] for row in rows],
        lambda rows: [rows[0], [cell.replace("Depot", " depot") for cell in rows[1]], *rows[2:]],
    ],
    ids=["header", "order of the columns", "one name"],
)
def test_a_plan_that_was_retyped(road, retyped):
    plan = road.morning("csv")
    expected, rows = standing(road.day(plan=plan, **LATE)), plan.read_text("utf-8-sig").splitlines()
    plan.write_text("\n".join(map(",".join, retyped([row.split(",") for row in rows]))))
    assert standing(road.day(plan=plan, **LATE)) == expected


@pytest.mark.parametrize("name", ["morning.csv", "order.csv"])
def test_a_header_alone_is_no_plan(road, name):
    road.morning("csv")
    (plan := road.folder / "empty.csv").write_text((road.folder / name).read_text("utf-8").partition("\n")[0])
    with pytest.raises(InputError, match="empty.csv: it has no visits"):
        road.day(plan=plan)


def test_a_plan_that_was_changed_by_hand_must_be_timed_again(road):
    plan = road.morning("xlsx")
    book = openpyxl.load_workbook(plan)
    (row,) = (row for row in book["Schedule"].iter_rows() if row[2].value == "Cedar")
    row[0].value, row[1].value = "Blue", 2.5
    book.save(plan)
    with pytest.raises(
        InputError, match="changed by hand, so its times no longer hold; time it again with eval"
    ):
        road.day(plan=plan, now="08:20")
    write_plan(again := road.folder / "again.xlsx", day := road.day(), read_order(plan, day))
    assert standing(road.day(plan=again, now="08:20"))[0]["Blue"] == [
        "Fir 08:30",
        "Cedar 09:20",
        "Depot 09:55",
    ]


@pytest.mark.parametrize("extension", WITH_TIMES)
def test_a_night_goes_on_past_midnight(road, extension):
    vans = "name,shift,capacity\nRed,23:30-06:00,12\nBlue,23:30-06:00,12\n"
    day = road.day(vans=vans, plan=road.morning(extension, vans=vans), now="00:05")
    assert standing(day)[0]["Red"] == ["Cedar 24:15", "Damson 24:25", "Depot 25:10"]


@pytest.mark.parametrize("extension", WITH_TIMES)
def test_a_plan_of_another_date(road, extension):
    plan = road.morning(extension, start="2027-03-02 08:00")
    assert (
        standing(road.day(plan=plan, start="2027-03-02 08:00", now="2027-03-02 08:20"))[0]["Blue"][0]
        == "Fir 08:30"
    )
    with pytest.raises(
        InputError, match="it is the plan for .*2027.*, but the day is Wednesday 3 March 2027"
    ):
        road.day(plan=plan, start="2027-03-03 08:00", now="08:20")


@pytest.mark.parametrize("extension", WITH_TIMES)
def test_the_users_columns_may_bear_our_headers(road, extension):
    stops = STOPS.replace("phone", "arrival").replace("079 222 22 22", "by the back door")
    stops = stops.replace("\n", ",done\n").replace("arrival,done", "arrival,status")
    day = road.day(stops, plan=road.morning(extension, stops=stops), **LATE)
    assert standing(day) == standing(road.day(plan=road.morning(), **LATE))


@pytest.mark.filterwarnings("ignore::deap_tsp.InputWarning")
@pytest.mark.parametrize("extension", WITH_TIMES)
def test_a_plan_of_the_second_release_with_its_break_and_reloads(extension):
    folder = STORED / "0.2.0"
    record = json.loads((folder / "plan.json").read_bytes())
    day = read_day(folder / "stops.csv", speed=25, start="10:00", **RULES)
    for at, visit in list(enumerate(record["stops"]))[1:-1]:
        rest = rest_of_day(day, folder / f"plan.{extension}", now=visit["departure"] - 5, keep="1min")
        route = rest.schedule(planned_tour(rest))
        assert [(day.names[each.stop], each.departure, each.load) for each in route.visits] == [
            (each["name"], pytest.approx(each["departure"], abs=1), each["load"])
            for each in record["stops"][at:]
        ]
        assert route.promises_missed == 0 and route.feasible


@pytest.mark.parametrize(
    "change", ["not a plan", "[]", '{"stops": 3}', '{"stops": []}', '{"stops": [{"arrival": true}]}']
)
def test_what_is_no_plan_gets_one_line_with_the_files_name(road, change):
    (path := road.folder / "plan.json").write_text(change)
    with pytest.raises(InputError, match=r"^[^\n]*plan\.json[^\n]*$"):
        road.day(plan=path, now="09:00")


@pytest.mark.filterwarnings("ignore::deap_tsp.InputWarning")
@pytest.mark.parametrize("extension", ["csv", "tsv", "xlsx", "json"])
def test_a_plan_of_the_first_release(extension):
    folder = STORED / "plans"
    visits = json.loads((folder / "whole.json").read_bytes())["stops"]
    day = read_day(folder / "stops.csv", CASES / "travel.csv", start="07:30")
    rest = rest_of_day(day, folder / f"whole.{extension}", now=visits[2]["arrival"] - 5)
    found = [(day.names[each.stop], each.departure) for each in rest.schedule(planned_tour(rest)).visits]
    assert found == [(each["name"], pytest.approx(each["departure"], abs=1)) for each in visits[2:]]


def test_writing_never_replaces_the_earlier_plan(road):
    day = road.day(plan=(plan := road.morning()), now="08:20")
    with pytest.raises(InputError, match="is one of the inputs"):
        write_plan(plan, day, planned_tour(day))
