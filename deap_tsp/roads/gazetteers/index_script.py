"""Copies an extract's addresses and names to a database: ``index_script.py EXTRACT DATABASE``.

It runs as a child process, and imports nothing from the package.
"""

import os
import re
import sqlite3
import sys
from collections import Counter, defaultdict
from collections.abc import Iterator
from contextlib import closing
from typing import Any

import numpy as np

Tags = dict[str, str]
Row = list[Any]
_KIND, _NAME, _NUMBER, _POSTCODE, _TOWN, _AREAS, _LATITUDE, _LONGITUDE = range(8)

_OF_PLACES = """amenity shop tourism office craft leisure healthcare building aeroway historic man_made
    industrial""".split()
_KEYS = ("addr:housenumber", "name")
_TOWNS = ("city", "town", "village")
_PARTS = ("borough", "suburb", "quarter", "neighbourhood", "hamlet")
_NO_STREETS = ("bus_stop", "platform", "proposed", "construction")
_OTHER_NAME = re.compile("name:[a-z]{2}|(?:alt|short|official|loc)_name")
# How far a neighbour's tags, a part of a town, a town and a city reach, in degrees of latitude.
_NEIGHBOUR, _PART, _TOWN_REACH, _CITY = 0.01, 0.02, 0.1, 0.15


def located(extract: str) -> Iterator[tuple[Tags, float, float]]:
    """The tags, latitude and longitude of all that has a house number or a name."""
    import osmium

    def of(kind: Any, *filters: Any) -> Any:
        objects = osmium.FileProcessor(extract, kind)
        for each in filters:
            objects.with_filter(each)
        return objects

    streets: dict[tuple[str, int], str] = {}  # of the houses that a relation ties to one
    outlines = defaultdict(list)
    for relation in of(osmium.osm.RELATION, osmium.filter.KeyFilter(*_KEYS)):
        if relation.tags.get("type") == "associatedStreet" and "name" in relation.tags:
            streets |= {(each.type, each.ref): relation.tags["name"] for each in relation.members}
        elif relation.tags.get("type") == "multipolygon":
            for way in [each.ref for each in relation.members if each.type == "w" and each.role != "inner"][
                :1
            ]:
                outlines[way].append(dict(relation.tags))

    def tags_of(thing: Any) -> Tags:
        street = streets.get((thing.type_str(), thing.id))
        return ({"addr:street": street} if street else {}) | dict(thing.tags)

    locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
    locations.ignore_errors()
    # In separate passes, since a file from Overpass may list its ways before their nodes.
    for node in of(osmium.osm.NODE, locations, osmium.filter.KeyFilter(*_KEYS)):
        if node.location.valid():
            yield tags_of(node), node.lat, node.lon
    for way in of(osmium.osm.WAY, osmium.filter.KeyFilter(*_KEYS), locations):
        yield from ((tags_of(way), *point) for point in _middle(way))
    for way in of(osmium.osm.WAY, osmium.filter.IdFilter(list(outlines)), locations) if outlines else ():
        yield from ((tags, *point) for tags in outlines[way.id] for point in _middle(way))


