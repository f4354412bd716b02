"""Stops that have a road to only one other, as in a table of single roads."""

import numpy as np

from deap_tsp.messages import listed, shown


def dead_ends(times: np.ndarray, names: list[str]) -> list[str]:
    """A warning, if there are any. A plan can only begin or end at such a stop."""
    if len(names) < 3 or times.max() < np.inf:
        return []
    roads = times.min(axis=2) < np.inf
    roads |= roads.T
    np.fill_diagonal(roads, False)
    spurs = [
        f"{shown(names[stop], 30)} only with {shown(names[roads[stop].argmax()], 30)}"
        for stop in np.flatnonzero(roads.sum(axis=1) == 1)
    ]
    advice = "a plan never goes back through a stop, so give the time of the whole way for every pair"
    return [f"roads join {listed(spurs, 4)}; {advice}"] if spurs else []
