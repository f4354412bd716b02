"""Small files that claim or cause much work. `fuzz.hostile` measures the same kinds at full size."""

import gzip
import tracemalloc

import pytest
from hypothesis import given
from hypothesis import strategies as st

from deap_tsp import InputError, read_fleet, read_lyon, read_tour, read_tsplib
from deap_tsp.formats import reading
from deap_tsp.formats.benchmarks import numbers
from deap_tsp.formats.day.orders.reader import read_order
from deap_tsp.formats.day.reader import read_day
from fuzz.seeds import CASES
from fuzz.wrappers import SEPARATOR, as_workbook

MATRIX = b"EDGE_WEIGHT_TYPE: EXPLICIT\nEDGE_WEIGHT_FORMAT: FULL_MATRIX\nEDGE_WEIGHT_SECTION\n"
MANY = 3_000_000


def read_matrix(path):
    path.with_name("visits").write_text("1 0 0 0 0")
    return read_lyon(path.with_name("visits"), path)


def read_traffic(path):
    return read_day(CASES / "calm.csv", traffic=path, start=0)


def read_a_days_order(path):
    return read_order(path, read_day(CASES / "calm.csv"))


def workbook(*parts):
    return as_workbook(SEPARATOR.join(parts))


def spellings():
    rows = (b"a" + b" " * spaces + b",b,1\n" for spaces in range(30))
    return b"from,to,seconds\n" + b"".join(rows)


HOSTILE = {
    "200 times its size": (read_tsplib, lambda: gzip.compress(b"0 " * 2**21) * 60),
    "more gzip members": (read_tsplib, lambda: gzip.compress(b"") * 100_001),
    "needs 121000000 numbers, but has 1": (read_tsplib, lambda: b"DIMENSION: 11000\n" + MATRIX + b"1"),
    "99999 x 99999 x 1 travel times": (read_tsplib, lambda: b"DIMENSION: 99999\n" + MATRIX + b"1"),
    "needs 9 numbers, but has 3000000": (read_tsplib, lambda: b"DIMENSION: 3\n" + MATRIX + b"1 " * MANY),
    "more keywords": (read_tsplib, lambda: b"a:\n" * MANY),
    "more characters in TYPE": (read_tsplib, lambda: b"TYPE: " + b"ab " * 10**6),
    "line 5: a word of thousands": (read_tsplib, lambda: b"DIMENSION: 1\n" + MATRIX + b"1" * MANY + b"x"),
    "num_customers is 5000, above": (read_fleet, lambda: b'{"td":{},"num_customers":5000}'),
    "coordinates must be 5000 x 2": (read_fleet, lambda: b'{"td":{},"num_customers":4999,"coordinates":[]}'),
    "more rows of distances": (read_fleet, lambda: b'{"speed_zones":0,"distances":[' + b"0," * 5001 + b"0]}"),
    "distances must be 5001 x 5001": (
        read_fleet,
        lambda: b'{"speed_zones":0,"distances":[' + b"[]," * 5000 + b"[]]}",
    ),
    "more JSON arrays": (read_fleet, lambda: b'{"speed_zones":' + b"[" * MANY),
    "more stops than the limit of 5,000": (read_fleet, lambda: b"1 1 1\n" + b"0 0 0 0 0 0\n" * 300_000),
    "more nodes than the limit of 5,000": (read_fleet, lambda: b"TYPE: HFVRP\nDIMENSION: 5001"),
    "VEHICLES is 100001, above": (read_fleet, lambda: b"TYPE: HFVRP\nDIMENSION: 2\nVEHICLES: 100001"),
    "lines in DEMAND_SECTION": (
        read_fleet,
        lambda: b"TYPE: HFVRP\nDIMENSION: 2\nDEMAND_SECTION" + b" 1" * MANY,
    ),
    "more lines": (read_a_days_order, lambda: b"Route #1: 1\n" * 300_000),
    "more nodes": (read_tour, lambda: b"TOUR_SECTION\n" + b"1 " * MANY),
    "more numbers than the limit": (read_lyon, lambda: b"1 0 0 0 1500000 " + b"1 " * MANY),
    "precedences is 100001": (read_lyon, lambda: b"1 100001 0 0 0"),
    "needs 130000000 numbers, but has 1": (read_matrix, lambda: b"1000 130 360 1"),
    "needs 4 numbers, but has 3000000": (read_matrix, lambda: b"2 1 360 " + b"1 " * MANY),
    "T needs 130260130 numbers": (read_lyon, lambda: b"n=1000; steps=129; T=[1];"),
    "r is 100001": (read_lyon, lambda: b"n=1; steps=0; T=[0,0,0,0]; D=[0]; r=100001;"),
    "more statements": (read_lyon, lambda: b"n=1" + b";" * MANY),
    "seconds is below the limit": (read_lyon, lambda: b"n=1; steps=0; T=[0,0,0,0]; D=[0]; l=1e-320;"),
    "more precedences": (read_day, lambda: b"name,after\nb,\na," + b"/" * 100_001),
    "more rows of traffic": (read_traffic, lambda: b"time,factor\n" + b"8:00,1\n" * 20_001),
    "more stops": (read_a_days_order, lambda: b"[" + b"1," * 300_000 + b"1]"),
    "elements of layout": (read_day, lambda: workbook(b"<a>" * 1_100_000)),
    "XML elements in a part than the limit of 131,072": (
        read_day,
        lambda: workbook(b"", b"", b"<xf/>" * 200_000),
    ),
    "more sheets": (read_day, lambda: workbook(b"", b"", b"", b"<sheet/>" * 1025)),
    "characters in a workbook": (
        read_day,
        lambda: workbook(
            b"<sheetData><row>" + b'<c t="s"><v>0</v></c>' * 100 + b"</row></sheetData>",
            b"<si><t>" + b"a" * 10**6 + b"</t></si>",
        ),
    ),
}


