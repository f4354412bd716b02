"""Files made to exhaust a reader, and what each costs: ``python -m fuzz.hostile [NAME ...]``.

Each is read in a process of its own. The figures are processor time and the growth of resident memory.
"""

import gzip
import io
import re
import resource
import subprocess
import sys
import tempfile
import time
import warnings
import zipfile
from collections.abc import Callable, Iterable
from pathlib import Path

import numpy as np

from deap_tsp import InputError, read_fleet, read_lyon, read_tour, read_tsplib, read_tsptw
from deap_tsp.formats.day.orders.reader import read_order
from deap_tsp.formats.day.reader import read_day
from deap_tsp.runtime.checkpoint_file import decode
from fuzz.fleet_seeds import instance_beside
from fuzz.seeds import CASES, ROOT
from fuzz.wrappers import SEPARATOR, as_checkpoint, as_kmz, as_workbook

_FULL = 255 * 2**20  # just within the limit on a file
_MOST_SECONDS, _MOST_BYTES = 120, 8 * 2**30
_MATRIX = b"EDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n"
_READERS: dict[str, Callable[[Path], object]] = {
    "tsplib": read_tsplib,
    "tsptw": read_tsptw,
    "fleet": read_fleet,
    "arcs": lambda file: read_fleet(_beside(file, instance_beside(file.name))),
    "tour": read_tour,
    "lyon": read_lyon,
    "matrix": lambda file: read_lyon(_beside(file, b"1 0 0 0 0"), file),
    "day": lambda file: read_day(file, speed=30, start=0),
    "traffic": lambda file: read_day(CASES / "calm.csv", traffic=file, start=0),
    "order": lambda file: read_order(file, read_day(CASES / "calm.csv")),
    "checkpoint": lambda file: decode(file.read_bytes()),
}


def _beside(file: Path, content: bytes) -> Path:
    file.with_name("other").write_bytes(content)
    return file.with_name("other")