def _middle(way: Any) -> list[tuple[float, float]]:
    """A point on a street, or within an outline; none if the way lies outside the extract."""
    points = [(node.lat, node.lon) for node in way.nodes if node.location.valid()]
    if len(points) > 2 and "highway" in way.tags:
        return [points[len(points) // 2]]
    return [tuple((min(axis) + max(axis)) / 2 for axis in zip(*points, strict=True))] if points else []


def rows_of(tags: Tags, point: list[float]) -> Iterator[Row]:
    town = tags.get("addr:city", "").partition("(")[0].strip()
    where = [tags.get("addr:postcode", ""), town, tags.get("addr:suburb", ""), *point]
    if street := tags.get("addr:street") or tags.get("addr:place"):
        numbers = re.split("[;,]", tags.get("addr:housenumber", ""))
        yield from (["house", street, number.strip(), *where] for number in numbers if number.strip())
    if not (name := tags.get("name")):
        return
    if tags.get("place") in (*_TOWNS, *_PARTS):
        yield [tags["place"], name, "", *where]
    elif tags.get("highway", "bus_stop") not in _NO_STREETS or tags.get("place") == "square":
        yield ["street", name, "", *where]
    elif any(key in tags for key in _OF_PLACES) or tags.get("railway") in ("station", "halt"):
        yield ["place", name, "", *where]


def _nearest(rows: list[Row], others: list[Row], reach: float) -> Iterator[tuple[Row, Row]]:
    from scipy.spatial import KDTree

    def in_space(some: list[Row]) -> np.ndarray:
        latitudes, longitudes = np.radians([row[_LATITUDE:] for row in some]).T
        across = np.cos(latitudes)
        return np.degrees([across * np.cos(longitudes), across * np.sin(longitudes), np.sin(latitudes)]).T

    found = (
        KDTree(in_space(others)).query(in_space(rows), distance_upper_bound=reach)[1]
        if rows and others
        else []
    )
    return ((row, others[other]) for row, other in zip(rows, found, strict=False) if other < len(others))


def add_towns(rows: list[Row]) -> None:
    """Many houses and all streets lack a town or a postcode, and get those of their neighbours."""
    towns, parts = ([row for row in rows if row[_KIND] in kinds] for kinds in (_TOWNS, _PARTS))
    for row in towns:
        row[_TOWN] = row[_NAME]
    tagged = [row for row in rows if row[_KIND] == "house" and row[_TOWN]]
    pairs = Counter((row[_POSTCODE], row[_TOWN]) for row in tagged if row[_POSTCODE])
    by_postcode = dict(pair for pair, _ in reversed(pairs.most_common()))
    for row in rows:
        row[_TOWN] = row[_TOWN] or by_postcode.get(row[_POSTCODE], "")
    for field in (_TOWN, _POSTCODE):
        houses = [row for row in rows if row[_KIND] == "house" and row[field]]
        for row, house in list(_nearest([row for row in rows if not row[field]], houses, _NEIGHBOUR)):
            row[field] = house[field] if field == _TOWN or house[_TOWN] == row[_TOWN] else ""
    for row, town in _nearest(rows, towns, _TOWN_REACH):
        row[_TOWN] = row[_TOWN] or town[_NAME]
    cities = [row for row in towns if row[_KIND] == "city"]
    for areas, reach in ((towns, _TOWN_REACH), (parts, _PART), (cities, _CITY)):
        for row, area in _nearest(rows, areas, reach):
            row[_AREAS] += f"\n{area[_NAME]}"
    for row in (*towns, *parts):
        row[_KIND] = "town"


def main(extract: str, path: str) -> None:
    import osmium

    rows: list[Row] = []
    spellings: set[tuple[str, str, bool]] = set()
    try:
        for tags, *point in located(extract):
            for row in rows_of(tags, point):
                rows.append(row)
                others = [] if row[_KIND] == "house" else filter(_OTHER_NAME.fullmatch, tags)
                for spelling in (row[_NAME], *(tags[key] for key in others)):
                    spellings.add((spelling, row[_NAME], row[_KIND] in (*_TOWNS, *_PARTS)))
    except (RuntimeError, ValueError, osmium.InvalidLocationError) as error:
        print(error)
        sys.exit(os.EX_DATAERR)
    add_towns(rows)
    areas = {name for row in rows for name in (row[_TOWN], *row[_AREAS].split("\n")) if name}
    spellings |= {(name, name, True) for name in areas}
    with closing(sqlite3.connect(path)) as database, database:
        database.execute("pragma journal_mode = off")
        database.execute(
            "create table entries (kind, name, number, postcode, town, areas, latitude, longitude)"
        )
        database.executemany("insert into entries values (?, ?, ?, ?, ?, ?, ?, ?)", rows)
        database.execute("create index by_name on entries (name)")
        database.execute("create table spellings (spelling, name, is_town)")
        database.executemany("insert into spellings values (?, ?, ?)", sorted(spellings))
        database.execute("create table postcodes as select distinct postcode from entries")


if __name__ == "__main__":
    main(*sys.argv[1:])
