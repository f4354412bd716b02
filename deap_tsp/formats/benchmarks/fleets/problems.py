"""The reader of every benchmark for fleets, which tells them apart by their content."""

import os
import re
from pathlib import Path

from deap_tsp.errors import InputError
from deap_tsp.files import FilePath, blaming, stem
from deap_tsp.formats.benchmarks.fleets.fields import parse_fields
from deap_tsp.formats.benchmarks.fleets.lera import lera_problem
from deap_tsp.formats.benchmarks.fleets.mamut import mamut_problem
from deap_tsp.formats.benchmarks.fleets.recognition import LI_LIM, SOLOMON, is_fleet_text
from deap_tsp.formats.benchmarks.fleets.text import li_lim_problem, solomon_problem
from deap_tsp.formats.benchmarks.fleets.vrp import vrplib_problem
from deap_tsp.formats.reading import read_text
from deap_tsp.problems.base import Source, note_source
from deap_tsp.problems.timed import TDTSP

_JSON = re.compile(r"\s*+[{\[]")
_KEYWORDS = re.compile(r"^[^\S\n]*+(?:TYPE|DIMENSION)[^\S\n]*+[:\w]", re.IGNORECASE | re.MULTILINE)


def read_fleet(path: FilePath) -> TDTSP:
    """Read a benchmark for several vehicles, whose format is told by its content.

    :ref:`On fixed times <fixed-fleet-files>`, it is Solomon's or Li and Lim's text, or VRPLIB's ``VRPTW``,
    ``MDVRPTW``, ``SDVRPTW`` or ``HFVRP``. :ref:`Under traffic <fleet-files>`, it is Lera-Romero's JSON, or
    MAMUT's ``.vrp.json`` with its side file beside it.

    :returns: The fleet, with at most 1,000 vehicles, named from 1. Its objective is the distance; or for
        ``HFVRP`` the expense, and under traffic the duration. With windows or traffic, its start is
        flexible. Its ``deliver``, ``windows``, ``fetch_at`` and ``vehicles`` show the file's data.
    :raises InputError: If a file is missing or damaged, or has a key that cannot be honoured.
    """
    sides: list[Path] = []
    with blaming(path):
        text = read_text(path)
        if _JSON.match(text):
            problem, sides = _under_traffic(text, path)
        elif SOLOMON.match(text):
            problem = solomon_problem(text, stem(path))
        elif LI_LIM.match(text):
            problem = li_lim_problem(text, stem(path))
        elif _KEYWORDS.search(text):
            problem = vrplib_problem(text, stem(path))
        else:
            raise InputError(
                "not a benchmark for a fleet: Solomon's has the headings VEHICLE and NUMBER, Li and Lim's "
                "three numbers and then rows of nine, VRPLIB's a TYPE, and the others are JSON"
            )
    note_source(problem, Source(inputs=tuple(map(os.path.abspath, [path, *sides]))))
    return problem


def _under_traffic(text: str, path: FilePath) -> tuple[TDTSP, list[Path]]:
    """The problem of a JSON instance, and the paths of its side files."""
    fields = parse_fields(text)
    name = fields.text("instance_name") if "instance_name" in fields else stem(path).removesuffix(".vrp")
    if "num_customers" in fields:
        problem = mamut_problem(fields, name, Path(path).parent)
    elif "speed_zones" in fields:
        problem = lera_problem(fields, name)
    else:
        raise InputError("not an instance: Lera-Romero's have speed_zones, and MAMUT's num_customers")
    model = fields.get("td", {})
    return problem, [Path(path).with_name(side) for key, side in model.items() if key.endswith("_path")]


def is_fleet_benchmark(path: FilePath) -> bool:
    """Whether a file is for `read_fleet`, without parsing it. Give a pipe as a `LoadedFile`."""
    try:
        with blaming(path):
            return is_fleet_text(read_text(path))
    except InputError:
        return False
