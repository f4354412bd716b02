import codecs
import gzip
import re

import pytest

from deap_tsp import InputError, read_lyon, read_tour, read_tsplib
from deap_tsp.formats import reading

TEXT = "NAME: Genève\n1 2\n"
SAVED_AS = {
    "plain": TEXT.encode(),
    "bom": TEXT.encode("utf-8-sig"),
    "utf-16": TEXT.encode("utf-16"),
    "utf-16-be": codecs.BOM_UTF16_BE + TEXT.encode("utf-16-be"),
    "windows": TEXT.encode("cp1252"),
    "utf-32": TEXT.encode("utf-32"),
    "crlf": TEXT.replace("\n", "\r\n").encode(),
    "cr": TEXT.replace("\n", "\r").encode(),
    "dos": TEXT.encode() + b"\x1a",
}
UNREADABLE = {
    "empty": b" \n",
    "not a text file": b"PK\x03\x04\x00\x00",
    "cut short": gzip.compress(b"1 2 3" * 100)[:-9],
    "damaged": b"\x1f\x8bnonsense follows",
}


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
@pytest.mark.parametrize("form", SAVED_AS)
def test_text_reads_the_same_however_it_was_saved(tmp_path, form, pack):
    (tmp_path / "file").write_bytes(pack(SAVED_AS[form]))
    assert reading.read_text(tmp_path / "file") == TEXT


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize("text", ["name\n\u202e\n", "–\n", "§ \x1b[31m\n", "coding: cp1252\nCafé\n"])
def test_unicode_is_never_taken_for_a_code_page(tmp_path, text, encoding):
    (tmp_path / "file").write_bytes(text.encode(encoding))
    assert reading.read_text(tmp_path / "file") == text


@pytest.mark.parametrize("read", [read_tsplib, read_tour, read_lyon])
@pytest.mark.parametrize("cause", UNREADABLE)
def test_unreadable_content_is_named(tmp_path, read, cause):
    (tmp_path / "file").write_bytes(UNREADABLE[cause])
    with pytest.raises(InputError, match=f"^{re.escape(str(tmp_path / 'file'))}: .*{cause}"):
        read(tmp_path / "file")


@pytest.mark.parametrize("read", [read_tsplib, read_tour, read_lyon])
def test_what_is_no_file_is_refused_in_one_line(tmp_path, read):
    for path in (tmp_path / "absent", tmp_path, tmp_path / "two\nlines", "nul\0", None, 3):
        with pytest.raises(
            InputError, match="No such file|directory|valid file name|path of a file"
        ) as caught:
            read(path)
        assert "\n" not in str(caught.value)


@pytest.mark.parametrize("pack", [bytes, gzip.compress])
def test_size_is_bounded_after_unpacking(tmp_path, monkeypatch, pack):
    monkeypatch.setattr(reading, "MAX_BYTES", 2**20)
    (tmp_path / "file").write_bytes(pack(b"0 " * 2**20))
    with pytest.raises(InputError, match="limit of 1 MiB"):
        reading.read_text(tmp_path / "file")
