"""A crossover of plans: one parent's day, with a stretch of the other's."""

import numpy as np

from deap_tsp.arrays import Ints
from deap_tsp.operators.workday.chart import Chart

_BESIDE_ITS_START = 0.5  # of the children


def splice(chart: Chart, host: Ints, donor: Ints, rng: np.random.Generator) -> Ints:
    """Both plans, and the child, are without the depot at their ends. The child may lack required stops."""
    duties, (begin, end) = chart.sketch.day.duties, np.sort(np.clip(rng.uniform(-0.2, 1.2, 2), 0, 1))
    stretch = donor[round(begin * len(donor)) : round(end * len(donor))]
    first, last = round(begin * len(host)), round(end * len(host))
    # Where the hour plays no part, the stretch goes where its first stop is, and takes nobody's place.
    if not chart.sketch.is_timed and len(stretch) and len(host) and rng.random() < _BESIDE_ITS_START:
        first = last = int(chart.sketch.inward[stretch[0], host].argmin())
    head, tail = (
        part[(part >= duties.stops) | ~np.isin(part, stretch)] for part in (host[:first], host[last:])
    )
    child = np.concatenate([head, stretch, tail])
    reloads = np.flatnonzero(child >= duties.stops)
    child[reloads] = duties.stops + np.arange(len(reloads))
    return np.delete(child, reloads[duties.reloads :])
