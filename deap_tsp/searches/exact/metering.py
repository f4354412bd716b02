"""Branch and bound in Python, as far as that is quicker than compiling it. Its work cannot be foreseen."""

from collections.abc import Callable
from typing import Any

from deap_tsp.arrays import Flags, Ints
from deap_tsp.compiler.tiers import in_python
from deap_tsp.problems.models import Timetable
from deap_tsp.problems.rules.step import step_work

_STEPS_PER_NODE = 4


class _Meter:
    """Stands for the stop flag, which the search polls at each node. It also stops when work runs out."""

    def __init__(self, affords_a_node: Callable[[], bool], stopping: Flags) -> None:
        self._affords_a_node, self._stopping, self.has_run_out = affords_a_node, stopping, False

    def __getitem__(self, index: int) -> bool:
        self.has_run_out = self.has_run_out or not self._affords_a_node()
        return self.has_run_out or self._stopping[index]


def in_python_first(
    branch: Any, model: Timetable, new_tree: Callable[[], tuple[Any, ...]], tour: Ints, stopping: Flags
) -> bool:
    """Call ``branch(model, *new_tree(), tour, stopping)``. If Python gives up, it starts again compiled."""
    kernel, kind, node = branch.kernel, type(model), _STEPS_PER_NODE * step_work(model)
    sets_of_stops = 2 ** ((model.duties.stops if model.duties else len(tour)) - 1)
    if kernel.affords(kind, sets_of_stops * step_work(model)):
        trial, meter = tour.copy(), _Meter(lambda: kernel.affords(kind, node), stopping)
        with in_python():
            is_proven = kernel.interpret(model, *new_tree(), trial, meter)
        if not meter.has_run_out:
            tour[:] = trial
            return is_proven
    return branch(model, *new_tree(), tour, stopping)
