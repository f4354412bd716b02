import shutil

import pytest

from deap_tsp import read_day, write_plan
from tests.pages import DESK
from tests.road_samples import STOPS, TOWN, needs


@pytest.fixture(scope="module")
def browser():
    with needs("playwright.sync_api").sync_playwright() as driver:
        path = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
        yield driver.chromium.launch(executable_path=path, args=["--disable-gpu", "--disable-quic"])


@pytest.fixture
def expect():
    return needs("playwright.sync_api").expect


@pytest.fixture
def show(browser, tmp_path):
    """Opens a plan's page from disk. Any message or request that is not asked for fails the test.

    :param vehicle: The one whose own page is opened.
    """
    contexts, events = [], []

    def show(day, tour, size=DESK, tiles=None, vehicle=None, **options):
        write_plan(tmp_path / ("van-{vehicle}.html" if vehicle else "day.html"), day, tour, tiles=tiles)
        options |= {} if size is DESK else {"has_touch": True, "is_mobile": True}
        contexts.append(context := browser.new_context(viewport=size, offline=not tiles, **options))
        context.set_default_timeout(15_000)
        page = context.new_page()
        for event in ("console", "pageerror"):
            page.on(event, events.append)
        page.on("dialog", lambda asked: asked.accept() if asked.type == "confirm" else events.append(asked))
        allowed = (tmp_path.as_uri(), *([tiles.split("{")[0]] if tiles else []))
        page.on("request", lambda request: request.url.startswith(allowed) or events.append(request))
        page.goto((tmp_path / (f"van-{vehicle}.html" if vehicle else "day.html")).as_uri())
        return page

    yield show
    for context in contexts:
        context.close()
    assert not events


@pytest.fixture
def day(town_is_built):
    return read_day(STOPS, roads=TOWN, start="08:00")
