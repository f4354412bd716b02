"""TSPLIB's ``.tour`` files, in and out."""

import re
from collections import Counter
from collections.abc import Collection
from itertools import pairwise

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.files import FilePath, blaming, stem, write_text
from deap_tsp.formats.benchmarks.numbers import check_count, count_words, parse_numbers
from deap_tsp.formats.benchmarks.tsplib.syntax import Document, node_indices, parse_document
from deap_tsp.formats.reading import read_text
from deap_tsp.limits import MAX_STOPS, check_limit
from deap_tsp.problems.genes.translation import OwnGenes, translate_alone

_END_OF_TOUR = -1
_GAPS = "Nodes are the table's rows in order, without these rows (counted from 0): "
_RELOADS = "The vehicle goes back to {} after these rows: "


def read_tour(path: FilePath) -> list[int]:
    """Read the one tour of a TSPLIB tour file, with its stops counted from 0.

    :returns: The stops in the order of the file.
    :raises InputError: If the file is missing or damaged, or its nodes are no permutation.
    """
    with blaming(path):
        document = parse_document(read_text(path))
        document.choice("TYPE", ("TOUR",), default="TOUR")
        numbers = _numbers(document)
        nodes = numbers[numbers != _END_OF_TOUR]
        if not len(nodes):
            raise InputError("TOUR_SECTION is empty")
        if _END_OF_TOUR in numbers[: len(nodes)]:
            raise InputError("TOUR_SECTION goes on after -1; only one tour a file is supported")
        if "DIMENSION" in document.fields:
            check_count(len(nodes), document.dimension(), "TOUR_SECTION")
        elif len(nodes) == len(numbers):
            raise InputError("the tour may be cut short: it has neither a DIMENSION nor a closing -1")
        return node_indices(nodes, "TOUR_SECTION").tolist()


def write_tour(path: FilePath, tour: Collection[int], *, name: str = "", comment: str = "") -> None:
    """Write a permutation of ``range(n)`` as a TSPLIB tour file. `name` defaults to the file's own.

    :returns: None.
    :raises InputError: If the tour is no permutation, or the file cannot be written.
    """
    with blaming(path):
        stops, genes = translate_alone(tour)
        if isinstance(genes, OwnGenes):
            raise InputError(
                f"a tour file needs each of the stops 0 to {len(stops) - 1} once: for an individual in other "
                "genes, or without its depot, pass problem.schedule(individual).tour"
            )
        nodes = (stops + 1).tolist()
        fields = {"NAME": name or stem(path), "COMMENT": comment, "TYPE": "TOUR", "DIMENSION": len(nodes)}
    # A line break in a value would start a keyword of its own.
    header = [f"{keyword} : {' '.join(str(value).split())}" for keyword, value in fields.items() if value]
    write_text(path, "".join(f"{line}\n" for line in [*header, "TOUR_SECTION", *nodes, _END_OF_TOUR, "EOF"]))


def write_rows(path: FilePath, rows: list[int], name: str, comment: str) -> None:
    """A tour of some rows of a table. TSPLIB allows no gaps, so they are closed, and named in the comment.

    So are the reloads, since it allows no node twice.
    """
    if not rows:
        raise InputError(f"{path}: a tour file needs a stop, and this day serves none")
    depot = Counter(rows).most_common(1)[0][0]  # no other row comes twice
    if reloads := [row for row, following in pairwise(rows[rows.index(depot) :]) if following == depot]:
        place = "the depot" if depot == rows[0] else f"row {depot}"
        comment = f"{_RELOADS.format(place)}{' '.join(map(str, reloads))}. {comment}"
        rows = list(dict.fromkeys(rows))
    if gaps := sorted(set(range(max(rows))) - set(rows)):
        comment = f"{_GAPS}{' '.join(map(str, gaps))}. {comment}"
    write_tour(path, np.argsort(np.argsort(rows)), name=name, comment=comment)


def parse_rows(text: str) -> list[float]:
    """The rows that `write_rows` was given. Files of release 0.1 have gaps, which `read_tour` refuses."""
    nodes = _numbers(parse_document(text))
    nodes = nodes[nodes != _END_OF_TOUR]
    rows = nodes if 0 in nodes else nodes - 1
    if named := re.search(rf"^COMMENT : {re.escape(_GAPS)}([0-9 ]+)\.", text, re.MULTILINE):
        gaps = np.unique(parse_numbers(named[1]))
        rows = rows + np.searchsorted(gaps - np.arange(len(gaps)), rows, side="right")
    gaps_first = rf"(?:{re.escape(_GAPS)}[0-9 ]+\. )?"
    reloads = _RELOADS.format("(?:the depot|row ([0-9]{1,9}))")
    if len(rows) and (named := re.search(rf"^COMMENT : {gaps_first}{reloads}([0-9 ]+)\.", text, re.M)):
        after = np.flatnonzero(np.isin(rows, parse_numbers(named[2])))
        rows = np.insert(rows, after + 1, int(named[1]) if named[1] else rows[0])
    return rows.tolist()


def _numbers(document: Document) -> np.ndarray:
    text, line = document.sections["TOUR_SECTION"]
    # The tour ends with -1, and the section with another.
    check_limit(count_words(text) - 2, MAX_STOPS, "nodes in TOUR_SECTION")
    return parse_numbers(text, line)
