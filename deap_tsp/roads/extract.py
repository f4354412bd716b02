"""Routing on an extract's network, with OSRM in this process."""

from collections.abc import Callable
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from deap_tsp.arrays import Floats
from deap_tsp.errors import InputError
from deap_tsp.roads.building import NETWORK
from deap_tsp.roads.osrm_answers import legs_in, longitudes_first, snapped_in
from deap_tsp.roads.router import Router

_MOST_PAIRS = 2**20  # in one answer, which takes about 200 bytes for each


class ExtractRouter(Router):
    engine = "OSRM"

    def __init__(self, folder: Path, label: str, profile: str) -> None:
        import osrm

        super().__init__(folder.name, label, profile)
        self._osrm = osrm
        try:
            self._network = osrm.OSRM(
                storage_config=str(folder / NETWORK), algorithm="CH", use_shared_memory=False, use_mmap=True
            )
        except RuntimeError as error:
            raise OSError(f"the network in {folder} is damaged; delete that folder: {error}") from None

    def snap(self, points: Floats) -> Floats:
        # By a table, which passes over a scrap of road that leads nowhere. The nearest service does not.
        return np.array(snapped_in(self._ask_table(points, sources=[0])))[: len(points)]

    def table(self, points: Floats, departure: datetime | None) -> Floats:
        size = len(points)
        values = np.empty((2, size, size))
        for rows in np.array_split(np.arange(size), -(-size * size // _MOST_PAIRS)):
            answer = self._ask_table(points, sources=rows.tolist(), annotations=["duration", "distance"])
            for matrix, key in zip(values, ("durations", "distances"), strict=True):
                for origin, row in zip(rows, answer[key], strict=True):
                    matrix[origin] = np.fromiter(row, float, size)
        values[np.isnan(values)] = np.inf
        # Between two points at one spot, a distance can be a little below 0.
        return np.maximum(values, 0, out=values)

    def legs(self, points: Floats, departure: datetime | None) -> list[Floats]:
        question = self._osrm.RouteParameters(
            coordinates=_pairs(points),
            steps=True,
            geometries="polyline6",
            overview="false",
            continue_straight=False,  # as in the table
            generate_hints=False,
        )
        return list(map(np.array, legs_in(self._ask(self._network.Route, question))))

    def _ask_table(self, points: Floats, **options: Any) -> Any:
        places = _pairs(points) * (2 if len(points) == 1 else 1)
        question = self._osrm.TableParameters(coordinates=places, generate_hints=False, **options)
        return self._ask(self._network.Table, question)

    def _ask(self, service: Callable[[Any], Any], question: Any) -> Any:
        try:
            return service(question)
        except RuntimeError as error:
            raise InputError(f"{self.label}: OSRM cannot route these stops: {error}") from None


def _pairs(points: Floats) -> list[tuple[float, ...]]:
    return list(map(tuple, longitudes_first(points)))