def _filled(head: bytes, unit: bytes, tail: bytes = b"", size: int = _FULL) -> bytes:
    return head + unit * (size // len(unit)) + tail


def _rows(head: bytes, row: bytes, numbers: Iterable[int]) -> bytes:
    return head + b"".join(row % number for number in numbers)


def _npy(*shape: int) -> bytes:
    header = {"descr": "<f8", "fortran_order": False, "shape": shape}
    np.lib.format.write_array_header_1_0(content := io.BytesIO(), header)
    return content.getvalue() + bytes(64)


def _stored(*parts: bytes) -> bytes:
    """A workbook that is not compressed, and so passes the limit on compression."""
    with zipfile.ZipFile(io.BytesIO(as_workbook(SEPARATOR.join(parts)))) as source:
        with zipfile.ZipFile(content := io.BytesIO(), "w") as target:
            for name in source.namelist():
                target.writestr(name, source.read(name))
    return content.getvalue()


def _digits() -> bytes:
    """A MiB that shrinks some 60 times."""
    return b"".join(b"%d " % number * 50 for number in range(1000, 5200))


# The name begins with that of the reader.
FILES: dict[str, Callable[[], bytes]] = {
    "tsplib-too-large": lambda: _filled(b"", b"0 ", size=2 * _FULL),
    "tsplib-gzip-bomb": lambda: gzip.compress(b"0 " * 2**22) * 1000,
    "tsplib-gzip-mild-bomb": lambda: gzip.compress(_digits()) * 1000,
    "tsplib-gzip-members": lambda: _filled(b"", gzip.compress(b"")),
    "tsplib-gzip-padding": lambda: _filled(gzip.compress(b"1"), b"\0"),
    "tsplib-gzip-name": lambda: _filled(b"\x1f\x8b\x08\x08" + bytes(6), b"a"),
    "tsplib-claims-more": lambda: b"DIMENSION: 11000\n" + _MATRIX + b"1 2 3",
    "tsplib-claims-too-much": lambda: b"DIMENSION: 99999\n" + _MATRIX + b"1 2 3",
    "tsplib-holds-more": lambda: _filled(b"DIMENSION: 3\n" + _MATRIX, b".1 "),
    "tsplib-keywords": lambda: _filled(b"", b"a:\n"),
    "tsplib-blank-lines": lambda: _filled(b"NAME: a", b"\n"),
    "tsplib-long-field": lambda: _filled(b"TYPE: ", b"ab "),
    "tsplib-long-number": lambda: _filled(b"DIMENSION: 1\n" + _MATRIX, b"1", b"x"),
    "tsptw-comments": lambda: _filled(b"1", b"#\n"),
    "tsptw-holds-more": lambda: _filled(b"2\n", b".1 "),
    "fleet-claims-more": lambda: b'{"td":{},"num_customers":4999,"coordinates":[[0,0]]}',
    "fleet-values": lambda: _filled(b'{"speed_zones":[', b"1,", b"1]}"),
    "fleet-rows": lambda: _filled(b'{"speed_zones":0,"distances":[', b"[],", b"[]]}", 6_000_000),
    "fleet-text-rows": lambda: _filled(b"1 1 1\n", b"0 0 0 0 0 0 0 0 0\n"),
    "fleet-text-one-line": lambda: _filled(b"1 1 1\n0 0 0 0 0 0 0 0 0\n", b"1 "),
    "fleet-text-heading": lambda: _filled(b"a\nVEHICLE\nNUMBER CAPACITY", b" x"),
    "fleet-vrp-section": lambda: _filled(b"TYPE: HFVRP\nDIMENSION: 9\nDEMAND_SECTION\n", b"1 1\n"),
    "fleet-vrp-comments": lambda: _filled(b"TYPE: HFVRP\n", b"#\n"),
    "fleet-vrp-most-vehicles": lambda: _rows(
        b"TYPE: HFVRP\nDIMENSION: 2\nVEHICLES: 100000\nEDGE_WEIGHT_TYPE: EUC_2D\n"
        b"NODE_COORD_SECTION\n1 0 0\n2 1 1\nDEMAND_SECTION\n1 0\n2 1\nCAPACITY_SECTION\n",
        b"%d 5\n",
        range(1, 100_001),
    ),
    "order-sol-routes": lambda: _filled(b"", b"Route #1: 1\n"),
    "arcs-gzip-bomb": lambda: gzip.compress(b"0," * 2**22) * 1000,
    "arcs-long-trip": lambda: (
        b'{"horizon":[0,100],"arcs":[[0,1,%b,%b]]}' % ((_filled(b"[", b"0,", b"100]", 16_000_000),) * 2)
    ),
    "tour-nodes": lambda: _filled(b"TOUR_SECTION\n", b"1 "),
    "lyon-periods": lambda: _filled(b"1 0 0 0 60000000 ", b"1 "),
    "matrix-claims-more": lambda: b"1000 130 360 1 2 3",
    "matrix-holds-more": lambda: _filled(b"2 1 360 ", b"1 "),
    "lyon-dzn-claims-more": lambda: b"n=1000; steps=129; T=[1];",
    "lyon-dzn-holds-more": lambda: _filled(b"n=1; steps=0; T=[", b"1,", b"];"),
    "lyon-dzn-comments": lambda: _filled(b"n=1", b"%\n"),
    "lyon-dzn-statements": lambda: _filled(b"n=1", b";"),
    "day-rows": lambda: _filled(b"name\n", b"a\n"),
    "day-one-line": lambda: _filled(b"name,", b" "),
    "day-wide-rows": lambda: _filled(b"", b"ab," * 16000 + b"\n", size=2**27),
    "day-wide-cells": lambda: _filled(b"", (b"\xc2\xb2" * 450 + b",") * 1000 + b"\n"),
    "day-precedences": lambda: _rows(b"name,after\nb,\n", b"a%d," + b"b;" * 20000 + b"\n", range(4999)),
    "day-windows": lambda: _rows(b"name,window\n", b"a%d," + b"8:00-9:00;" * 99 + b"\n", range(4999)),
    "day-long-cells": lambda: _rows(b"name,lat,lon,window\n", b"a%d,1,1,8" + b" " * 10**5 + b"x\n", range(9)),
    "day-repeated-trips": lambda: _filled(b"from,to,seconds\n", b"a,b,1\n", size=6 * 8_000_000),
    "day-spellings": lambda: _rows(b"from,to,depart,seconds\n", b"a,b,08:00:00.%08d0,1\n", range(10**6)),
    "traffic-repeated": lambda: _filled(b"time,factor\n", b"8:00,1\n", size=7 * 8_000_000),
    "day-json-nested": lambda: b"[" * 10**6,
    "day-json-values": lambda: _filled(b'{"durations":[[', b"1,", b"1]]}"),
    "day-json-keys": lambda: _rows(b"{", b'"%d":0,', range(16_000_000)) + b'"":0}',
    "day-json-spaces": lambda: _filled(b"[1", b" ", b"x"),
    "day-npy-claims-more": lambda: _npy(4000, 4000),
    "day-npy-claims-too-much": lambda: _npy(10**9, 10**9),
    "day-xlsx-bomb": lambda: as_workbook(_filled(b"", b" ", size=2**26)),
    "day-xlsx-large-bomb": lambda: as_workbook(_filled(b"", b" ", size=2**29)),
    "day-xlsx-elements": lambda: _stored(_filled(b"", b"<a/>", size=120 * 2**20)),
    "day-xlsx-nested": lambda: _stored(_filled(b"", b"<a>", size=120 * 2**20)),
    "day-xlsx-strings": lambda: _stored(b"", _filled(b"", b"<si/>", size=120 * 2**20)),
    "day-xlsx-styles": lambda: _stored(b"", b"", _filled(b"<cellXfs>", b"<xf/>", b"</cellXfs>", 4_000_000)),
    "day-xlsx-sheets": lambda: _stored(
        b"",
        b"",
        b"",
        _rows(b"<sheets>", b'<sheet name="%d" sheetId="1" r:id="a"/>', range(80000)) + b"</sheets>",
    ),
    "day-xlsx-shared-text": lambda: _stored(
        _filled(b"<sheetData>", b'<row><c t="s"><v>0</v></c></row>', b"</sheetData>", 10**6),
        _filled(b"<si><t>", b"a_x0001_", b"</t></si>", 10**6),
    ),
    "day-xlsx-far-row": lambda: _stored(b'<sheetData><row r="999999999"/></sheetData>'),
    "day-xlsx-merged": lambda: _stored(
        b'<sheetData/><mergeCells><mergeCell ref="A1:XFD1048576"/></mergeCells>'
    ),
    "day-xml-entities": lambda: b"<!DOCTYPE gpx [" + b'<!ENTITY a "&a;&a;">' * 10**6 + b"]><gpx>&a;</gpx>",
    "day-xml-nested": lambda: _filled(b"<gpx>", b"<a>", size=3 * 10**6),
    "day-xml-elements": lambda: _filled(b"<gpx>", b"<a/>"),
    "day-xml-attributes": lambda: _rows(b"<gpx", b' a%d=""', range(2_000_000)) + b"/>",
    "day-xml-long-text": lambda: _filled(
        b"<gpx><wpt lat='1' lon='1'><desc>", b"&lt;", b"</desc></wpt></gpx>"
    ),
    "day-kml-placemarks": lambda: _filled(
        b"<kml>" + b"<Folder>" * 90, b"<Placemark/>", b"</Folder>" * 90 + b"</kml>", 12 * 10**6
    ),
    "day-kml-nested-placemarks": lambda: (
        b"<kml>" + b"<Placemark>" * 90 + b"<a/>" * 10**6 + b"</Placemark>" * 90 + b"</kml>"
    ),
    "day-kmz-bomb": lambda: as_kmz(_filled(b"<kml>", b" ", size=2**26)),
    "day-geojson-properties": lambda: (
        _rows(b'{"type":"Feature","properties":{', b'"%d":0,', range(4_000_000)) + b'"":0}}'
    ),
    "day-geojson-points": lambda: (
        _rows(
            b'{"type":"MultiPoint","coordinates":[' + b"[1,1]," * 4998 + b'[1,1]],"properties":{',
            b'"%d":"9-11",',
            range(990),
        )
        + b'"":0}}'
    ),
    "day-weekly-hours": lambda: (
        _rows(b"name,window\n", b"a,8:00:00.%d-9:00" + b", Mo-Su 9-10" * 80 + b"\n", range(4999))
        .replace(b"a,", b'a,"')
        .replace(b"10\n", b'10"\n')
    ),
    "day-wide-times": lambda: _rows(
        b"name" + b",q" * 999 + b"\n",
        b"a" + b",after %(n)d min" * 999 + b"\n",
        [{b"n": n} for n in range(4999)],
    ),
    "order-one-line": lambda: _filled(b"", b"1 "),
    "order-json": lambda: _filled(b"[", b"1,", b"1]", 32_000_000),
    "tsplib-largest": lambda: b"DIMENSION: 11500\n" + _MATRIX + b"1 " * 11500**2,
    "day-json-most-keys": lambda: _rows(b"{", b'"%d":0,', range(8_000_000)) + b'"":0}',
    "day-xlsx-most-strings": lambda: _stored(b"", b"<si/>" * 10**6),
    "checkpoint-nested": lambda: as_checkpoint(b"[" * 10**6 + b"\n"),
    "checkpoint-claims-more": lambda: as_checkpoint(b'{"islands":[{"shape":[99999,99999,0]}]}\n'),
}


def _peak_megabytes() -> float:
    """Not by getrusage, whose peak is inherited from the parent."""
    peak = re.search(r"VmHWM:\s*([0-9]+)", Path("/proc/self/status").read_text())
    assert peak is not None
    return int(peak[1]) / 1000


def measure(name: str, file: Path) -> None:
    import openpyxl  # noqa: F401 (importing it is no part of reading)

    read_day(CASES / "calm.csv")
    resource.setrlimit(resource.RLIMIT_AS, (_MOST_BYTES, _MOST_BYTES))
    resource.setrlimit(resource.RLIMIT_CPU, (_MOST_SECONDS, _MOST_SECONDS))
    warnings.simplefilter("ignore")
    began, before, outcome = time.process_time(), _peak_megabytes(), "read"
    try:
        _READERS[name.split("-")[0]](file)
    except InputError as error:
        outcome = str(error).removeprefix(f"{file}: ")
    print(f"{time.process_time() - began:6.2f} s {_peak_megabytes() - before:6.0f} MB  {outcome[:70]}")


def main(names: list[str]) -> None:
    code = "import sys, pathlib, fuzz.hostile as h; h.measure(sys.argv[1], pathlib.Path(sys.argv[2]))"
    for name in names or FILES:
        with tempfile.TemporaryDirectory() as folder:
            size = (file := Path(folder) / "input").write_bytes(FILES[name]())
            run = subprocess.run(
                [sys.executable, "-c", code, name, file], cwd=ROOT, capture_output=True, text=True
            )
        figures = run.stdout.strip("\n") or f"FAILED with status {run.returncode} {run.stderr[-200:]}"
        print(f"{name:24} {size / 1e6:7.2f} MB {figures}", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
