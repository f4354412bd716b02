"""The page, in a real browser."""

import base64
import csv
import re
import shutil
from itertools import combinations
from xml.sax.saxutils import escape

import numpy as np
import pytest

from deap_tsp import read_day, write_plan
from tests.road_samples import DAY, STOPS, TOWN, answering, needs, points_in, write_map, write_stops

playwright = needs("playwright.sync_api")

DESK, PHONE = {"width": 1366, "height": 800}, {"width": 360, "height": 700}
TOUR = [0, 3, 9, 6, 2, 1, 5, 8, 7, 4]
ROUTE_BLUE, CHOSEN_YELLOW, STREET_WHITE = (0x14, 0x80, 0xC4), (0xFF, 0xC4, 0x00), (255, 255, 255)
HOSTILE = [
    "</script><b>bold</b><script>alert(1)</script>",
    "<!--<script> {{ 7 * 7 }} &amp; ${1}",
    "\"double\" 'single' `back` \\",
    "مخبز السلام \u202e שלום",
    "W" * 500,
    '"><img src=x onerror=alert(1)>',
]


@pytest.fixture(scope="module")
def browser():
    with playwright.sync_playwright() as driver:
        path = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
        yield driver.chromium.launch(executable_path=path, args=["--disable-gpu", "--disable-quic"])


@pytest.fixture
def show(browser, tmp_path, town_is_built):
    """Opens a plan's page from disk. Any message, dialog or request that is not asked for fails the test."""
    pages, events = [], []

    def show(day, tour, size=DESK, tiles=None, **options):
        write_plan(tmp_path / "day.html", day, tour, tiles=tiles)
        pages.append(page := browser.new_page(viewport=size, offline=not tiles, **options))
        for event in ("console", "pageerror", "dialog"):
            page.on(event, events.append)
        allowed = ((tmp_path / "day.html").as_uri(), *([tiles.split("{")[0]] if tiles else []))
        page.on("request", lambda request: request.url.startswith(allowed) or events.append(request))
        page.goto(allowed[0])
        return page

    yield show
    for page in pages:
        page.close()
    assert not events


@pytest.fixture
def day(town_is_built):
    return read_day(STOPS, roads=TOWN, start="08:00")


def texts(page, selector):
    return page.locator(selector).all_text_contents()


def pixels(page, pane, colour):
    script = """(canvas, colour) => {
        const data = canvas.getContext("2d").getImageData(0, 0, canvas.width, canvas.height).data;
        let count = 0;
        for (let i = 0; i < data.length; i += 4) count += colour.every((part, k) => data[i + k] === part);
        return count;
    }"""
    # A copy, since Chromium warns of a canvas that is read often.
    copy = """(canvas) => { const copy = new OffscreenCanvas(canvas.width, canvas.height);
        copy.getContext("2d").drawImage(canvas, 0, 0); return copy; }"""
    return page.locator(f".leaflet-{pane}-pane canvas").evaluate_handle(copy).evaluate(script, [*colour, 255])


def check_legible(page, count):
    """That many numbers are wholly on the map, and none covers another."""
    boxes = page.locator(".marker > *").evaluate_all(
        "all => all.map(each => each.getBoundingClientRect().toJSON())"
    )
    frame = page.locator("#map").evaluate("map => map.getBoundingClientRect().toJSON()")
    assert page.locator(".marker").count() == count
    for box in boxes:
        assert frame["left"] <= box["left"] < box["right"] <= frame["right"]
        assert frame["top"] <= box["top"] < box["bottom"] <= frame["bottom"]
    for one, other in combinations(boxes, 2):
        assert any(
            a[far] <= b[near]
            for a, b in ((one, other), (other, one))
            for far, near in (("right", "left"), ("bottom", "top"))
        )


def check_fits(page):
    assert page.evaluate(
        "[...document.querySelectorAll('html, main')].every(each => each.scrollWidth <= each.clientWidth)"
    )


