import gzip
import io
import tracemalloc
import warnings
import zipfile
from pathlib import Path

import numpy as np
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from deap_tsp import InputError
from deap_tsp.formats.day.orders.reader import read_order
from deap_tsp.formats.day.reader import read_day

ROWS = [["name", "lat", "lon"], ["a", 0, 0], ["b", 1, 1]]
SAMPLES = [path.read_bytes() for path in sorted((Path(__file__).parents[2] / "cases").glob("*.*"))]


def edited(content, old, new):
    packed = io.BytesIO()
    with zipfile.ZipFile(io.BytesIO(content)) as source:
        with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as target:
            for name in source.namelist():
                target.writestr(name, source.read(name).replace(old, new))
    return packed.getvalue()


def npy_header(shape):
    header = {"descr": "<f8", "fortran_order": False, "shape": shape}
    np.lib.format.write_array_header_1_0(content := io.BytesIO(), header)
    return content.getvalue()


def refused_cheaply(path, cause):
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match=cause):
            read_day(path, speed=30)
        assert tracemalloc.get_traced_memory()[1] < 50e6
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize(
    "make, cause",
    [
        (lambda: "[" * 100_000, "nested too deeply"),
        (lambda: "[" * 3_000_000, "more JSON arrays"),
        (lambda: npy_header((40, 40)) + bytes(64), "cut short"),
        (lambda: npy_header((2, 2)) + bytes(64), "goes on after its array"),
        (lambda: gzip.compress(b"a" * 2**22) * 256, "200 times its size"),
        (lambda: gzip.compress(b"name" + b"\n" * 9_000_000), "more rows than the limit"),
        (lambda: "name\n" + "a," * 1_000_000, "more (cells|characters) in"),
        (lambda: "name\n" + "".join(f"s{n}\n" for n in range(5001)), "more stops than the limit"),
    ],
)
def test_hostile_sizes_are_refused_before_memory_is_taken(save, make, cause):
    refused_cheaply(save(make()), cause)


@pytest.mark.parametrize("size", [4000, 10**9])
def test_an_array_that_claims_more_than_it_holds_is_refused(save, size):
    """NumPy reserves the memory and never touches it, which tracemalloc would count as taken."""
    with pytest.raises(InputError, match="cut short"):
        read_day(save(npy_header((size, size)) + bytes(64)))


@pytest.mark.parametrize(
    "old, new, cause",
    [
        (b"<sheetData>", b"<sheetData>" + b" " * 8_000_000, "times its size"),
        (b"<worksheet", b'<!DOCTYPE w [<!ENTITY a "b">]><worksheet', "damaged"),
        (b"</sheetData>", b"", "damaged"),
    ],
    ids=["bomb", "entities", "damaged"],
)
def test_hostile_workbooks(save, workbook, old, new, cause):
    refused_cheaply(save(edited(workbook(Stops=ROWS), old, new)), cause)


def test_a_sheet_is_as_large_as_its_cells_not_as_it_claims(save, workbook):
    assert read_day(save(edited(workbook(Stops=ROWS), b"A1:C3", b"A1:XFD1048576")), speed=30).size == 2
    wide = b"".join(b'<row r="%d"><c r="XFD%d"/></row>' % (n, n) for n in range(4, 999))
    for rows in (wide, b'<row r="999999999"/>'):
        with pytest.raises(InputError, match="limit"):
            read_day(save(edited(workbook(Stops=ROWS), b"</sheetData>", rows + b"</sheetData>")), speed=30)


@settings(max_examples=150, suppress_health_check=list(HealthCheck))
@given(
    sample=st.sampled_from(SAMPLES),
    edits=st.lists(
        st.tuples(st.integers(0, 400), st.integers(0, 30), st.text('",;\n\t-:.09e[]{} é', max_size=4)),
        max_size=3,
    ),
)
def test_damaged_files_give_a_day_or_one_line(save, cases, sample, edits):
    for start, length, text in edits:
        sample = sample[:start] + text.encode() + sample[start + length :]
    path, stops, calm = save(sample), cases / "stops.csv", cases / "calm.csv"
    for read in (
        lambda: read_day(path),
        lambda: read_day(path, calm, start=0),
        lambda: read_day(stops, path, start=0),
        lambda: read_day(stops, calm, traffic=path, start=0),
        lambda: read_order(path, read_day(calm)),
    ):
        with warnings.catch_warnings(action="ignore"):
            try:
                read()
            except InputError as error:
                assert "\n" not in str(error)
