"""The three readers behind addresses: of the table, of a geocoder's answers, and of a map."""

import contextlib
import io
from pathlib import Path
from unittest.mock import patch

import numpy as np

from deap_tsp import InputError, read_day
from deap_tsp.formats.day.addresses.matching import Matcher
from deap_tsp.problems.base import Problem
from deap_tsp.roads.building import ADDRESSES
from deap_tsp.roads.gazetteers import extract, index_script
from fuzz.servers import served, serving
from fuzz.wrappers import SEPARATOR, parts

_HOUSES = [("Mill Lane", "1", 45.7), ("Mill Lane", "12a", 45.701), ("Kirchgasse", "3-5", 45.71)]
_NOMINATIM = [
    {
        "lat": str(lat),
        "lon": "4.8",
        "display_name": street,
        "name": "Forge" * (number == "1"),
        "class": "shop",
    }
    | {
        "address": {
            "house_number": number,
            "road": street,
            "village": "Ash",
            "postcode": "1234",
            "state": "Oak",
        }
    }
    for street, number, lat in _HOUSES
]
_PHOTON = [
    {"geometry": {"coordinates": [4.8, lat]}}
    | {"properties": {"housenumber": number, "street": street, "city": "Ash", "osm_key": "building"}}
    for street, number, lat in _HOUSES
]
ANSWERS = [served(b"", {"status": 0}, _NOMINATIM), served(b"", {"status": "Ok"}, {"features": _PHOTON})]
TABLES = [
    b'name,address\nA,"1 Mill Ln, Ash"\nB,"Flat 2, 12 A Mil Lane, 1234 Ash, France"\nC,Kirchg. 4 Ash\n',
    b"Kunde;Strasse;Nr;PLZ;Ort;lat;lon\nA;Mill Lane;1;1234;Ash;;\nB;Mill Lane;7;;Ash;;\nC;;;;;45,72;4,8\n",
    b'address,position,match,matched_as\n"Forge, Ash",,,\n'
    b'Inn,"45.70, 4.81",near,\'=Y\nMill Lane 12a Ash,,none,\n',
]
_TAGS = '<tag k="addr:street" v="{}"/><tag k="addr:housenumber" v="{}"/><tag k="addr:postcode" v="1234"/>'
_NODES = [
    f'<node id="{n}" lat="{lat}" lon="4.8">{_TAGS.format(street, number)}</node>'
    for n, (street, number, lat) in enumerate(_HOUSES, 1)
]
_OTHERS = """<node id="4" lat="45.7" lon="4.81"><tag k="place" v="village"/><tag k="name" v="Ash"/>
<tag k="name:fr" v="Frêne"/></node>
<node id="5" lat="45.7" lon="4.802"><tag k="addr:housenumber" v="9;11"/></node>
<way id="1"><nd ref="1"/><nd ref="2"/><nd ref="3"/><tag k="highway" v="road"/>
<tag k="name" v="Mill Lane"/></way>
<relation id="1"><member type="node" ref="5" role="house"/><tag k="type" v="associatedStreet"/>
<tag k="name" v="Mill Lane"/></relation><relation id="2"><member type="way" ref="1" role="outer"/>
<tag k="type" v="multipolygon"/><tag k="shop" v="x"/><tag k="name" v="Forge"/></relation>"""
_MAP = f'<osm version="0.6">{"".join(_NODES)}{_OTHERS}</osm>'.encode()
MAPS = [_MAP + SEPARATOR + "9 Mill Lane, Frêne\nForge 1234\nKirchg. 4\nAsh".encode()]


def table(data: bytes, file: Path, server: bytes = ANSWERS[0]) -> Problem:
    """What is saved must give the same places, with no server."""
    saved = file.with_name("saved.csv")
    for each in (file, saved):
        each.unlink(missing_ok=True)
    file.write_bytes(data)
    with serving(server) as url:
        day = read_day(file, speed=30, start="08:00", geocoder=url.split("+")[-1], save_stops=saved)
    assert np.array_equal(read_day(saved, speed=30, start="08:00").coordinates, day.coordinates)
    return day


def answers(data: bytes, file: Path) -> Problem:
    return table(TABLES[0], file, data)


def indexed(data: bytes, file: Path) -> None:
    """The script runs in this process here, so that the fuzzer sees its paths."""
    (content, addresses), source, index = parts(data, 2), file.with_name("map.osm"), file.with_name(ADDRESSES)
    for each in (source, index):
        each.unlink(missing_ok=True)
    source.write_bytes(content)
    try:
        with contextlib.redirect_stdout(io.StringIO()):
            index_script.main(str(source), str(index))
    except SystemExit:
        raise InputError("the extract is damaged") from None
    with (
        patch.object(extract, "addresses_for", lambda _: file.parent),
        extract.gazetteer_of(source) as gazetteer,
    ):
        for match in map(Matcher(gazetteer).match, addresses.decode(errors="replace").splitlines()):
            assert (match.point is None) == (match.quality == "none")
            assert match.point is None or (abs(np.array(match.point)) <= (90, 180)).all()