@pytest.mark.parametrize("size", [DESK, PHONE])
def test_it_shows_the_stops_in_order_on_their_streets(show, day, size):
    page = show(day, TOUR, size)
    assert texts(page, "#schedule .name") == [day.names[stop] for stop in [*TOUR, 0]]
    arrivals = [round(visit.arrival / 60) for visit in day.schedule(TOUR).visits]
    assert texts(page, "#schedule .arrival") == ["{:02}:{:02}".format(*divmod(each, 60)) for each in arrivals]
    titles = [
        page.locator(f'[title]:has(> .marker[data-order="{order}"])').get_attribute("title")
        for order in range(10)
    ]
    assert titles == [day.names[stop] for stop in TOUR]
    check_legible(page, 10)
    check_fits(page)
    assert pixels(page, "overlay", ROUTE_BLUE) > 500
    assert (
        page.locator("#map").get_by_text("OpenStreetMap").is_visible()
        and "straight" not in page.inner_text("body").lower()
    )


def test_a_marker_stands_where_its_stop_is(show, day):
    page = show(day, TOUR)
    boxes = [page.locator(f'.marker[data-order="{order}"] .badge').bounding_box() for order in range(10)]
    lats, lons = day.coordinates[TOUR].T
    assert np.corrcoef([box["x"] for box in boxes], lons)[0, 1] > 0.999
    assert np.corrcoef([box["y"] for box in boxes], lats)[0, 1] < -0.999


@pytest.mark.parametrize("size", [DESK, PHONE])
def test_the_map_and_the_schedule_are_linked(show, day, size):
    page, expect = show(day, TOUR, size), playwright.expect
    assert not pixels(page, "overlay", CHOSEN_YELLOW)
    page.locator('.marker[data-order="9"] .badge').click()
    expect(page.locator("tr.chosen .name")).to_have_text("Garden Canteen")
    expect(page.locator("tr.chosen")).to_be_in_viewport()
    page.get_by_text("Lantern Hotel").click()
    expect(page.locator(".marker.chosen .badge")).to_have_text("6")
    expect(page.locator('.marker[data-order="2"]')).to_have_count(0)
    assert pixels(page, "overlay", CHOSEN_YELLOW) > 100 and pixels(page, "streets", STREET_WHITE) > 100
    page.get_by_title("Show the whole route").click()
    expect(page.locator(".marker")).to_have_count(10)


