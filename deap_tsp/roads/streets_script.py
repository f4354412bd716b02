"""Copies what a map shows from an extract to a database: ``streets_script.py EXTRACT DATABASE``.

It runs as a child process, and imports nothing from the package.
"""

import os
import sqlite3
import sys
from array import array
from collections.abc import Iterator
from contextlib import closing
from typing import Any

_WKB_HEADER = 9  # bytes before the first point
_HIGHWAYS = {
    "motorway": "motorway trunk",
    "main": "primary secondary motorway_link trunk_link primary_link",
    "through": "tertiary secondary_link tertiary_link",
    "street": "residential unclassified living_street road",
    "lane": "service pedestrian",
    "path": "track path footway cycleway bridleway steps",
}
_KINDS = {("highway", value): kind for kind, values in _HIGHWAYS.items() for value in values.split()}
_KINDS |= {("railway", "rail"): "rail", ("natural", "coastline"): "shore", ("natural", "water"): "lake"}
_KINDS |= {("waterway", "river"): "river", ("waterway", "canal"): "shore"}
_KINDS |= {("place", value): "town" for value in ("city", "town")}
_KINDS |= {("place", value): "village" for value in ("village", "suburb")}
_KINDS |= {("place", value): "hamlet" for value in ("hamlet", "quarter", "neighbourhood")}
_KEYS = tuple(dict.fromkeys(key for key, _ in _KINDS))


def shapes(extract: str) -> Iterator[tuple[Any, array]]:
    """The tags of each place and line, and its longitudes and latitudes in turn."""
    import osmium

    lines, wanted = osmium.geom.WKBFactory(), osmium.filter.TagFilter(*_KINDS)
    locations = osmium.NodeLocationsForWays(osmium.index.create_map("flex_mem"))
    locations.ignore_errors()
    # In two passes, since a file from Overpass may list its ways before their nodes.
    for node in osmium.FileProcessor(extract, osmium.osm.NODE).with_filter(locations).with_filter(wanted):
        if ("place", node.tags.get("place")) in _KINDS and node.location.valid():
            yield {key: node.tags.get(key) for key in ("place", "name")}, array("d", (node.lon, node.lat))
    for way in osmium.FileProcessor(extract, osmium.osm.WAY).with_filter(wanted).with_filter(locations):
        try:
            points = array("d", bytes.fromhex(lines.create_linestring(way))[_WKB_HEADER:])
        except (osmium.InvalidLocationError, RuntimeError):  # cut at the edge of the extract, or a mere point
            known = [node for node in way.nodes if node.location.valid()]
            points = array("d", (degrees for node in known for degrees in (node.lon, node.lat)))
        if len(points) > 2 and "place" not in way.tags:
            yield way.tags, points


def features(extract: str) -> Iterator[tuple[object, ...]]:
    """The rows of the database."""
    for tags, points in shapes(extract):
        kind = next(filter(None, (_KINDS.get((key, tags.get(key))) for key in _KEYS)))
        name, lons, lats = tags.get("name") or tags.get("ref") or "", points[::2], points[1::2]
        yield kind, name, min(lats), min(lons), max(lats), max(lons), points.tobytes()


def main(extract: str, path: str) -> None:
    import osmium

    with closing(sqlite3.connect(path)) as database, database:
        database.execute("pragma journal_mode = off")
        database.execute("create table features (kind, name, south, west, north, east, points)")
        try:
            database.executemany("insert into features values (?, ?, ?, ?, ?, ?, ?)", features(extract))
        except (RuntimeError, ValueError, osmium.InvalidLocationError) as error:
            print(error)
            sys.exit(os.EX_DATAERR)
        database.execute("create index by_bounds on features (south, north, west, east)")


if __name__ == "__main__":
    main(*sys.argv[1:])
