"""Problems of the types TSP, ATSP, SOP, OP and CVRP."""

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.files import FilePath, blaming, stem
from deap_tsp.formats.benchmarks.fleets.recognition import is_fleet_text
from deap_tsp.formats.benchmarks.tsplib.fixed_edges import FIXED_EDGES, with_fixed_edges
from deap_tsp.formats.benchmarks.tsplib.sop import build_sop
from deap_tsp.formats.benchmarks.tsplib.syntax import Document, node_indices, parse_document
from deap_tsp.formats.benchmarks.tsplib.workdays import DEMANDS, DEPOTS, SCORES, build_cvrp, build_op
from deap_tsp.formats.reading import read_text
from deap_tsp.limits import check_table_size
from deap_tsp.messages import shown
from deap_tsp.problems.static import TSP
from deap_tsp.problems.timed import TDTSP
from deap_tsp.problems.travel.metrics import METRICS

_METRICS = [name for name in METRICS if name.isupper()]
_SECTIONS = ("NODE_COORD_SECTION", "EDGE_WEIGHT_SECTION", "DISPLAY_DATA_SECTION")
_OWN_SECTIONS = {
    "TSP": [FIXED_EDGES],
    "ATSP": [FIXED_EDGES],
    "SOP": [],
    "OP": [SCORES, DEPOTS],
    "CVRP": [DEMANDS, DEPOTS],
}
_TRIANGLES = ["UPPER_ROW", "LOWER_ROW", "UPPER_DIAG_ROW", "LOWER_DIAG_ROW"]
_TRIANGLES += ["UPPER_COL", "LOWER_COL", "UPPER_DIAG_COL", "LOWER_DIAG_COL"]


def read_tsplib(path: FilePath) -> TSP | TDTSP:
    """Read a TSPLIB file of type TSP, ATSP or SOP, OPLib's OP or CVRPLIB's CVRP, gzipped or not.

    Node 1 becomes stop 0, unless the file names another depot.

    :returns: The problem, named as the file names it: a `TSP`, or else a `TDTSP`. An SOP has precedences and
        ends at the last stop. An OP has ``drop``, its scores as priorities, and ``until``. A CVRP has a
        ``capacity``, and a ``reload`` of no length.
    :raises InputError: If the file is missing or damaged, or of a kind that is not supported.
    """
    with blaming(path):
        if is_fleet_text(text := read_text(path)):
            raise InputError("this is a benchmark for a fleet: read it with read_fleet")
        document = parse_document(text)
        kind = document.choice("TYPE", _OWN_SECTIONS, default="TSP")
        for section in document.sections:
            if section not in (*_SECTIONS, *_OWN_SECTIONS[kind]):
                raise InputError(f"the section {shown(section)} is not supported in a file of type {kind}")
        name = document.fields.get("NAME") or stem(path)
        if kind == "SOP":
            return build_sop(document, name, _display_points(document))
        if kind in ("OP", "CVRP"):
            return (build_op if kind == "OP" else build_cvrp)(document, _round_trip(document, name))
        return with_fixed_edges(_round_trip(document, name), document, directed=kind == "ATSP")


def _round_trip(document: Document, name: str) -> TSP:
    metric = document.choice("EDGE_WEIGHT_TYPE", ("EXPLICIT", *_METRICS))
    if metric == "EXPLICIT":
        return TSP(explicit_matrix(document), name=name, coordinates=_display_points(document))
    if "EDGE_WEIGHT_SECTION" in document.sections:
        raise InputError(f"EDGE_WEIGHT_SECTION needs EDGE_WEIGHT_TYPE EXPLICIT, not {metric}")
    points = _points(document, "NODE_COORD_SECTION", axes=3 if metric.endswith("3D") else 2)
    return TSP.from_coordinates(points, metric=metric, name=name)


def explicit_matrix(document: Document) -> np.ndarray:
    size = document.dimension()
    layout = document.choice("EDGE_WEIGHT_FORMAT", ("FULL_MATRIX", *_TRIANGLES))
    what = f"EDGE_WEIGHT_SECTION, as {layout} of DIMENSION {size},"
    check_table_size(size, 1)
    if layout == "FULL_MATRIX":
        return document.numbers("EDGE_WEIGHT_SECTION", size * size, what).reshape(size, size)
    # The matrix is symmetric, so one triangle by columns is the other by rows.
    lower, diagonal = layout.startswith("LOWER") == layout.endswith("ROW"), "DIAG" in layout
    weights = document.numbers("EDGE_WEIGHT_SECTION", size * (size + 1 if diagonal else size - 1) // 2, what)
    below = np.tri(size, k=0 if diagonal else -1, dtype=bool)
    listed = below if lower else below.T
    matrix = np.zeros((size, size), weights.dtype)
    matrix[listed] = matrix.T[listed] = weights
    return matrix


def _points(document: Document, section: str, axes: int | None = None) -> np.ndarray:
    rows = document.points(section, axes)
    points = np.empty(rows[:, 1:].shape)
    points[node_indices(rows[:, 0], section)] = rows[:, 1:]
    return points


def _display_points(document: Document) -> np.ndarray | None:
    for section in ("DISPLAY_DATA_SECTION", "NODE_COORD_SECTION"):
        if section in document.sections:
            return _points(document, section)
    return None
