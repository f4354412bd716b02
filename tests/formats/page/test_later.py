"""The pages for the rest of a day, in a real browser."""

from deap_tsp import solve
from tests.pages import NARROW, check_fits, texts
from tests.straight_road import GORSE, STOPS, without


def noon(road):
    day = road.day(
        without(STOPS, "Damson") + GORSE, plan=road.morning(), now="09:10", done="Birch", keep="10min"
    )
    return day, solve(day).tour


def test_the_driver_sees_what_is_done_and_cannot_lose_those_ticks(show, road, expect):
    page = show(*noon(road), NARROW, vehicle="Red")
    check_fits(page)
    assert texts(page, ".entry.done .name") == ["Birch"] and "1. Cedar" in page.inner_text("#next")
    expect(page.locator(".past li")).to_be_hidden()
    page.get_by_text("Done earlier: 1").click()
    expect(page.locator(".past li")).to_have_text("✓ 08:10 Alder")
    page.locator(".entry", has_text="Cedar").get_by_label("Done").check()
    assert "3 of" in page.inner_text("#next")
    page.click("#clear")
    page.reload()
    assert texts(page, ".entry.done .name") == ["Birch"] and "2 of" in page.inner_text("#next")


def test_the_dispatcher_can_ring_those_who_are_moved(show, road, expect):
    page = show(*noon(road))
    page.get_by_role("link", name="3 changed").click()
    moved = page.locator("#changes li", has_text="Cedar")
    expect(moved).to_be_in_viewport()
    assert "at 09:20, was 08:40, 40 min later" in moved.inner_text()
    assert moved.get_by_role("link").get_attribute("href") == "tel:0793333333"
