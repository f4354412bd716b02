"""What a sheet says besides its values: hidden rows and columns, merged cells and formulas."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from xml.parsers import expat

from openpyxl.utils import coordinate_to_tuple, range_boundaries

from deap_tsp.limits import check_limit

Cell = tuple[int, int]  # the row from 1, and the column from 0

_ANY_MARK = re.compile(rb"""hidden\s*=\s*["'][1t]|zeroHeight|[<:](?:mergeCell|f)[\s/>]""")
_MOST_COVERED = 2**20
_TRUE = ("1", "true")


@dataclass
class SheetMarks:
    hidden_rows: set[int] = field(default_factory=set)
    hidden_columns: list[range] = field(default_factory=list)
    merged: dict[Cell, tuple[Cell, str]] = field(default_factory=dict)  # with its first cell and the range
    formulas: dict[Cell, str] = field(default_factory=dict)
    blank_results: set[Cell] = field(default_factory=set)  # formulas whose result is empty text


def read_marks(xml: bytes) -> SheetMarks:
    """openpyxl reports none of this when it streams a sheet."""
    reader = _Reader()
    if _ANY_MARK.search(xml):
        parser = expat.ParserCreate()
        parser.StartElementHandler, parser.EndElementHandler = reader.start, reader.end
        parser.CharacterDataHandler, parser.buffer_text = reader.text, True
        parser.Parse(xml, True)
    return reader.marks


class _Reader:
    def __init__(self) -> None:
        self.marks = SheetMarks()
        self._row, self._column, self._covered = 0, -1, 0
        self._cell: dict[str, str] = {}
        self._formula: list[Cell] = []

    def start(self, tag: str, attributes: dict[str, str]) -> None:
        tag, marks = tag.rpartition(":")[2], self.marks
        if tag == "c":
            self._cell, self._column = attributes, self._column + 1
            if "r" in attributes:
                self._column = coordinate_to_tuple(attributes["r"])[1] - 1
        elif tag == "row":
            self._row, self._column = int(float(attributes.get("r", self._row + 1))), -1
            if attributes.get("hidden") in _TRUE:
                marks.hidden_rows.add(self._row)
        elif tag == "f" and self._row > 0:
            place = self._row, self._column
            is_array = attributes.get("t") in ("array", "dataTable") and "ref" in attributes
            self._formula = [place]
            marks.formulas |= dict.fromkeys(self._places(attributes["ref"]) if is_array else [place], "=")
            if self._cell.get("t") == "str":
                marks.blank_results.add(place)
        elif tag == "col" and attributes.get("hidden") in _TRUE:
            marks.hidden_columns.append(range(int(attributes["min"]) - 1, int(attributes["max"])))
        elif tag == "mergeCell":
            first, *others = self._places(attributes["ref"])
            marks.merged |= dict.fromkeys(others, (first, attributes["ref"]))

    def end(self, tag: str) -> None:
        self._formula = []
        if tag.endswith("sheetData"):  # the rules of validation that follow have formulas too
            self._row = 0

    def text(self, text: str) -> None:
        for place in self._formula:
            self.marks.formulas[place] = (self.marks.formulas.get(place, "=") + text)[:200]

    def _places(self, cells: str) -> Iterator[Cell]:
        left, top, right, bottom = range_boundaries(cells)
        self._covered += max(bottom - top + 1, 0) * max(right - left + 1, 0)
        check_limit(self._covered, _MOST_COVERED, "cells that are merged or in array formulas")
        return ((row, column) for row in range(top, bottom + 1) for column in range(left - 1, right))