@pytest.mark.parametrize("cause", HOSTILE)
def test_refusal_takes_little_more_memory_than_the_file(tmp_path, cause):
    read, make = HOSTILE[cause]
    (tmp_path / "file").write_bytes(make())
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=cause):
            read(tmp_path / "file")
        assert tracemalloc.get_traced_memory()[1] < 30e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    ("limit", "read", "content", "cause"),
    [
        ("benchmarks.lyon.dzn._MOST_COMMENTS", read_lyon, b"n=1" + b"%\n" * 30, "more comments"),
        ("day.travel.trips._MOST_SPELLINGS", read_day, spellings(), "more spellings of places"),
        ("day.sources.json_text._MOST_KEYS", read_day, b"{" + b'"a":0,' * 30, "more JSON keys"),
        ("day.sources.workbook._MOST_ELEMENTS", read_day, workbook(b"<t/>" * 30), "more XML elements"),
    ],
    ids=["comments", "spellings", "keys", "elements"],
)
def test_limits_that_take_long_to_reach(tmp_path, monkeypatch, limit, read, content, cause):
    monkeypatch.setattr(f"deap_tsp.formats.{limit}", 20)
    (tmp_path / "file").write_bytes(content)
    with pytest.raises(InputError, match=cause):
        read(tmp_path / "file")


def test_gzip_members_are_joined_and_padding_is_passed_over(tmp_path):
    (tmp_path / "file").write_bytes(gzip.compress(b"1 ") + bytes(20_000) + gzip.compress(b"2") + bytes(9))
    assert reading.read_text(tmp_path / "file") == "1 2"


@given(st.text("1a. \t\n\xa0\u2028é"), st.integers(1, 5))
def test_words_are_counted_across_blocks(text, block):
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(numbers, "_BLOCK", block)
        assert numbers.count_words(text) == len(text.split())
