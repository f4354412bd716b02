"""A ready toolbox."""

import random
from collections.abc import Callable, Sequence
from typing import Any

from deap import base, tools

from deap_tsp import thesis_defaults as thesis
from deap_tsp.errors import InputError
from deap_tsp.operators.crossover.constructive import cxBCSCX, cxESCX, cxRSBCSCX, cxRSSCX, cxSCX
from deap_tsp.operators.crossover.positional import cxCX, cxOX, cxPMX
from deap_tsp.operators.evaluation import evalTDTSP, evalTSP
from deap_tsp.operators.individuals import Tour, cloneTour
from deap_tsp.operators.local_search.non_uniform import lsNonUniform
from deap_tsp.operators.mutation import mutSwap
from deap_tsp.problems.base import Problem, genes_of, model_of
from deap_tsp.problems.clock import is_timed

POSITIONAL = {"ox": cxOX, "cx": cxCX, "pmx": cxPMX}
CONSTRUCTIVE = {"scx": cxSCX, "escx": cxESCX, "bcscx": cxBCSCX, "rsscx": cxRSSCX, "rsbcscx": cxRSBCSCX}


class Toolbox(base.Toolbox):
    def decorate(self, alias: str, *decorators: Any) -> None:
        """DEAP registers the operator anew, which would lose the mark on an `improve` that is off."""
        is_on = is_on_by_default(getattr(self, alias))
        super().decorate(alias, *decorators)
        if not is_on:
            getattr(self, alias).on_by_default = False


def is_on_by_default(operator: Any) -> bool:
    return getattr(operator, "on_by_default", True)


def random_individual(size: int, genes: Sequence[Any] | None = None) -> Tour:
    return Tour(random.sample(range(size) if genes is None else genes, size))


def make_toolbox(
    problem: Problem,
    crossover: str | Callable[..., Any] = thesis.SGA_CROSSOVER,
    *,
    local_search: bool = False,
    tournsize: int = thesis.TOURNSIZE,
) -> base.Toolbox:
    """Register the thesis's operators for a problem.

    :param crossover: ``"ox"``, ``"cx"``, ``"pmx"``, ``"scx"``, ``"escx"``, ``"bcscx"``, ``"rsscx"``,
        ``"rsbcscx"``, or any function of two individuals.
    :param local_search: Whether `eaSGA` and `eaMGA` apply ``improve`` when they are given no ``lspb``.
    :param tournsize: The number of tours in a tournament.
    :returns: A toolbox with ``individual()``, ``population(n)``, ``mate``, ``mutate``, ``improve``,
        ``select`` and ``evaluate``.
    :raises InputError: If the problem is no `TSP` or `TDTSP`, or the crossover is unknown.

    >>> from deap_tsp import TSP, make_toolbox
    >>> make_toolbox(TSP.from_coordinates([(0, 0), (4, 3), (0, 3), (4, 0)]), "ox").evaluate([0, 2, 1, 3])
    (14.0,)
    """
    model = model_of(problem)
    named = POSITIONAL | CONSTRUCTIVE
    mate = crossover if callable(crossover) else named.get(str(crossover).lower())
    if mate is None:
        raise InputError(f"unknown crossover {crossover!r}: choose from {', '.join(named)}")
    toolbox, genes = Toolbox(), genes_of(problem).listed
    toolbox.register("individual", random_individual, len(genes), genes)
    toolbox.register("population", tools.initRepeat, list, toolbox.individual)
    toolbox.register("mate", mate, **({"problem": problem} if mate in CONSTRUCTIVE.values() else {}))
    toolbox.register("clone", cloneTour)
    toolbox.register("mutate", mutSwap)
    toolbox.register("improve", lsNonUniform, problem=problem)
    # The mark sits on this registration, so an `improve` that the user registers later is on.
    toolbox.improve.on_by_default = local_search
    toolbox.register("select", tools.selTournament, tournsize=tournsize)
    toolbox.register("evaluate", evalTDTSP if is_timed(model) else evalTSP, problem=problem)
    return toolbox