@pytest.mark.parametrize("size", [DESK, PHONE])
def test_stops_in_one_street_and_in_one_house_stay_legible(show, tmp_path, size):
    points = points_in(STOPS)
    crowd = [(points[1][0], points[1][1] + number // 3 * 1e-4) for number in range(18)]
    check_legible(show(read_day(write_stops(tmp_path, points + crowd), roads=TOWN), range(28), size), 28)


def test_what_is_unusual_is_said_in_the_schedule_and_on_the_map(show):
    rules = {"break_": "10:00..10:30=30min", "capacity": 9, "reload": "10min", "drop": True}
    page = show(read_day(DAY / "busy.csv", roads=TOWN, start="09:30", **rules), [0, 7, 9, 0, 2, 1])
    assert re.fullmatch(r"late by \d+ min", *texts(page, 'tr:has-text("Kite Hill School") .flag'))
    assert re.fullmatch(r"wait \d+ min", *texts(page, 'tr:has-text("Willow Clinic") .flag'))
    assert "30 min before leaving" in texts(page, "tr.break .flag") and texts(page, "tr.depot .flag") == [
        "reload"
    ]
    assert texts(page, "#left-out .name") == [
        "Cheese Cellar",
        "Garden Canteen",
        "Lantern Hotel",
        "Juniper Grocery",
        "Old Tram Market",
    ]
    assert set(texts(page, ".marker .flag")) == {"late", "wait", "break", "reload", "left out"}
    assert "Late: Kite Hill School by" in page.inner_text(".fault")
    check_legible(page, 10)


def test_without_roads_it_says_that_the_lines_are_straight(show):
    page = show(read_day(STOPS, speed=30, start="08:00"), TOUR)
    assert "straight lines between the stops, not roads" in page.inner_text("main")
    assert "Straight lines" in page.inner_text("#map") and pixels(page, "overlay", ROUTE_BLUE) > 500


def test_across_the_antimeridian_the_stops_stay_together(show, tmp_path):
    page = show(
        read_day(write_stops(tmp_path, [(-16.8, 179.99), (-16.81, -179.99), (-16.82, 179.98)]), speed=30),
        range(3),
    )
    middle, east, west = (
        page.locator(f'.marker[data-order="{order}"]').bounding_box()["x"] for order in range(3)
    )
    assert (east - middle) / (middle - west) == pytest.approx(2, abs=0.05)


@pytest.mark.parametrize("size", [DESK, PHONE])
def test_names_stay_text(show, tmp_path, size):
    points = [(50.0, 8 + number / 1000) for number in range(len(HOSTILE))]
    street = {"highway": "residential", "name": escape(HOSTILE[0])}
    with (stops := tmp_path / "<b>&'.csv").open("w", encoding="utf-8", newline="") as file:
        rows = [
            (name, *point, "07:00-07:30" * (name != HOSTILE[0]), name)
            for name, point in zip(HOSTILE, points, strict=True)
        ]
        csv.writer(file).writerows([("name", "lat", "lon", "window", "<i>said</i>"), *rows])
    day = read_day(stops, roads=write_map(tmp_path / "map.osm", (street, *points)), start="07:29")
    page = show(day, range(len(HOSTILE)), size)
    assert texts(page, ".name") == [*HOSTILE, HOSTILE[0]] and set(HOSTILE) < set(texts(page, ".value"))
    assert (
        page.title() == "<b>&'"
        and page.locator("b, i, img").count() == 0
        and page.locator("script").count() == 3
    )
    for order in range(len(HOSTILE)):
        page.locator(f'tr[data-order="{order}"] .badge').click()
        check_fits(page)


@pytest.mark.parametrize(("count", "paper"), [(10, "A4"), (20, "Letter"), (60, "Letter"), (60, "A4")])
def test_it_prints_on_one_sheet_and_comes_back(show, tmp_path, count, paper):
    points = np.repeat(points_in(STOPS), count // 10, axis=0).tolist()
    page = show(read_day(write_stops(tmp_path, points), roads=TOWN), range(count))
    before = page.locator("#map").bounding_box()
    assert len(re.findall(rb"/Type /Page\b", page.pdf(format=paper))) == 1
    assert page.locator("#map").bounding_box() == before


def test_without_scripts_the_driver_still_has_the_schedule_and_the_links(show, day):
    page = show(day, TOUR, PHONE, java_script_enabled=False)
    assert page.get_by_role("link", name="Go").count() == 11


def test_tiles_are_fetched_if_they_are_asked_for(show, day):
    dot = base64.b64decode("R0lGODlhAQABAAAAACH5BAEKAAEALAAAAAABAAEAAAICTAEAOw==")
    with answering(lambda request: (200, dot, ("Content-Type", "image/gif"))) as server:
        page = show(day, TOUR, tiles=server.url + "/{z}/{x}/{y}.gif")
        playwright.expect(page.locator(".leaflet-tile:not(.leaflet-tile-loaded)")).to_have_count(0)
    assert server.requests and all(
        re.fullmatch(r"/1[234]/\d+/\d+\.gif", each.path) for each in server.requests
    )


def test_a_thousand_stops(show, tmp_path, data):
    places = np.repeat(points_in(data / "roads/stops.csv"), 40, axis=0)
    stops = write_stops(tmp_path, (places + np.random.default_rng(0).normal(0, 3e-4, places.shape)).tolist())
    # In no good order, so that the route is as long as it can be.
    tour = [0, *np.random.default_rng(0).permutation(range(1, 1000)).tolist()]
    page = show(read_day(stops, roads=data / "roads/liechtenstein.osm.pbf"), tour)
    assert (tmp_path / "day.html").stat().st_size < 5e6 and page.locator("#schedule .name").count() == 1001
    check_legible(page, page.locator(".marker").count())
    page.locator('tr[data-order="777"] .badge').click()
    playwright.expect(page.locator(".marker.chosen .badge")).to_have_text("777")
