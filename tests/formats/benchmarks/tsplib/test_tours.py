import gzip
from array import array

import numpy as np
import pytest

from deap_tsp import InputError, read_tour, write_tour

WRITTEN = "NAME : best\nTYPE : TOUR\nDIMENSION : 3\nTOUR_SECTION\n3\n1\n2\n-1\nEOF\n"


@pytest.mark.parametrize("tour", [[2, 0, 1], array("i", [2, 0, 1]), np.array([2, 0, 1])])
def test_a_tour_is_written_from_1_and_read_from_0(tmp_path, tour):
    write_tour(tmp_path / "best.tour", tour)
    assert (tmp_path / "best.tour").read_text() == WRITTEN
    assert read_tour(tmp_path / "best.tour") == [2, 0, 1]


def test_a_name_ending_in_gz_is_gzipped(tmp_path):
    write_tour(tmp_path / "best.tour.gz", [2, 0, 1])
    assert gzip.decompress((tmp_path / "best.tour.gz").read_bytes()).decode() == WRITTEN


def test_line_breaks_in_the_header_do_not_end_the_file(tmp_path):
    write_tour(tmp_path / "a.tour", [0], name="a\nEOF", comment="cost\r12")
    assert (tmp_path / "a.tour").read_text().startswith("NAME : a EOF\nCOMMENT : cost 12\n")
    assert read_tour(tmp_path / "a.tour") == [0]


def test_no_file_is_written_for_a_bad_tour_or_folder(tmp_path):
    with pytest.raises(InputError, match=r"a\.tour: "):
        write_tour(tmp_path / "a.tour", [0, 0, 1])
    with pytest.raises(InputError, match=r"a\.tour: No such file"):
        write_tour(tmp_path / "absent" / "a.tour", [0, 1])
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("nodes", ["3 1 2", "3 1 2 -1 -1", "2 0 1 -1"])
def test_other_spellings_read_the_same(tmp_path, nodes):
    (tmp_path / "a.tour").write_text(f"DIMENSION: 3\nTOUR_SECTION\n{nodes}")
    assert read_tour(tmp_path / "a.tour") == [2, 0, 1]


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("TOUR_SECTION\n1 1 3 -1", "lacks node 2"),
        ("TOUR_SECTION\n1 2.5 3 -1", "lacks node 2"),
        ("TOUR_SECTION\n1 2 -1 2 1 -1", "only one tour"),
        ("TOUR_SECTION\n-1", "empty"),
        ("TOUR_SECTION\n1 2", "cut short"),
        ("DIMENSION: 3\nTOUR_SECTION\n1 2 -1", "needs 3 numbers, but has 2"),
        ("TYPE: TSP", "expected one of TOUR"),
        ("TYPE: TOUR", "TOUR_SECTION is missing"),
    ],
)
def test_a_fault_is_named_with_its_file(tmp_path, text, cause):
    (tmp_path / "a.tour").write_text(text)
    with pytest.raises(InputError, match=rf"a\.tour: .*{cause}"):
        read_tour(tmp_path / "a.tour")
