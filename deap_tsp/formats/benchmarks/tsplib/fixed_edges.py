"""The section that lists the edges which every tour must hold."""

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.formats.benchmarks.numbers import count_words, parse_numbers, whole
from deap_tsp.formats.benchmarks.tsplib.syntax import Document, first_node, node_labels
from deap_tsp.limits import MAX_TERMS, check_limit
from deap_tsp.problems.fixed_edges.problem import FixedEdgesTSP
from deap_tsp.problems.static import TSP

FIXED_EDGES = "FIXED_EDGES_SECTION"
_END_OF_LIST = -1


def with_fixed_edges(plain: TSP, document: Document, directed: bool) -> TSP:
    if FIXED_EDGES not in document.sections:
        return plain
    first = _first_node(document)
    last, what = first + plain.size - 1, f"a node in {FIXED_EDGES}"
    stops = [whole(node, what, first, last) - first for node in _nodes(document).tolist()]
    if not stops:
        return plain
    if not (directed or plain.symmetric):
        raise InputError("the matrix is not symmetric, but fixed edges have a direction only with TYPE: ATSP")
    edges = zip(stops[::2], stops[1::2], strict=True)
    return FixedEdgesTSP(plain, edges, directed, node_labels(plain.size, first))


def _nodes(document: Document) -> np.ndarray:
    text, line = document.sections[FIXED_EDGES]
    check_limit(count_words(text) // 2, MAX_TERMS, "fixed edges")
    numbers = parse_numbers(text, line)
    if len(numbers) and (numbers[-1] != _END_OF_LIST or len(numbers) % 2 == 0):
        raise InputError(f"line {line}: {FIXED_EDGES} must hold pairs of nodes, and then -1")
    return numbers[:-1]


def _first_node(document: Document) -> int:
    """Edges count the nodes as the coordinates do, if there are any."""
    for section in ("NODE_COORD_SECTION", "DISPLAY_DATA_SECTION"):
        if section in document.sections:
            return first_node(document.points(section)[:, 0])
    return 1
