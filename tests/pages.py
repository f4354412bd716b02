"""Days for the tests of the page and the workbook, and ways to look at a page."""

import csv
import html
import re
from itertools import combinations

import numpy as np
import pytest

from deap_tsp import InputWarning, read_day
from tests.road_samples import STOPS, points_in

DESK, PHONE, NARROW = (
    {"width": width, "height": height} for width, height in [(1280, 800), (390, 780), (320, 640)]
)
TOUR = [0, 3, 9, 6, 2, 1, 5, 8, 7, 4]
NOTE = "Ring twice.\nDog in the yard.\nIf shut, call +423 555 01 23.\nTry next door.\nCollect the cash"
THREE_VANS = f"""name,address,lat,lon,service_min,window,deliver kg,collect kg,phone,note
Depot,,45.70,4.80,,,,,,
Alder,Landstrasse 15,45.72,4.80,10,,40,5,079 123 45 67,"{NOTE}"
Birch,2 Birch Row,45.74,4.81,10,08:00-08:05,30,,,
Cedar,3 Cedar Lane,45.71,4.85,10,,20,15,,
Damson,4 Damson Way,45.69,4.88,10,,25,,,
Elder,5 Elder Walk,45.66,4.78,10,,10,,,
Fir,6 Fir Rise,45.65,4.75,10,,5,,,
Gorse,,45.66,4.82,10,closed,5,,,
Hazel,,45.67,4.83,10,,5,,,
"""
VANS = """name,shift,capacity kg,reload,break
{},08:00-12:00,50,5min,
{},08:00-13:00,60,,08:05..08:30=30min
{},09:00-11:00,70,,
"""
# Birch is late, and Fir is left out.
ROUTES = [[0, 1, 0, 2], [0, 3, 4], [0, 5]]


def three_vans(folder, names=("Red", "Blue", "Green"), more="", **options):
    """Gorse is closed and Hazel is skipped."""
    (folder / "stops.csv").write_text(THREE_VANS, encoding="utf-8")
    (folder / "vans.csv").write_text(VANS.format(*names) + more, encoding="utf-8")
    usual = {"speed": 30, "start": "2027-03-02 08:00", "drop": True, "skip": "Hazel"}
    with pytest.warns(InputWarning, match="closed: 'Gorse'"):
        return read_day(folder / "stops.csv", vehicles=folder / "vans.csv", **usual | options)


def crowded_stops(folder, count, centres=None, spread=2e-3):
    """Round some centres, with an address each and every third with a long note."""
    centres = np.resize(points_in(STOPS) if centres is None else centres, (count + 1, 2))
    points = centres + np.random.default_rng(count).normal(0, spread, centres.shape)
    rows = [
        (f"P{n}", f"Landstrasse {n}", *point, NOTE * (n % 3 == 1)) for n, point in enumerate(points.tolist())
    ]
    with (folder / "stops.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows([("name", "address", "lat", "lon", "note"), *rows])
    return folder / "stops.csv"


def text_of(path):
    """Of a page, without a browser."""
    body = path.read_text("utf-8").partition("<main>")[2].partition("</main>")[0]
    return " ".join(html.unescape(re.sub(r"<[^>]*>", " ", body)).split())


def texts(page, selector):
    return page.locator(selector).all_text_contents()


def boxes(page, selector):
    return page.locator(selector).evaluate_all(
        "all => all.map(each => each.getBoundingClientRect().toJSON())"
    )


def number_on_map(page, text):
    return page.locator(".marker:not(.chosen) .badge").get_by_text(str(text), exact=True)


def pixels(page, pane, colour):
    """How many of a canvas's have that colour, such as #0072b2."""
    script = """(canvas, colour) => {
        const copy = new OffscreenCanvas(canvas.width, canvas.height).getContext("2d");
        copy.drawImage(canvas, 0, 0);  // since Chromium warns of a canvas that is read often
        const data = copy.getImageData(0, 0, canvas.width, canvas.height).data;
        let count = 0;
        for (let i = 0; i < data.length; i += 4) count += colour.every((part, k) => data[i + k] === part);
        return count;
    }"""
    return page.locator(f".leaflet-{pane}-pane canvas").evaluate(script, [*bytes.fromhex(colour[1:]), 255])


def overlapping(rectangles):
    sides = ("right", "left"), ("bottom", "top")
    return [
        (one, other)
        for one, other in combinations(rectangles, 2)
        if all(one[far] > other[near] and other[far] > one[near] for far, near in sides)
    ]


def lies_within(box, frame):
    return all(
        frame[near] <= box[near] < box[far] <= frame[far]
        for near, far in [("left", "right"), ("top", "bottom")]
    )


def check_fits(page):
    """Nothing has to be scrolled sideways."""
    assert page.evaluate(
        "[...document.querySelectorAll('html, main')].every(each => each.scrollWidth <= each.clientWidth)"
    )
    assert page.evaluate("innerWidth") == page.viewport_size["width"]
