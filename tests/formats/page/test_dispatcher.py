"""The dispatcher's page, in a real browser."""

import re

import numpy as np
import pytest

from deap_tsp import read_day
from tests.pages import DESK, NARROW, ROUTES, boxes, check_fits, crowded_stops, pixels, texts, three_vans
from tests.road_samples import points_in

OKABE_ITO = ["#0072b2", "#e69f00", "#009e73"]


def drawn(page):
    return [pixels(page, "overlay", colour) > 100 for colour in OKABE_ITO]


def test_the_heading_has_the_date_and_each_vehicle(show, tmp_path):
    day = three_vans(tmp_path, more="Spare,09:00-10:00,5,,\n")
    page = show(day, [*ROUTES, []])
    assert "Tuesday 2 March 2027" in page.inner_text("h1") and "Not used: Spare" in page.inner_text(
        "#vehicles"
    )
    ends = [
        divmod(round(route.visits[-1].departure / 60), 60) for route in day.schedule([*ROUTES, []]).routes
    ]
    expected = [("Red", "12:00", "40 of 50"), ("Blue", "13:00", "45 of 60"), ("Green", "11:00", "10 of 70")]
    for card, (hour, minute), (name, due, load) in zip(
        texts(page, ".vehicle"), ends[:3], expected, strict=True
    ):
        pattern = rf"{name}.*finishes {hour:02}:{minute:02}.*shift ends {due}.*on board {load} kg"
        assert re.search(pattern, card, re.DOTALL)


def test_the_timelines_share_one_clock(show, tmp_path):
    day = three_vans(tmp_path)
    page, routes = show(day, ROUTES), day.schedule(ROUTES).routes
    times = [visit.arrival for route in routes for visit in (route.visits[0], route.visits[-1])]
    places = [box[side] for box in boxes(page, ".timeline .driving") for side in ("left", "right")]
    assert np.corrcoef(times, places)[0, 1] > 0.9999
    (rest,) = boxes(page, ".timeline .break")
    assert rest["width"] == pytest.approx(1800 * np.polyfit(times, places, 1)[0], abs=1)


def test_a_vehicle_can_be_seen_alone(show, tmp_path, expect):
    page = show(three_vans(tmp_path), ROUTES)
    assert drawn(page) == [True, True, True]
    page.locator(".vehicle", has_text="Blue").click()
    assert drawn(page) == [False, True, False] and sorted(texts(page, ".marker .badge")) == ["0", "1", "2"]
    expect(page.locator(".stop .name:visible")).to_have_text(["Cedar", "Damson"])
    page.get_by_label("Vehicle").select_option(label="Green")
    assert drawn(page) == [False, False, True]
    page.locator(".vehicle", has_text="Green").click()
    assert drawn(page) == [True, True, True] and page.get_by_label("Vehicle").input_value() == ""


@pytest.mark.parametrize("size", [DESK, NARROW])
def test_what_needs_attention_is_one_click_away(show, tmp_path, expect, size):
    page = show(three_vans(tmp_path), ROUTES, size)
    shown = {"1 late": "Red, 3. Birch", "1 left out": "Fir", "2 not today": "Closed: Gorse"}
    for link, text in shown.items():
        page.get_by_label("Vehicle").select_option(label="Blue")
        page.get_by_role("link", name=link).click()
        expect(page.locator("#of-all").get_by_text(text).first).to_be_in_viewport()
    assert "Skipped: Hazel" in page.inner_text("#not-today")
    page.locator("#late a").click()
    expect(page.locator(".entry.chosen .name")).to_have_text("Birch")
    expect(page.locator(".entry.chosen")).to_be_in_viewport()
    check_fits(page)


def test_vehicles_names_stay_text(show, tmp_path):
    names = ["=Van/1", "<u>../x</u>", "W" * 60]
    page = show(three_vans(tmp_path, names), ROUTES, NARROW)
    assert texts(page, ".vehicle bdi") == texts(page, "option")[1:] == names and not page.locator("u").count()
    check_fits(page)


def test_a_thousand_stops_on_twenty_vehicles(show, tmp_path, expect, data, roads_cache):
    stops = crowded_stops(tmp_path, 1000, points_in(data / "roads/stops.csv"), spread=3e-4)
    day = read_day(stops, roads=data / "roads/liechtenstein.osm.pbf", vehicles=20, start="07:00")
    # In no good order, so that the routes are as long as they can be.
    page = show(day, np.random.default_rng(0).permutation(range(1, 1001)).reshape(20, 50).tolist())
    assert (tmp_path / "day.html").stat().st_size < 5e6 and page.locator(".entry.stop").count() == 1000
    assert (
        len(set(page.locator(".vehicle .swatch").evaluate_all("all => all.map(each => each.innerHTML)")))
        == 20
    )
    page.locator('#route-17 .entry[data-order="37"] .badge').click()
    expect(page.locator(".marker.chosen .badge")).to_have_text("37")
