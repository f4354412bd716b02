"""Invent examples/day/town.osm.pbf, a map for the examples' stops, and photograph their pages.

It needs the extra test-roads, and Chromium.
"""

import csv
import io
import shutil
import tempfile
from itertools import groupby, pairwise, product
from pathlib import Path

import numpy as np
import osmium
from PIL import Image
from playwright.sync_api import sync_playwright
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

import deap_tsp

FIGURES = Path(__file__).parent
DAY = FIGURES.parents[1] / "examples" / "day"
FLEET, HEIGHT = DAY.with_name("fleet"), 720
ROWS, COLUMNS, RIVER, MAIN_EVERY = 85, 92, 47, 7
SOUTH_WEST, BLOCK = np.array([45.703, 4.757]), np.array([0.00135, 0.00185])
TREES = "Alder Aspen Beech Birch Cedar Elm Hazel Holly Larch Maple Oak Pine Poplar Rowan Walnut Yew".split()
TRADES = "Baker Brewer Carter Cooper Draper Dyer Glover Mason Miller Potter Saddler Tanner Weaver".split()
PLACES = {"Old Town": (42, 40), "Northfield": (70, 48), "Kite Hill": (50, 15), "Eastbank": (40, 74)}


def position(row, column):
    """A grid, bent so that no street is quite straight."""
    north = row + 2.2 * np.sin(column / 11 + row / 37) + 0.35 * np.sin(column / 2.9 + row / 5)
    east = column + 3.0 * np.sin(row / 13 + column / 29) + 0.35 * np.sin(row / 3.3 + column / 4)
    return SOUTH_WEST + BLOCK * (north, east)


