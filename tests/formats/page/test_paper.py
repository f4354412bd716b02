"""The page as Chromium prints it."""

import re

import numpy as np
import pytest

from deap_tsp import read_day
from tests.pages import ROUTES, TOUR, boxes, crowded_stops, lies_within, overlapping, texts, three_vans
from tests.road_samples import needs, write_stops

PAPERS = pytest.mark.parametrize(("paper", "is_landscape"), [("A4", False), ("A4", True), ("Letter", True)])


def sheets_of(page, **options):
    return list(needs("pypdfium2").PdfDocument(page.pdf(**options)))


def letters_of(sheet):
    """A PDF has no spaces to rely on."""
    return "".join(sheet.get_textpage().get_text_bounded().split())


def as_printed(page):
    page.set_viewport_size({"width": 703, "height": 1000})  # A4 within its margins
    page.emulate_media(media="print")
    page.evaluate("dispatchEvent(new Event('beforeprint'))")
    return page


def test_a_short_day_takes_one_sheet_and_the_screen_is_as_before(show, day):
    page = show(day, TOUR)
    before = page.locator("#map").bounding_box(), boxes(page, ".marker")
    assert len(sheets_of(page, format="A4")) == 1
    assert (page.locator("#map").bounding_box(), boxes(page, ".marker")) == before


@PAPERS
def test_each_vehicle_begins_a_sheet_and_each_sheet_has_its_heading(show, tmp_path, paper, is_landscape):
    day = read_day(crowded_stops(tmp_path, 90), speed=30, vehicles=3, start="2027-03-02 08:00")
    routes = [list(range(first, first + 30)) for first in (1, 31, 61)]
    sheets = list(map(letters_of, sheets_of(show(day, routes), format=paper, landscape=is_landscape)))
    headings = [re.findall(r"(stops|Vehicle\d)Tuesday2March2027", sheet) for sheet in sheets]
    assert [len(own) for own in headings] == [1] * len(sheets)
    assert len(sheets) > 6
    for number, route in enumerate(routes, 1):
        own = " ".join(
            sheet for sheet, name in zip(sheets, headings, strict=True) if name == [f"Vehicle{number}"]
        )
        assert {int(stop) for stop in re.findall(r"P(\d+)Landstrasse", own)} == {0, *route}
        assert own.count("Collectthecash") == 10


@pytest.mark.parametrize(("count", "spread"), [(25, 2e-3), (120, 2e-3), (120, 0), (500, 1e-3)])
def test_every_number_is_on_a_map_and_none_covers_another(show, tmp_path, count, spread):
    day = read_day(crowded_stops(tmp_path, count, spread=spread), speed=30)
    tour = sorted(range(count + 1), key=lambda stop: stop % 10)  # from one centre to the next
    page = as_printed(show(day, tour))
    numbers = {number for label in texts(page, "figure text") for number in label.split(", ")}
    assert numbers == set(texts(page, ".entry .badge")) and len(numbers) == count + 2
    assert page.locator("figure").count() <= 2 + count / 5
    for figure in page.locator("figure").all():
        labels, (frame,) = boxes(figure, "text"), boxes(figure, "canvas")
        assert all(lies_within(label, frame) for label in labels) and not overlapping(labels)
    assert min(box["width"] for box in boxes(page, ".what")) > 0.9 * 703


@PAPERS
def test_a_tall_route_s_map_is_whole_on_the_first_sheet(show, tmp_path, paper, is_landscape):
    day = read_day(write_stops(tmp_path, [(47 + number / 50, 9.5) for number in range(12)]), speed=30)
    first = sheets_of(show(day, range(12)), format=paper, landscape=is_landscape)[0]
    # The caption stands below the map, and the numbers at its two ends.
    assert all(words in letters_of(first) for words in ("Straightlines,notroads", "0,12", "11"))
    dots = first.render(scale=10 * 25.4 / 72, rev_byteorder=True).to_numpy()  # ten to a millimetre
    line = (
        (abs(dots[:, 300:, :3] - (0, 0x72, 0xB2)) < 8).all(axis=2).any(axis=1)
    )  # right of the list's numbers
    assert np.ptp(np.flatnonzero(line)) > 1250


def test_a_vehicle_that_is_chosen_is_printed_alone(show, tmp_path):
    page = show(three_vans(tmp_path), ROUTES)
    overview, *others = map(letters_of, sheets_of(page))
    assert all(words in overview for words in ("Green", "Leftout", "Closed:Gorse"))
    assert [re.search("(Red|Blue|Green)Tuesday", sheet)[1] for sheet in others[-3:]] == [
        "Red",
        "Blue",
        "Green",
    ]
    page.get_by_label("Vehicle").select_option(label="Blue")
    (sheet,) = map(letters_of, sheets_of(page))
    assert "Damson" in sheet and "Alder" not in sheet
