"""Maps, and routing servers on loopback, for the tests of real roads."""

import contextlib
import csv
import ctypes
import importlib
import json
import os
import re
import socket
import subprocess
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from itertools import pairwise
from math import asin, cos, radians, sin, sqrt
from pathlib import Path
from types import SimpleNamespace

import pytest

from deap_tsp import write_plan
from tests.launch import ROOT, python, wait_until

DAY = ROOT / "examples" / "day"
TOWN, STOPS = DAY / "town.osm.pbf", DAY / "stops.csv"


def needs(module):
    """A package of the extra test-roads. Where that is meant to be installed, its absence is a failure."""
    return (importlib.import_module if os.environ.get("DEAP_TSP_TEST_ROADS") else pytest.importorskip)(module)


def program(package, name):
    return Path(needs(package).__file__).parent / "bin" / name


def points_in(path):
    with open(path, encoding="utf-8") as file:
        return [(float(row["lat"]), float(row["lon"])) for row in csv.DictReader(file)]


def write_stops(folder, places):
    """From a name for each point, or from bare points."""
    named = places if isinstance(places, dict) else {f"P{number}": each for number, each in enumerate(places)}
    with (folder / "stops.csv").open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(
            [("name", "lat", "lon"), *((name, *point) for name, point in named.items())]
        )
    return folder / "stops.csv"


def write_map(path, *ways):
    """An OSM file in XML. A way is its tags and then its points."""
    nodes = {point: number for number, point in enumerate({p: 0 for _, *line in ways for p in line}, 1)}
    lines = [f'<node id="{number}" lat="{lat}" lon="{lon}"/>' for (lat, lon), number in nodes.items()]
    for number, (tags, *line) in enumerate(ways, 1):
        lines += [f'<way id="{number}">', *(f'<nd ref="{nodes[point]}"/>' for point in line)]
        lines += [*(f'<tag k="{key}" v="{value}"/>' for key, value in tags.items()), "</way>"]
    path.write_text("\n".join(['<?xml version="1.0"?>', '<osm version="0.6">', *lines, "</osm>"]), "utf-8")
    return path


def metres(one, other):
    (lat, lon), (other_lat, other_lon) = map(radians, one), map(radians, other)
    chord = sin((other_lat - lat) / 2) ** 2 + cos(lat) * cos(other_lat) * sin((other_lon - lon) / 2) ** 2
    return 2 * 6_371_000 * asin(sqrt(chord))


def length(line):
    return sum(metres(*step) for step in pairwise(line))


def shapes_of(day, tour, folder):
    """The legs in its GeoJSON, latitude first."""
    write_plan(folder / "plan.geojson", day, tour)
    geometry = json.loads((folder / "plan.geojson").read_bytes())["features"][-1]["geometry"]
    assert geometry["type"] == "MultiLineString"
    return [[(lat, lon) for lon, lat in leg] for leg in geometry["coordinates"]]


def check_shapes(day, tour, folder):
    """Each leg is as long as the plan says, and begins where the one before ends."""
    legs = shapes_of(day, tour, folder)
    planned = [visit.distance for visit in day.schedule(tour).visits[1:]]
    assert list(map(length, legs)) == pytest.approx(planned, rel=0.005, abs=2)
    assert max(metres(one[-1], other[0]) for one, other in pairwise(legs)) < 1


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as probe:
        return probe.getsockname()[1]


@contextlib.contextmanager
def serving(command, port, folder):
    def is_up():
        assert server.poll() is None, (folder / "log").read_text()
        with socket.socket() as probe:
            return not probe.connect_ex(("127.0.0.1", port))

    with (folder / "log").open("w") as log:
        server = subprocess.Popen(["timeout", "600", *map(str, command)], stdout=log, stderr=log, cwd=folder)
    try:
        wait_until(is_up, 30)
        yield f"http://127.0.0.1:{port}"
    finally:
        server.terminate()
        server.wait()


def osrm_routed(extract, folder, *options):
    profile = program("osrm", "../share/profiles/car.lua")
    for name, *arguments in (["extract", extract, "-p", profile, "-o", "map"], ["contract", "map"]):
        subprocess.run(
            [program("osrm", f"osrm-{name}"), *arguments], cwd=folder, capture_output=True, check=True
        )
    port = free_port()
    return serving(
        [program("osrm", "osrm-routed"), "map", "-i", "127.0.0.1", "-p", port, *options], port, folder
    )