def lines():
    """The crossings along each street, with its tags."""
    for count, names, kinds, axis in (
        (ROWS, TREES, "Street Row Lane", 1),
        (COLUMNS, TRADES, "Way Walk Rise", -1),
    ):
        for line in range(count):
            is_main, kind = line % MAIN_EVERY == 0, kinds.split()[line // len(names) % 3]
            rank = (
                "residential" if not is_main else "secondary" if line % (3 * MAIN_EVERY) == 0 else "tertiary"
            )
            tags = {"highway": rank, "name": f"{names[line % len(names)]} {'Road' if is_main else kind}"}
            yield [(line, along)[::axis] for along in range(ROWS + COLUMNS - count)], tags
    for sign, name in ((1, "Market Avenue"), (-1, "Orchard Avenue")):
        yield [(42 + step, 42 + sign * step) for step in range(-42, 43)], {"highway": "primary", "name": name}


def streets(stops):
    rng = np.random.default_rng(1)
    centres = np.vstack([stops, position(42, 42)])
    sizes = np.append(rng.uniform(4, 7, len(stops)), 17)
    built_up = {
        crossing: np.exp(-(((position(*crossing) - centres) / BLOCK) ** 2).sum(axis=1) / sizes**2).sum()
        for crossing in product(range(ROWS), range(COLUMNS))
    }

    def exists(block, rank):
        is_bridge = {crossing[1] for crossing in block} == {RIVER, RIVER + 1}
        if rank == "residential":
            return not is_bridge and min(0.85, 2.2 * built_up[block[0]] - 0.35) > rng.random()
        return rank != "tertiary" or (not is_bridge and built_up[block[0]] > 0.04)

    for crossings, tags in lines():
        for is_there, run in groupby(
            pairwise(crossings), lambda block, tags=tags: exists(block, tags["highway"])
        ):
            if is_there and (blocks := list(run)):
                yield (
                    [row * COLUMNS + column for row, column in [blocks[0][0], *(end for _, end in blocks)]],
                    tags,
                )


def houses(ways):
    """One in each block of the side streets. Odd numbers are on one side, and even ones on the other."""
    for nodes, tags in ways:
        for block in pairwise(nodes) if tags["highway"] == "residential" else ():
            (row, column), (next_row, _) = (divmod(node, COLUMNS) for node in block)
            number = 1 + (column if row == next_row else row)
            side = 0.12 if number % 2 else -0.12
            place = (row + side, column + 0.5) if row == next_row else (row + 0.5, column + side)
            town = "Withyford" if place[1] < RIVER + 0.5 else "Eastbank"
            yield place, {"addr:street": tags["name"], "addr:housenumber": str(number), "addr:city": town}


def write_town(path):
    with (DAY / "stops.csv").open(encoding="utf-8") as file:
        ways = list(streets([(float(row["lat"]), float(row["lon"])) for row in csv.DictReader(file)]))
    blocks = np.array([block for nodes, _ in ways for block in pairwise(nodes)])
    parts = connected_components(coo_array((np.ones(len(blocks)), blocks.T), (ROWS * COLUMNS,) * 2))[1]
    ways = [(nodes, tags) for nodes, tags in ways if parts[nodes[0]] == np.bincount(parts).argmax()]
    nodes = {node: (divmod(node, COLUMNS), {}) for node in sorted({node for way, _ in ways for node in way})}
    river = range(ROWS * COLUMNS, ROWS * COLUMNS + ROWS)
    nodes |= {node: ((row, RIVER + 0.5), {}) for row, node in enumerate(river)}
    for node, (name, crossing) in enumerate(PLACES.items(), river.stop):
        nodes[node] = crossing, {"place": "suburb", "name": name}
    nodes |= dict(enumerate(houses(ways), max(nodes) + 1))
    with osmium.SimpleWriter(path, overwrite=True) as writer:
        for node, (crossing, tags) in nodes.items():
            location = tuple(position(*crossing).round(5)[::-1])
            writer.add_node(osmium.osm.mutable.Node(id=node + 1, location=location, tags=tags))
        for number, (way, tags) in enumerate([*ways, (river, {"waterway": "river", "name": "Withy"})], 1):
            writer.add_way(osmium.osm.mutable.Way(id=number, nodes=[node + 1 for node in way], tags=tags))


def photograph(town):
    day = deap_tsp.read_day(DAY / "stops.csv", roads=town, start="2027-03-02 08:00")
    vans = {"vehicles": FLEET / "vans.csv", "traffic": DAY / "traffic.csv"}
    fleet = deap_tsp.read_day(FLEET / "stops.csv", roads=town, start="2027-03-02 08:00", **vans)
    routes = deap_tsp.solve(fleet, generations=60, seed=1).tour
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as driver:
        deap_tsp.write_plan(Path(folder, "day.html"), day, deap_tsp.solve(day, seed=1).tour)
        for name in ("fleet.html", "{vehicle}.html"):
            deap_tsp.write_plan(Path(folder, name), fleet, routes)
        browser = driver.chromium.launch(executable_path=shutil.which("chromium"))

        def opened(name, width, **options):
            page = browser.new_page(viewport={"width": width, "height": HEIGHT}, **options)
            page.goto(Path(folder, name).as_uri())
            return page

        opened("day.html", 1280).screenshot(path=FIGURES / "page.png")
        desk, phone = (
            opened("fleet.html", 1130),
            opened("Fridge van.html", 370, has_touch=True, is_mobile=True),
        )
        clinic = phone.locator(".entry", has_text="Cedar Clinic").locator("visible=true").first
        for box in phone.locator(".tick input").all()[: int(clinic.get_attribute("data-order")) - 1]:
            box.check()
        clinic.evaluate("entry => entry.scrollIntoView()")
        picture = Image.new("RGB", (1130 + 370 + 36, HEIGHT + 24), "#3b4650")
        for page, left in ((desk, 12), (phone, 1154)):
            picture.paste(Image.open(io.BytesIO(page.screenshot())), (left, 12))
        picture.save(FIGURES / "fleet.png", optimize=True)


if __name__ == "__main__":
    write_town(DAY / "town.osm.pbf")
    photograph(DAY / "town.osm.pbf")
