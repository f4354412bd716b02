"""What a script has registered in its toolbox."""

import sys
from collections.abc import Sequence

from deap import base, tools

from deap_tsp.errors import InputError
from deap_tsp.evolution.encoding import Encoding, count_aims, has_aims
from deap_tsp.operators.evaluation import EVALUATORS, evalAims
from deap_tsp.operators.individuals import Individual
from deap_tsp.operators.maximised import is_maximised, warn_of_the_longest
from deap_tsp.operators.own.operators import OwnEvaluator
from deap_tsp.operators.registration import held_by, registered
from deap_tsp.problems.base import Problem, translate
from deap_tsp.problems.genes.translation import Genes, genes_in

_MAKERS_OF_POOLS = ("multiprocessing.", "concurrent.futures.")


def operator_names(toolbox: base.Toolbox) -> list[str]:
    functions = (registered(toolbox, name)[0] for name in ("mate", "mutate", "select"))
    return [getattr(function, "__name__", type(function).__name__) for function in functions]


def priced_problem(*toolboxes: base.Toolbox) -> Problem | None:
    """The problem of the first toolbox whose evaluator is ours."""
    evaluators = (registered(toolbox, "evaluate") for toolbox in toolboxes)
    ours = (keywords for function, keywords in evaluators if function in EVALUATORS)
    return next((keywords["problem"] for keywords in ours if "problem" in keywords), None)


def genes_for(prototype: Individual, toolboxes: Sequence[base.Toolbox]) -> Genes:
    evaluators = [registered(toolbox, "evaluate") for toolbox in toolboxes]
    told = (
        keywords.get("problem") for function, keywords in evaluators if isinstance(function, OwnEvaluator)
    )
    problem = priced_problem(*toolboxes) or next(filter(None, told), None)
    return genes_in(prototype) if problem is None else translate(prototype, problem)[2]


def encoding_for(prototype: Individual, toolbox: base.Toolbox, genes: Genes | None) -> Encoding:
    problem = priced_problem(toolbox)
    if has_aims(prototype) != (registered(toolbox, "evaluate")[0] is evalAims and problem is not None):
        raise InputError(
            f"evalAims and a fitness with weights=(-1.0,) * {count_aims(problem)} need each other: "
            'create that fitness, and register("evaluate", evalAims, problem=problem)'
        )
    return Encoding.of(prototype, genes or genes_for(prototype, [toolbox]), problem)


def warn_if_maximised(prototype: Individual, toolboxes: Sequence[base.Toolbox]) -> None:
    if is_maximised(prototype) and (problem := priced_problem(*toolboxes)):
        warn_of_the_longest(prototype, problem, stacklevel=3)


def has_own_map(toolbox: base.Toolbox) -> bool:
    return registered(toolbox, "map")[0] not in (map, None)


def maps_over_scoop(toolbox: base.Toolbox) -> bool:
    return registered(toolbox, "map")[0] is getattr(sys.modules.get("scoop.futures"), "map", NotImplemented)


def map_only_spreads_work(toolbox: base.Toolbox) -> bool:
    """Whether it is Python's or SCOOP's, and so does nothing that a script could miss."""
    module = str(getattr(registered(toolbox, "map")[0], "__module__", ""))
    return not has_own_map(toolbox) or maps_over_scoop(toolbox) or module.startswith(_MAKERS_OF_POOLS)


def history_of(toolbox: base.Toolbox) -> tools.History | None:
    """The `History` that an operator writes to. Its decorator keeps it only in a closure."""
    held = held_by(*(getattr(toolbox, name, None) for name in ("mate", "mutate", "improve")))
    return next((each for each in held if isinstance(each, tools.History)), None)