def _write_zones(path, zone):
    """Valhalla's database of time zones, with one for the whole world, by the SpatiaLite in its wheel."""
    libraries = Path(needs("valhalla").__file__).parents[1] / "pyvalhalla.libs"
    spatialite, database = ctypes.CDLL(next(libraries.glob("libspatialite*"))), ctypes.c_void_p()
    spatialite.spatialite_alloc_connection.restype = ctypes.c_void_p
    script = f"""
        SELECT InitSpatialMetadata(1, 'WGS84');
        CREATE TABLE tz_world (TZID TEXT);
        SELECT AddGeometryColumn('tz_world', 'geom', 4326, 'POLYGON', 2);
        INSERT INTO tz_world VALUES ('{zone}', BuildMBR(-180, -90, 180, 90, 4326));
        SELECT CreateSpatialIndex('tz_world', 'geom');"""
    assert not spatialite.sqlite3_open(bytes(path), ctypes.byref(database))
    spatialite.spatialite_init_ex(database, ctypes.c_void_p(spatialite.spatialite_alloc_connection()), 0)
    assert not spatialite.sqlite3_exec(database, script.encode(), None, None, None)
    spatialite.sqlite3_close(database)


def valhalla_service(extract, folder, has_traffic=False, zone=None, **limits):
    """With traffic, every road takes 20 km/h from 07:00 to 19:00 in local time, and 60 at night."""
    valhalla, port, settings = needs("valhalla"), free_port(), folder / "valhalla.json"
    written = subprocess.check_output(python(Path(valhalla.__file__).with_name("valhalla_build_config.py")))
    # Its workers' sockets are files, which must not be those of another server.
    config = json.loads(re.sub(rb"ipc:///tmp/", b"ipc://", written))
    config.pop("statsd")
    config["mjolnir"] |= {"tile_dir": str(folder / "tiles"), "tile_extract": "", "traffic_extract": ""}
    config["mjolnir"]["timezone"] = str(folder / "zones.sqlite")
    if zone:
        _write_zones(folder / "zones.sqlite", zone)
    config["httpd"]["service"] |= {
        "listen": f"tcp://127.0.0.1:{port}",
        "drain_seconds": 0,
        "shutdown_seconds": 0,
    }
    config["service_limits"]["auto"] |= limits
    config["service_limits"]["max_timedep_distance_matrix"] = 100_000 * has_traffic
    settings.write_text(json.dumps(config))

    def run(tool, source):
        subprocess.run([program("valhalla", tool), "-c", settings, source], capture_output=True, check=True)

    run("valhalla_build_tiles", extract)
    if has_traffic:
        for tile in (folder / "tiles").rglob("*.gph"):
            level, *digits = (name := tile.relative_to(folder / "tiles").with_suffix("")).parts
            edges = range(needs("valhalla.baldr").GraphTileHeader.from_file(str(tile)).directededgecount)
            (speeds := folder / "speeds" / name.with_suffix(".csv")).parent.mkdir(parents=True, exist_ok=True)
            speeds.write_text("".join(f"{level}/{int(''.join(digits))}/{edge},60,20\n" for edge in edges))
        run("valhalla_add_predicted_traffic", folder / "speeds")
    return serving([program("valhalla", "valhalla_service"), settings, 1], port, folder)


@contextlib.contextmanager
def answering(answer):
    """A server whose `answer(request)` gives a status, a body and any headers. It lists `requests`."""

    class Handler(BaseHTTPRequestHandler):
        def respond(self):
            sent = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            request = SimpleNamespace(path=self.path, headers=self.headers, body=json.loads(sent or "null"))
            server.requests.append(request)
            status, body, *headers = answer(request)
            with contextlib.suppress(ConnectionError):
                self.send_response(status)
                for header in headers:
                    self.send_header(*header)
                self.end_headers()
                self.wfile.write(body if isinstance(body, bytes) else json.dumps(body).encode())

        do_GET = do_POST = respond

        def log_message(self, *arguments):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.url = [], f"http://127.0.0.1:{server.server_port}"
        thread = threading.Thread(target=server.serve_forever, args=(0.01,))
        thread.start()
        try:
            yield server
        finally:
            server.shutdown()
            thread.join()
