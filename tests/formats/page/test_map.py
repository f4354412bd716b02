"""The page's map, in a real browser."""

import base64
import re

import numpy as np
import pytest

from deap_tsp import read_day
from tests.pages import (
    DESK,
    PHONE,
    TOUR,
    boxes,
    crowded_stops,
    lies_within,
    number_on_map,
    overlapping,
    pixels,
    texts,
)
from tests.road_samples import STOPS, TOWN, answering, points_in, write_stops

ROUTE_BLUE, CHOSEN_YELLOW, MAIN_ROAD = "#0072b2", "#ffc400", "#fbeec4"
NUMBERS = ".marker:not(.chosen) .badge"


def unfolded(page, expect):
    if page.viewport_size != DESK:
        page.locator("#fold").tap()
    expect(page.locator(".leaflet-control-scale")).not_to_contain_text("000 km")
    return page


def stops_shown(page):
    """Those with a number of their own, and those in groups such as 3–7 and ×5."""
    runs = (re.fullmatch(r"×(\d+)|(\d+)–(\d+)|\d+", text) for text in texts(page, NUMBERS))
    return sum(int(run[1]) if run[1] else int(run[3]) - int(run[2]) + 1 if run[2] else 1 for run in runs)


def test_each_number_stands_where_its_stop_is(show, day):
    page = show(day, TOUR)
    spots = [number_on_map(page, order).bounding_box() for order in range(10)]
    lats, lons = day.coordinates[TOUR].T
    assert np.corrcoef([spot["x"] for spot in spots], lons)[0, 1] > 0.9999
    assert np.corrcoef([spot["y"] for spot in spots], lats)[0, 1] < -0.9999
    assert (
        pixels(page, "overlay", ROUTE_BLUE) > 500
        and page.locator("#map").get_by_text("OpenStreetMap").is_visible()
    )


@pytest.mark.parametrize("size", [DESK, PHONE])
def test_the_map_and_the_list_are_linked(show, day, expect, size):
    page = unfolded(show(day, TOUR, size), expect)
    assert not pixels(page, "overlay", CHOSEN_YELLOW)
    number_on_map(page, 9).click()
    expect(page.locator(".entry.chosen .name")).to_have_text("Garden Canteen")
    expect(page.locator(".entry.chosen")).to_be_in_viewport()
    page.locator('.entry[data-order="6"] .badge').dispatch_event("click")
    expect(page.locator(".marker.chosen .badge")).to_have_text("6")
    expect(number_on_map(page, 2)).not_to_be_in_viewport()
    expect(page.locator(".leaflet-control-scale")).not_to_contain_text("km")  # the zoom is over
    assert pixels(page, "overlay", CHOSEN_YELLOW) > 100 and pixels(page, "streets", MAIN_ROAD) > 100
    page.get_by_title("Show the whole route").click()
    expect(number_on_map(page, 2)).to_be_in_viewport()


@pytest.mark.parametrize("size", [DESK, PHONE])
def test_no_number_moves_when_one_is_tapped(show, tmp_path, expect, size):
    day = read_day(crowded_stops(tmp_path, 25, spread=8e-3), speed=30)
    page = unfolded(show(day, range(26), size), expect)
    before, single = boxes(page, NUMBERS), page.locator(f"{NUMBERS}:not(.group)")
    assert single.count() >= 3
    for text, box in zip(single.all_text_contents(), boxes(page, f"{NUMBERS}:not(.group)"), strict=True):
        page.mouse.click(box["x"] + box["width"] / 2, box["y"] + box["height"] / 2)
        expect(page.locator(".entry.chosen .badge")).to_have_text(text)
        assert boxes(page, NUMBERS) == before


@pytest.mark.parametrize(("size", "count"), [(DESK, 25), (PHONE, 25), (DESK, 120), (PHONE, 120)])
def test_crowded_numbers_are_grouped_and_leave_the_route_in_sight(show, tmp_path, expect, size, count):
    page = unfolded(show(read_day(crowded_stops(tmp_path, count), speed=30), range(count + 1), size), expect)
    numbers, (frame,) = boxes(page, NUMBERS), boxes(page, "#map")
    assert stops_shown(page) == count + 1 > len(numbers)
    assert all(lies_within(box, frame) for box in numbers) and not overlapping(numbers)
    assert sum(box["width"] * box["height"] for box in numbers) < 0.05 * frame["width"] * frame["height"]


def test_a_group_opens_until_the_stops_of_one_house_fan_out(show, tmp_path, expect):
    points = points_in(STOPS)[:3]
    page = show(read_day(write_stops(tmp_path, points + points[2:] * 4), speed=30), range(7))
    for zoom in ("1 km|500 m", "^[0-9]{2} m"):
        expect(page.locator(".leaflet-control-scale")).to_contain_text(re.compile(zoom))
        number_on_map(page, "2–6").click()
    number_on_map(page, 5).click()
    expect(page.locator(".entry.chosen .name")).to_have_text("P5")


def test_without_roads_it_says_that_the_lines_are_straight(show):
    page = show(read_day(STOPS, speed=30, start="08:00"), TOUR)
    assert "straight lines between the stops, not roads" in page.inner_text("main")
    assert "Straight lines" in page.inner_text("#map") and pixels(page, "overlay", ROUTE_BLUE) > 500


def test_across_the_antimeridian_the_stops_stay_together(show, tmp_path):
    stops = write_stops(tmp_path, [(-16.8, 179.99), (-16.81, -179.99), (-16.82, 179.98)])
    page = show(read_day(stops, speed=30), range(3))
    middle, east, west = (number_on_map(page, order).bounding_box()["x"] for order in range(3))
    assert (east - middle) / (middle - west) == pytest.approx(2, abs=0.05)


def test_tiles_are_fetched_if_they_are_asked_for(show, tmp_path, expect, town_is_built):
    dot = base64.b64decode("R0lGODlhAQABAAAAACH5BAEKAAEALAAAAAABAAEAAAICTAEAOw==")
    with answering(lambda request: (200, dot, ("Content-Type", "image/gif"))) as server:
        page = show(read_day(STOPS, roads=TOWN, start="08:00"), TOUR, tiles=server.url + "/{z}/{x}/{y}.gif")
        expect(page.locator(".leaflet-tile:not(.leaflet-tile-loaded)")).to_have_count(0)
        on_screen = {each.path for each in server.requests}
        page.evaluate("dispatchEvent(new Event('beforeprint'))")
        on_paper = page.locator("figure image").evaluate_all("all => all.map(each => each.href.baseVal)")
    assert on_screen and all(re.fullmatch(r"/1[234]/\d+/\d+\.gif", path) for path in on_screen)
    # The tile of zoom 13 that holds the town's centre, by the formula of OpenStreetMap's wiki.
    assert f"{server.url}/13/4206/2922.gif" in on_paper
