"""The drives whose times are learned or foretold, as arrays. The manual calls them trips, as a log does."""

from typing import NamedTuple

import numpy as np

from deap_tsp.arrays import Flags, Floats

SATURDAY = 5  # the weekend begins with it, as `date.weekday` counts


class Places(NamedTuple):
    points: Floats | None = None  # latitudes and longitudes
    names: list[str] | None = None  # only where there are no points


class Legs(NamedTuple):
    places: Places
    ends: np.ndarray  # for each leg, its origin and its destination among the places
    usual: Floats  # the seconds that the roads, the speed or the table give it
    clocks: Floats  # seconds after midnight
    on_weekend: Flags

    def only(self, chosen: np.ndarray) -> "Legs":
        return Legs(self.places, *(values[chosen] for values in self[1:]))
