"""The driver's page, in a real browser."""

import csv
import re
from xml.sax.saxutils import escape

import pytest

from deap_tsp import read_day, write_plan
from tests.pages import DESK, NARROW, NOTE, PHONE, ROUTES, TOUR, boxes, check_fits, texts, three_vans
from tests.road_samples import DAY, TOWN, write_map

HOSTILE = [
    "</script><u>bold</u><script>alert(1)</script>",
    "<!--<script> {{ 7 * 7 }} &amp; ${1}",
    "\"double\" 'single' `back` \\",
    "مخبز السلام \u202e שלום",
    "W" * 500,
    '"><img src=x onerror=alert(1)>',
]
IPHONE = "Mozilla/5.0 (iPhone; CPU iPhone OS 18_0 like Mac OS X) AppleWebKit/605.1.15 Mobile/15E148"


@pytest.mark.parametrize("size", [DESK, PHONE])
def test_it_lists_the_stops_in_order(show, day, size):
    page = show(day, TOUR, size)
    assert texts(page, ".schedule .name") == [day.names[stop] for stop in [*TOUR, 0]]
    arrivals = [round(visit.arrival / 60) for visit in day.schedule(TOUR).visits]
    assert texts(page, ".schedule .time") == ["{:02}:{:02}".format(*divmod(each, 60)) for each in arrivals]
    assert "straight" not in page.inner_text("body").lower()
    check_fits(page)


@pytest.mark.parametrize("size", [PHONE, NARROW, {"width": 780, "height": 390}])
@pytest.mark.parametrize("start", ["08:00", "23:55"])
def test_on_a_phone_the_text_has_the_screen_and_the_map_folds(show, tmp_path, expect, size, start):
    (tmp_path / "stops.csv").write_text("name,address,lat,lon\nYard,,47.1,9.5\nShop,Landstrasse 15,47.2,9.5")
    page = show(read_day(tmp_path / "stops.csv", speed=30, start=start), [0, 1], size)
    assert min(box["width"] for box in boxes(page, ".what")) > 0.8 * size["width"]
    assert page.locator(".address").bounding_box()["height"] < 25  # one line
    assert min(box["height"] for box in boxes(page, ".go, .tick, #fold")) >= 44
    for is_open in (False, True, False):
        expect(page.locator("#map")).to_be_visible(visible=is_open)
        check_fits(page)
        page.locator("#fold").tap()


@pytest.mark.parametrize("has_scripts", [True, False])
def test_a_note_is_whole_with_its_lines_and_its_links(show, tmp_path, has_scripts):
    page = show(three_vans(tmp_path), ROUTES, NARROW, vehicle="Red", java_script_enabled=has_scripts)
    alder = page.locator(".entry.stop").first
    note = alder.locator(".long .value")
    assert note.inner_text() == NOTE and note.bounding_box()["height"] > 5 * 18
    assert (
        note.bounding_box()["y"] + note.bounding_box()["height"] <= alder.locator(".go").bounding_box()["y"]
    )
    links = {each.inner_text(): each.get_attribute("href") for each in alder.get_by_role("link").all()}
    assert (links["079 123 45 67"], links["+423 555 01 23"]) == ("tel:0791234567", "tel:+4235550123")
    assert links["Map app"] == "geo:45.720000,4.800000?q=45.720000,4.800000" and "google.com" in links["Go"]
    assert ("Apple Maps" in links) != has_scripts and page.locator("#bar").is_visible() == has_scripts


def test_an_iphone_gets_apple_s_maps_and_the_coordinates_can_be_copied(show, day, expect):
    clipboard = ["clipboard-read", "clipboard-write"]
    page = show(day, TOUR, PHONE, user_agent=IPHONE, permissions=clipboard)
    cellar = page.locator(".entry.stop").first
    link = cellar.get_by_role("link", name="Apple Maps").get_attribute("href")
    assert link == "https://maps.apple.com/?daddr=45.740700%2C4.893200&dirflg=d"
    expect(cellar.get_by_role("link", name="Map app")).to_have_count(0)
    cellar.locator(".coordinates").tap()
    expect(cellar.locator(".copied")).to_have_count(1)
    assert page.evaluate("navigator.clipboard.readText()") == "45.740700, 4.893200"


def tick(page, order):
    page.locator(f'.entry[data-order="{order}"] .tick').click()


@pytest.mark.parametrize("size", [DESK, PHONE])
def test_ticks_show_the_next_stop_and_survive_a_reload(show, tmp_path, expect, size):
    page = show(three_vans(tmp_path), ROUTES, size, vehicle="Red")
    expect(page.locator("#next")).to_contain_text(re.compile(r"0 of 2 done\s+1. Alder"))
    tick(page, 1)
    page.reload()
    expect(page.locator("#next")).to_contain_text(re.compile(r"1 of 2 done\s+2. Depot"))
    tick(page, 3)  # a call at the depot that was not ticked holds nobody up
    page.locator("#next").click()
    expect(page.locator('.entry.next[data-order="4"]')).to_be_in_viewport()
    tick(page, 4)
    expect(page.locator("#next")).to_contain_text("All done")
    tick(page, 1)  # but a customer is not forgotten
    expect(page.locator(".entry.next .name")).to_have_text("Alder")
    page.locator("#clear").click()
    page.reload()
    expect(page.locator(".entry.done, input:checked")).to_have_count(0)


