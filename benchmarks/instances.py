"""The real instances and their reference costs."""

import csv
import json
import os
import runpy
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import numpy as np

import deap_tsp
from benchmarks.page import ROOT
from tests.launch import output_of, python

DATA = Path(os.environ.get("DEAP_TSP_DATA", ROOT.parent / "shared" / "data"))
# The TSPLIB instances of the thesis.
SYMMETRIC = "burma14 gr17 gr21 gr24 bays29 dantzig42 gr48 eil51 berlin52 eil76".split()
ASYMMETRIC = "br17 ftv33 ftv35 ftv38 ftv44 ftv47 p43 ry48p".split()


def _rows(listing: str) -> list[dict[str, str]]:
    return list(csv.DictReader((DATA / listing).read_text().splitlines()))


def traffic(prefix: str) -> list[tuple[deap_tsp.TDTSP, float]]:
    """The instances without windows whose path begins so, with their optimal or best-known costs."""
    return [
        (deap_tsp.read_lyon(DATA / row["instance"], DATA / row["matrix"]), float(row["cost"]))
        for row in _rows("traffic-costs.csv")
        if row["instance"].startswith(prefix) and "_TW" not in row["instance"]
    ]


def tsplib(name: str) -> tuple[deap_tsp.TSP, float]:
    row = next(row for row in _rows("tsplib-costs.csv") if Path(row["instance"]).stem == name)
    return deap_tsp.read_tsplib(DATA / row["instance"]), float(row["cost"])


def listed(folder: str) -> list[tuple[Path, dict[str, str]]]:
    """A set's files, each with its row of reference costs."""
    return [(DATA / folder / row["file"], row) for row in _rows(f"{folder}-costs.csv")]


def listed_fleets(prefix: str) -> dict[Path, float]:
    """The fleets under traffic whose path begins so, with their least known durations."""
    rows = (row for row in _rows("time-dependent-costs.csv") if row["objective"] == "duration")
    return {DATA / row["file"]: float(row["cost"]) for row in rows if row["file"].startswith(prefix)}


def listed_fixed_fleets() -> dict[Path, float]:
    """The best-known costs in each file's own numbers, which for HFVRP are a hundred times those listed."""
    costs = {DATA / row["file"]: float(row["cost"]) for row in _rows("fleets-costs.csv")}
    return {path: cost * (100 if "HFVRP" in path.read_text() else 1) for path, cost in costs.items()}


def stored(file: Path, runs: dict[str, Callable[[], Any]]) -> dict[str, Any]:
    """The results of long runs, by name. Those that the file lacks are run, one on each core, and added."""
    known = json.loads(file.read_text()) if file.exists() else {}
    with ProcessPoolExecutor() as pool:
        for name, run in {name: pool.submit(runs[name]) for name in runs if name not in known}.items():
            known[name] = run.result()
            file.write_text(json.dumps(known, indent=2) + "\n")
    return known


def delivery_day(kind: str, size: int, seed: int) -> deap_tsp.TDTSP:
    """From the generator that lies beside the data."""
    generator = runpy.run_path(str(DATA.parent / "days.py"))
    travel, service, windows, pairs = generator["make"](kind, size, seed)
    rules = {"windows": windows, "precedences": pairs}
    return deap_tsp.TDTSP.from_bands(travel[:, :, np.newaxis], [0], service, generator["START"], **rules)


def full_day(size: int, seed: int, scale: float = 1.0) -> deap_tsp.TDTSP:
    """A city in traffic from 07:00, with more stops than fit in the shift, a lunch break and a small van.

    :param scale: A factor on the times of all trips and services.
    """
    city, rng, hour = deap_tsp.generate_city(size, seed=seed), np.random.default_rng(seed), 3600
    opens, widths = hour * rng.integers(0, 8, size), hour * rng.integers(1, 4, size)
    bound = np.flatnonzero(rng.random(size) < rng.choice([0.3, 0.5, 0.8])).tolist()
    deliver, collect = rng.integers(1, 10, (2, size)) * (rng.random((2, size)) < [[0.8], [0.3]])
    deliver[0] = collect[0] = 0
    return deap_tsp.TDTSP(
        scale * city.times,
        city.step or 0,
        scale * city.service,
        rule="blend",
        coordinates=city.coordinates,
        windows={stop: (opens[stop], opens[stop] + widths[stop]) for stop in bound if stop},
        until=10 * hour,
        drop=True,
        priorities=["required" if rng.random() < 0.03 else each for each in rng.integers(1, 6, size)],
        break_=(5 * hour, 6 * hour, hour / 2),
        capacity=deliver.sum() // rng.integers(2, 6),
        deliver=deliver,
        collect=collect,
        reload=600,
    )


def gap(cost: float, reference: float) -> float:
    """In per cent."""
    return 100 * (cost - reference) / reference


def in_own_process(
    source: int | str | Path, seconds: float, seed: int = 0, **environment: str
) -> list[float]:
    """The cost, seconds, children and peak MB of one run."""
    printed = output_of(python("benchmarks/scripts/full_run.py", source, seconds, seed), **environment)
    return [float(figure) for figure in printed.split()]
