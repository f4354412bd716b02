"""The step for promises, which are soft windows. A promise's earliest time is part of its stop's windows."""

import numpy as np

from deap_tsp.compiler.jit import at, by_type, inlined
from deap_tsp.problems.kinds import Fleet, Model

_GRACE = 1e-7  # as for a window


@by_type({Fleet: lambda model: len(model.stops.due) > 0})
def has_promises(model: Model) -> bool:
    return False


@inlined
def promise_slacks(
    model: Fleet, gene: int, arrival: float, begin: float, closes: float
) -> tuple[float, float]:
    """How much later the vehicle could arrive and keep the margin, and begin and keep the promised time.

    :param closes: The window in which it is served.
    """
    is_stop = 0 < gene < model.genes.stops
    margin = closes - model.stops.margin - arrival if is_stop and model.stops.margin else np.inf
    return margin, model.stops.due[at(gene)] - begin


@inlined
def missed_by(slacks: tuple[float, float]) -> float:
    return (-slacks[0] if slacks[0] < -_GRACE else 0.0) + (-slacks[1] if slacks[1] < -_GRACE else 0.0)