@pytest.mark.parametrize(
    ("options", "routes", "is_kept"),
    [
        ({}, ROUTES, True),
        ({"start": "2027-03-03 08:00"}, ROUTES, False),
        ({}, [[0, 2, 0, 1], *ROUTES[1:]], False),
    ],
)
def test_ticks_belong_to_one_plan(show, tmp_path, options, routes, is_kept):
    page = show(three_vans(tmp_path), ROUTES, PHONE, vehicle="Red")
    tick(page, 1)
    write_plan(tmp_path / "van-{vehicle}.html", three_vans(tmp_path, **options), routes)
    page.reload()
    assert page.locator("input:checked").count() == is_kept
    page.goto((tmp_path / "van-Blue.html").as_uri())
    assert page.locator("input:checked").count() == 0


def test_without_storage_the_ticks_work_and_the_page_says_that_they_are_not_kept(show, day, expect):
    page = show(day, TOUR, PHONE)
    page.add_init_script("Object.defineProperty(window, 'localStorage', { get() { throw Error() } })")
    page.reload()
    tick(page, 1)
    expect(page.locator("#next")).to_contain_text("1 of 9 done; a reload loses the ticks")


def test_what_is_unusual_is_said(show, town_is_built, expect):
    rules = {"break_": "10:00..10:30=30min", "capacity": 9, "reload": "10min", "drop": True}
    page = show(read_day(DAY / "busy.csv", roads=TOWN, start="09:30", **rules), [0, 7, 9, 0, 2, 1])
    assert re.fullmatch(r"late by \d+ min", texts(page, '.stop:has-text("Kite Hill School") .flag')[0])
    assert re.fullmatch(r"wait \d+ min", texts(page, '.stop:has-text("Willow Clinic") .flag')[0])
    assert texts(page, ".entry.break .name") == ["Break of 30 min"]
    assert texts(page, ".entry.depot .flag") == ["take on 6", "reload", "take on 8"]
    assert texts(page, "#left-out .name") == [
        "Cheese Cellar",
        "Garden Canteen",
        "Lantern Hotel",
        "Juniper Grocery",
        "Old Tram Market",
    ]
    assert page.locator("#left-out :is(a, input)").count() == 0
    assert texts(page, ".marker .faulty") == ["1"] and "Late: Kite Hill School by" in page.inner_text(
        ".fault"
    )
    page.get_by_role("link", name="5 left out").click()
    expect(page.locator("#left-out h2")).to_be_in_viewport()


def test_without_coordinates_the_list_still_works(show, tmp_path, expect):
    (tmp_path / "t.csv").write_text("minutes,Depot,Shop\nDepot,0,1\nShop,1,0")
    page = show(read_day(tmp_path / "t.csv", start="08:00"), [0, 1], PHONE)
    tick(page, 1)
    expect(page.locator("#next")).to_contain_text("1 of 1 done")
    assert page.locator("#map, #fold, .go").count() == 0 and page.pdf()


def test_an_idle_vehicle_s_page_says_so(show, tmp_path):
    page = show(three_vans(tmp_path), [*ROUTES[:2], []], PHONE, vehicle="Green")
    assert "No stops today" in page.inner_text("main") and page.pdf()


@pytest.mark.parametrize("size", [DESK, PHONE])
def test_names_stay_text(show, tmp_path, roads_cache, size):
    points = [(50.0, 8 + number / 1000) for number in range(len(HOSTILE))]
    street = {"highway": "residential", "name": escape(HOSTILE[0])}
    with (stops := tmp_path / "<u>&'.csv").open("w", encoding="utf-8", newline="") as file:
        rows = [
            (name, *point, "07:00-07:30" * (name != HOSTILE[0]), name, name)
            for name, point in zip(HOSTILE, points, strict=True)
        ]
        csv.writer(file).writerows([("name", "lat", "lon", "window", "<i>said</i>", "address"), *rows])
    day = read_day(stops, roads=write_map(tmp_path / "map.osm", (street, *points)), start="07:29")
    page = show(day, range(len(HOSTILE)), size)
    assert texts(page, ".name") == texts(page, ".address") == texts(page, ".value") == [*HOSTILE, HOSTILE[0]]
    for order in range(len(HOSTILE)):
        page.locator(f'.entry[data-order="{order}"] .badge').click()
        tick(page, order + 1)
        check_fits(page)
    for marker in page.locator(".marker:not(.chosen)").all():
        marker.dispatch_event("mouseover")
    assert page.title() == "<u>&'" and page.locator("u, i, img").count() == 0
    assert page.locator("script").count() == 4
