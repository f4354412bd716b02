"""Real roads beside the engine alone, and the map page in Chromium. It needs the extra test-roads."""

import json
import os
import platform
import shutil
import tempfile
import time
import warnings
from collections.abc import Callable
from importlib.metadata import version
from pathlib import Path
from statistics import median

import numpy as np

import deap_tsp
from benchmarks.instances import DATA
from benchmarks.page import heading, paragraph, table
from deap_tsp.compiler.cache import cache_root
from deap_tsp.roads.building import NETWORK
from deap_tsp.roads.networks import network_for
from tests.launch import output_of, python
from tests.road_samples import length, points_in, shapes_of, write_stops

STOPS, EXTRACT, TABLE = (
    DATA / "roads" / name for name in ("stops.csv", "liechtenstein.osm.pbf", "osrm-table.json")
)
ROUNDS = 7
# Reading a pixel back waits until the canvas has really been drawn.
REDRAW = """async (zoom) => {
    const began = performance.now();
    map.setZoom(map.getZoom() + zoom, { animate: false });
    await null; // the page paints in a microtask
    for (const each of document.querySelectorAll("canvas")) each.getContext("2d").getImageData(0, 0, 1, 1);
    return performance.now() - began;
}"""


def in_turn(*tasks: Callable[[], object]) -> list[float]:
    """The median seconds of each, taken in turn so that they meet the same noise."""
    seconds: list[list[float]] = [[] for _ in tasks]
    for _ in range(ROUNDS + 1):
        for task, taken in zip(tasks, seconds, strict=True):
            began = time.perf_counter()
            task()
            taken.append(time.perf_counter() - began)
    return [median(taken[1:]) for taken in seconds]


def small_day(folder: Path) -> list[list[str]]:
    began = time.perf_counter()
    network_for(EXTRACT, "car")
    building, day = time.perf_counter() - began, deap_tsp.read_day(STOPS, roads=EXTRACT)
    published = json.loads(TABLE.read_text())
    pairs = (day.times, published["durations"]), (day.distances, published["distances"])
    difference = max((abs(ours[..., 0] - theirs) / np.maximum(theirs, 1)).max() for ours, theirs in pairs)
    found = deap_tsp.solve(day, seed=1)
    drawn = sum(map(length, shapes_of(day, found.tour, folder))) / found.schedule.distance
    straight = day.schedule(deap_tsp.solve(deap_tsp.read_day(STOPS, speed=40), seed=1).tour)

    def command(*options: object) -> Callable[[], object]:
        return lambda: output_of(python("-m", "deap_tsp", "solve", STOPS, "--seed", 1, *options), folder)

    from_table, on_roads, with_page = in_turn(
        command("--travel", TABLE),
        command("--roads", EXTRACT),
        command("--roads", EXTRACT, "--out", "day.html"),
    )
    return [
        ["Building the network, once", f"{building:.1f} s"],
        ["Largest difference from OSRM's stored table", f"{100 * difference:.2f} %"],
        ["The legs' shapes, over the plan's distance", f"{drawn:.4f}"],
        ["Driving of the plan from the roads", f"{found.schedule.driving / 60:.1f} min"],
        ["Of the plan from straight lines, on the roads", f"{straight.driving / 60:.1f} min"],
        ["The command with ``--travel``", f"{from_table:.2f} s"],
        ["With ``--roads``", f"{on_roads:.2f} s"],
        ["With ``--roads`` and the page", f"{with_page:.2f} s"],
        ["The page", f"{(folder / 'day.html').stat().st_size / 1e6:.2f} MB"],
    ]


def large_day(folder: Path) -> list[list[str]]:
    import osrm

    from deap_tsp.roads.opening import open_router

    centres = np.repeat(points_in(STOPS), 40, axis=0)
    points = centres + np.random.default_rng(0).normal(0, 0.004, centres.shape)
    stops, network = write_stops(folder, points.tolist()), network_for(EXTRACT, "car") / NETWORK

    def ask_the_engine() -> osrm.Object:
        places = list(map(tuple, points[:, ::-1].tolist()))
        engine = osrm.OSRM(storage_config=str(network), algorithm="CH", use_shared_memory=False)
        return engine.Table(osrm.TableParameters(coordinates=places, annotations=["duration", "distance"]))

    def read_its_answer() -> object:
        answer = ask_the_engine()
        return [list(map(list, answer[key])) for key in ("durations", "distances")]

    bare, in_lists, ours, whole = in_turn(
        ask_the_engine,
        read_its_answer,
        lambda: open_router(EXTRACT, "car").table(points, None),
        lambda: deap_tsp.read_day(stops, roads=EXTRACT),
    )
    return [
        ["OSRM's call alone, its numbers still in C++", f"{bare:.2f} s"],
        ["The same, with its numbers in Python lists", f"{in_lists:.2f} s"],
        ["Our table", f"{ours:.2f} s"],
        ["All of ``read_day``", f"{whole:.2f} s"],
    ]


def large_pages(folder: Path) -> list[list[str]]:
    """Of the stops that `large_day` wrote."""
    day, columns = deap_tsp.read_day(folder / "stops.csv", roads=EXTRACT), []
    for problem in (day, day.with_vehicles(20, capacity=50, deliver=[0] + [1] * (day.size - 1))):
        tour = deap_tsp.solve(problem, time_limit=3, seed=1).tour
        deap_tsp.write_plan(page := folder / "day.html", problem, tour)
        columns.append([["Its size", f"{page.stat().st_size / 1e6:.2f} MB"], *in_the_browser(page)])
    return [[label, one, fleet] for (label, one), (_, fleet) in zip(*columns, strict=True)]


def in_the_browser(path: Path) -> list[list[str]]:
    from playwright.sync_api import sync_playwright

    with sync_playwright() as driver:
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"), args=["--disable-gpu"])
        page = browser.new_page(viewport={"width": 1366, "height": 800})
        (opening,) = in_turn(lambda: page.goto(path.as_uri()))
        redraws = [page.evaluate(REDRAW, step) for step in [1] * 6 + [-1] * 6]
    return [
        ["Opening it", f"{opening:.2f} s"],
        ["Redrawing after a zoom: median, and worst", f"{median(redraws):.0f} and {max(redraws):.0f} ms"],
    ]


def measure() -> str:
    with tempfile.TemporaryDirectory() as folder, warnings.catch_warnings(action="ignore"):
        os.environ |= {"NUMBA_CACHE_DIR": str(cache_root()), "XDG_CACHE_HOME": folder}
        small, large, pages = (part(Path(folder)) for part in (small_day, large_day, large_pages))
    return (
        heading("Real roads")
        + paragraph(
            f"""These are 25 places in Liechtenstein, by car, on an extract of 2.5 MB, with OSRM
            {version("osrm-bindings")} on Python {platform.python_version()}. Times are medians of {ROUNDS}
            runs, taken in turn; the command's are of the whole process, with the network in the cache."""
        )
        + table(["25 places", "Result"], small)
        + paragraph("The next day has 1,000 places, scattered by some 400 m round those.")
        + table(["1,000 places", "Result"], large)
        + paragraph(
            """Its page is opened in Chromium at 1366 by 800 pixels, with no graphics card. While the map is
            dragged or zoomed it is only moved and stretched, and it is redrawn once afterwards."""
        )
        + table(["The page of 1,000 places", "One vehicle", "20 vehicles"], pages)
    )
