"""CSV and its relatives."""

import csv
import re
from collections import Counter
from collections.abc import Iterator
from itertools import chain, islice

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells.numerals import is_number
from deap_tsp.formats.day.headers.known import is_known
from deap_tsp.formats.day.sources.table import Row, Table
from deap_tsp.limits import check_limit

_MOST_ROWS, _MOST_CELLS, _MOST_COLUMNS = 2**23, 2**26, 2**14
_DELIMITERS = "\t;|,"  # a comma last, because it also turns up in numbers and names
_DECLARED = re.compile(r'"?sep=([^\w\n"])"?[,;\t ]*\n', re.IGNORECASE)
_TORN_QUOTE = re.compile(r'^[^"]*(?:"[^"]*"[^"]*)*[,;]"[^"]*$')
_LINE = re.compile(".*\n|.+")
_SAMPLE_CHARACTERS, _SAMPLE_ROWS = 2**20, 50
_END = "\0"  # decoded text never holds it


def parse_delimited(text: str) -> Table:
    check_limit(text.count("\n"), _MOST_ROWS, "rows")
    declared, sample = _DECLARED.match(text), text.lstrip()[:_SAMPLE_CHARACTERS]
    delimiter = declared[1] if declared else max(_DELIMITERS, key=lambda choice: _fit(sample, choice))
    if not declared and _is_spaced(sample, delimiter):
        delimiter = " "
    check_limit(text.count(delimiter), _MOST_CELLS, "cells")
    return Table(islice(_rows(text, delimiter), 1 if declared else 0, None), delimiter=delimiter)


def _fit(sample: str, delimiter: str) -> tuple[int, int]:
    """How much the file looks like a table when split this way: by its headers, then by its shape.

    Not by csv.Sniffer, which fails below a title and splits ``45,1;4,2`` at the commas; nor by CleverCSV,
    whose import takes as long as the rest of the command's start.
    """
    reader = csv.reader(_lines(sample), delimiter=delimiter, skipinitialspace=True)
    try:
        all_rows = list(islice(reader, _SAMPLE_ROWS))
    except csv.Error:
        return 0, 0
    rows = [cells for cells in all_rows if len(cells) > 1]
    known = max((sum(map(is_known, cells[:20])) for cells in rows), default=0)
    # Split another way, a quoted cell of several lines leaves its opening quote inside a cell.
    is_torn = any(_TORN_QUOTE.search(cell) for cells in all_rows for cell in cells[:20] if '"' in cell)
    if not rows or (is_torn and known < 2):
        return 0, int(delimiter == ",")
    return known if known > 1 else 0, len(rows) + max(Counter(map(len, rows)).values())


def _is_spaced(sample: str, delimiter: str) -> bool:
    """Whether it is a table of numbers that only spaces set apart, with a header or a name a row at most."""
    rows = [cells for line in islice(_lines(sample), _SAMPLE_ROWS) if (cells := line.split())]
    rows = rows[: -1 if len(sample) == _SAMPLE_CHARACTERS else None]
    if len(rows) < 2 or len(set(map(len, rows))) > 1 or len(rows[0]) < 2:
        return False
    if delimiter in "".join(rows[0]) or (delimiter == "\t" and "\t" in sample):
        return False
    return all(all(map(is_number, row[1:20])) and (len(row) > 2 or is_number(row[0])) for row in rows[1:])


def _lines(text: str) -> Iterator[str]:
    return map(re.Match.group, _LINE.finditer(text))  # a StringIO would take four bytes a character


def _rows(text: str, delimiter: str) -> Iterator[Row]:
    # Strict parsing would refuse a space after a quote; so an open quote shows by swallowing _END.
    reader = csv.reader(chain(_lines(text), [_END]), delimiter=delimiter, skipinitialspace=True)
    number = 1
    try:
        for cells in reader:
            if content := "".join(cells).strip():
                if content[-1] == _END:
                    if cells != [_END]:
                        raise InputError(f"row {number}: a quotation mark is never closed")
                    return
                if len(cells) > _MOST_COLUMNS:
                    check_limit(len(cells), _MOST_COLUMNS, f"cells in row {number}")
                yield number, cells
            number = reader.line_num + 1
    except csv.Error:
        raise InputError(f"row {number}: a cell is too long; is a quotation mark never closed?") from None
