"""The Lyon instances as published for MiniZinc's ``tdtsp`` model."""

import re

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.formats.benchmarks.lyon.text import LyonMatrix, Visits
from deap_tsp.formats.benchmarks.numbers import Sections, parse_counted, single_number, whole
from deap_tsp.limits import MAX_STOPS, MAX_TERMS, check_limit, check_table_size
from deap_tsp.messages import shown

_COMMENT = re.compile(r"%[^\n]*|/\*.*?(?:\*/|\Z)", re.DOTALL)
_ASSIGNMENT = re.compile(r"\s*+(\w++)\s*+=")
_ARRAY = re.compile(r"\s*+(?:array\dd\s*+\([^\[]*+)?\[([^\]]*+)\][\s)]*+")
_NAMES = ("n", "D", "q", "prec", "steps", "l", "r", "which", "interval", "T")
_MOST_COMMENTS, _MOST_STATEMENTS = 2**20, 1_000


def parse_dzn(text: str) -> tuple[Visits, LyonMatrix]:
    """An instance and its traffic; here each visit is a place of its own."""
    values = _Assignments(text)
    size = whole(values.number("n"), "n", 1, MAX_STOPS)
    steps = whole(values.number("steps"), "steps") + 1  # the file gives the last step's index
    check_table_size(size + 1, steps)
    table = values.array("T", (size + 1) ** 2 * steps).reshape(size + 1, size + 1, steps)
    # The model drives home to the extra last visit, which stands for the depot.
    table[1:, 0] = table[1:, size]
    service = values.array("D", size).tolist()
    visits = Visits(list(range(size)), service, _closed_periods(values, size), _precedences(values, size))
    return visits, LyonMatrix(table[:size, :size], values.number("l"))


class _Assignments(Sections):
    """The ``name = value;`` statements of a file."""

    def __init__(self, text: str) -> None:
        # Comments go, but their line ends stay.
        text, comments = _COMMENT.subn(lambda old: " " + "\n" * old[0].count("\n"), text, _MOST_COMMENTS + 1)
        check_limit(comments, _MOST_COMMENTS, "comments")
        check_limit(text.count(";"), _MOST_STATEMENTS, "statements")
        line = 1
        for statement in text.split(";"):
            if statement.strip():
                self._add(statement, line)
            line += statement.count("\n")

    def _add(self, statement: str, line: int) -> None:
        match = _ASSIGNMENT.match(statement)
        line += statement.count("\n", 0, len(statement) - len(statement.lstrip()))
        if match is None or match[1] not in _NAMES:
            raise InputError(f"line {line}: {shown(statement)} sets none of {', '.join(_NAMES)}")
        if match[1] in self:
            raise InputError(f"line {line}: {match[1]} is given twice")
        self[match[1]] = statement[match.end() :], line

    def number(self, name: str) -> float:
        return single_number(self[name][0], name)

    def count(self, name: str) -> int:
        """The length of an optional list."""
        return whole(self.number(name), name, 0, MAX_TERMS) if name in self else 0

    def array(self, name: str, length: int) -> np.ndarray:
        """An array of any shape, flattened; an empty one may be left out."""
        text, line = self[name] if length else self.get(name, ("[]", 1))
        if (match := _ARRAY.fullmatch(text)) is None:
            raise InputError(f"line {line}: {name} must be one whole array in square brackets")
        line += text.count("\n", 0, match.start(1))
        return parse_counted(match[1].replace(",", " ").replace("|", " "), length, name, line)


def _closed_periods(values: _Assignments, size: int) -> list[tuple[int, float, float]]:
    count = values.count("r")
    visits = [whole(visit, "a visit in which", 1, size) - 1 for visit in values.array("which", count)]
    periods = values.array("interval", 2 * count).reshape(count, 2).tolist()
    return [(visit, closes, opens) for visit, (closes, opens) in zip(visits, periods, strict=True)]


def _precedences(values: _Assignments, size: int) -> list[tuple[int, int]]:
    listed = values.array("prec", 2 * values.count("q"))
    visits = [whole(visit, "a visit in prec", 1, size) - 1 for visit in listed]
    return list(zip(visits[::2], visits[1::2], strict=True))
