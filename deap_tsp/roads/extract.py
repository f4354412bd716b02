"""Routing on an extract's network, with OSRM in this process."""

from collections.abc import Callable
from datetime import datetime
from pathlib import Path
from typing import Any

import numpy as np

from deap_tsp.arrays import Floats
from deap_tsp.errors import InputError
from deap_tsp.roads.answers.answer import Answer
from deap_tsp.roads.answers.osrm import legs, table
from deap_tsp.roads.answers.values import seconds_and_metres, snapped_targets
from deap_tsp.roads.building import NETWORK
from deap_tsp.roads.questions import longitudes_first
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
        return snapped_targets(self._ask_table(points, sources=[0]))[: len(points)]

    def table(self, points: Floats, departure: datetime | None) -> Floats:
        size = len(points)
        values = np.empty((2, size, size))
        for rows in np.array_split(np.arange(size), -(-size * size // _MOST_PAIRS)):
            answer = self._ask_table(points, sources=rows.tolist(), annotations=["duration", "distance"])
            values[:, rows] = seconds_and_metres(answer, (len(rows), max(size, 2)))[..., :size]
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
        return list(map(np.array, legs(self._ask(self._network.Route, question))))

    def _ask_table(self, points: Floats, **options: Any) -> Answer:
        places = _pairs(points) * (2 if len(points) == 1 else 1)  # OSRM wants at least two
        question = self._osrm.TableParameters(coordinates=places, generate_hints=False, **options)
        return table(self._as_json(self._ask(self._network.Table, question)))

    def _as_json(self, value: Any) -> Any:
        """The bindings answer with containers of their own. A row of numbers is taken whole, for speed."""
        if isinstance(value, self._osrm.Object):
            return {key: self._as_json(value[key]) for key in value}
        if not isinstance(value, self._osrm.Array):
            return value
        items = list(value)
        return list(map(self._as_json, items)) if items and not isinstance(items[0], float) else items

    def _ask(self, service: Callable[[Any], Any], question: Any) -> Any:
        try:
            return service(question)
        except RuntimeError as error:
            raise InputError(f"{self.label}: OSRM cannot route these stops: {error}") from None


def _pairs(points: Floats) -> list[tuple[float, ...]]:
    return list(map(tuple, longitudes_first(points)))
