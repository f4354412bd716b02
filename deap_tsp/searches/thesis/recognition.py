"""Telling whether a toolbox holds nothing but operators that the compiled generation knows."""

import copy
from collections.abc import Callable
from functools import partial
from typing import Any

from deap import base, tools

from deap_tsp.arguments import check_counts, check_shares
from deap_tsp.compiler.rng import new_rng, random_tours
from deap_tsp.errors import InputError
from deap_tsp.evolution.population import sense
from deap_tsp.operators.crossover.constructive import (
    BCSCX,
    ESCX,
    RSBCSCX,
    RSSCX,
    SCX,
    cxBCSCX,
    cxESCX,
    cxRSBCSCX,
    cxRSSCX,
    cxSCX,
)
from deap_tsp.operators.crossover.positional import CX, OX, PMX, cxCX, cxOX, cxPMX
from deap_tsp.operators.evaluation import evalTDTSP, evalTSP
from deap_tsp.operators.individuals import Individual, cloneTour, individuals_like
from deap_tsp.operators.local_search.non_uniform import lsNonUniform
from deap_tsp.operators.mutation import mutSwap
from deap_tsp.problems.base import Problem, model_of
from deap_tsp.searches.thesis.compiled import BY_COST, Operators, Rates

THESIS_LSPB = 0.5
_PROBES = 8

CROSSOVERS: dict[Callable[..., Any], tuple[int, Any]] = {
    cxOX: (OX, SCX),
    cxCX: (CX, SCX),
    cxPMX: (PMX, SCX),
    cxSCX: (BY_COST, SCX),
    cxESCX: (BY_COST, ESCX),
    cxBCSCX: (BY_COST, BCSCX),
    cxRSSCX: (BY_COST, RSSCX),
    cxRSBCSCX: (BY_COST, RSBCSCX),
}


def checked_rates(
    toolbox: base.Toolbox, cxpb: float, mutpb: float, lspb: float | None, elite: float
) -> Rates:
    if lspb is None:
        is_on = hasattr(toolbox, "improve") and getattr(toolbox.improve, "on_by_default", True)
        lspb = THESIS_LSPB if is_on else 0.0
    check_shares(cxpb=cxpb, mutpb=mutpb, lspb=lspb, elite=elite)
    for name in ("mate", "mutate", "select", "evaluate", *(["improve"] if lspb else [])):
        if not hasattr(toolbox, name):
            raise InputError(
                f"the toolbox has no {name!r}: register one, or start from make_toolbox(problem)"
            )
    return Rates(float(cxpb), float(mutpb), float(lspb), float(elite))


def _registered(toolbox: base.Toolbox, name: str) -> tuple[Any, dict[str, Any]]:
    """The function behind a name, and its keywords. A decorated function counts as the user's own."""
    entry = getattr(toolbox, name)
    return (entry.func, entry.keywords) if type(entry) is partial and not entry.args else (entry, {})


def recognise(
    toolbox: base.Toolbox, rates: Rates, prototype: Individual, compiled: bool | None
) -> tuple[Problem, Operators] | None:
    """What the compiled generation needs, or None where the toolbox itself must be called."""
    if compiled is not None and not compiled:
        return None
    problem = _registered(toolbox, "evaluate")[1].get("problem")
    mate = _registered(toolbox, "mate")[0]
    positional, variant = next((codes for known, codes in CROSSOVERS.items() if known is mate), (OX, SCX))
    tournament = _registered(toolbox, "select")[1].get("tournsize")
    ours: dict[str, tuple[Any, dict[str, Any]]] = {
        "evaluate": ([evalTSP, evalTDTSP], {"problem": problem}),
        "mate": (list(CROSSOVERS), {"problem": problem} if positional == BY_COST else {}),
        "mutate": ([mutSwap], {}),
        "select": ([tools.selTournament], {"tournsize": tournament}),
        "clone": ([copy.deepcopy, cloneTour], {}),
    }
    if rates.local_search:
        ours["improve"] = ([lsNonUniform], {"problem": problem})
    foreign = [name for name, expected in ours.items() if not _matches(_registered(toolbox, name), *expected)]
    if sense(prototype) < 0:
        foreign.append("maximised fitness")
    if foreign and compiled:
        raise InputError(
            f"compiled=True, but the compiled way does not know this toolbox's {', '.join(foreign)}"
        )
    if foreign:
        return None
    checked: Any = problem
    model_of(checked)
    check_counts(1, tournsize=tournament)
    return checked, Operators(positional, variant, int(tournament or 0))


def _matches(registered: tuple[Any, dict[str, Any]], functions: list[Any], expected: dict[str, Any]) -> bool:
    function, keywords = registered
    same_names = keywords.keys() == expected.keys()
    return function in functions and same_names and all(keywords[key] is expected[key] for key in expected)


def operator_names(toolbox: base.Toolbox) -> list[str]:
    functions = (_registered(toolbox, name)[0] for name in ("mate", "mutate", "select"))
    return [getattr(function, "__name__", type(function).__name__) for function in functions]


def pricing_fingerprint(toolbox: base.Toolbox, prototype: Individual) -> str:
    """That of the toolbox's problem. A user's own evaluator is known by what it says of a few fixed tours."""
    problem = _registered(toolbox, "evaluate")[1].get("problem")
    if isinstance(problem, Problem):
        return problem._fingerprint
    probes = individuals_like(prototype, random_tours(new_rng(0), _PROBES, len(prototype)))
    return " ".join(f"{toolbox.evaluate(probe)[0]:.12g}" for probe in probes)
