"""The roads' times and distances as a long table, which ``--travel`` reads back exactly."""

import csv
import io
import os
from itertools import permutations

from deap_tsp.arrays import Floats
from deap_tsp.errors import InputError
from deap_tsp.files import FilePath, blaming, check_writable, write_text
from deap_tsp.formats.plan.clock_text import clock_text, number_text
from deap_tsp.formats.plan.table import BYTE_ORDER_MARK, inert
from deap_tsp.formats.reading import MAX_BYTES

_NUMBER_BYTES = 18  # of a row, beside its names


def check_table_path(path: FilePath, names: list[str]) -> None:
    """Before the roads are asked."""
    with blaming(path):
        if not os.fspath(path).lower().endswith((".csv", ".csv.gz")):
            raise InputError("the travel times are saved as CSV: end the name with .csv or .csv.gz")
        _check_size(names, 1)
    check_writable(path)


def save_table(
    path: FilePath, names: list[str], begins: list[float], seconds: Floats, metres: Floats
) -> None:
    with blaming(path):
        _check_size(names, len(begins))
    text, cells = io.StringIO(), list(map(inert, names))
    writer, has_bands = csv.writer(text), len(begins) > 1
    writer.writerow(["from", "to", *["depart"] * has_bands, "seconds", "metres"])
    trips = list(permutations(range(len(names)), 2)) or [(0, 0)]
    for band, begin in enumerate(begins):
        clock = [clock_text(begin)] * has_bands
        times = seconds[..., band].tolist()
        lengths = metres[..., band].tolist()
        writer.writerows(
            (cells[a], cells[b], *clock, number_text(times[a][b]), number_text(lengths[a][b]))
            for a, b in trips
        )
    write_text(path, BYTE_ORDER_MARK + text.getvalue())


def _check_size(names: list[str], bands: int) -> None:
    if len(names) * bands * sum(2 * len(name.encode()) + _NUMBER_BYTES for name in names) > MAX_BYTES:
        raise InputError(f"the table would be too large to read back: the limit is {MAX_BYTES // 2**20} MiB")
