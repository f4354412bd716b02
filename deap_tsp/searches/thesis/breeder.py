"""Choosing how generations run: compiled, if the toolbox holds only operators that the kernels know."""

import copy
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from deap import base, tools

from deap_tsp import thesis_defaults as thesis
from deap_tsp.arguments import check_counts, check_shares
from deap_tsp.compiler.rng import new_rng, random_tours
from deap_tsp.errors import InputError
from deap_tsp.evolution.population import sense
from deap_tsp.operators.crossover import constructive, positional
from deap_tsp.operators.evaluation import evalTDTSP, evalTSP
from deap_tsp.operators.individuals import Individual, cloneTour, individuals_like
from deap_tsp.operators.local_search.non_uniform import lsNonUniform
from deap_tsp.operators.mutation import mutSwap
from deap_tsp.problems.base import Problem, model_of
from deap_tsp.problems.tours import as_tour
from deap_tsp.searches.thesis.compiled import BY_COST, CompiledEvolution, Operators, Rates
from deap_tsp.searches.thesis.plain import PlainEvolution

Evolution = CompiledEvolution | PlainEvolution

_PROBES = 8
_CROSSOVERS = {
    positional.cxOX: (positional.OX, constructive.SCX),
    positional.cxCX: (positional.CX, constructive.SCX),
    positional.cxPMX: (positional.PMX, constructive.SCX),
    constructive.cxSCX: (BY_COST, constructive.SCX),
    constructive.cxESCX: (BY_COST, constructive.ESCX),
    constructive.cxBCSCX: (BY_COST, constructive.BCSCX),
    constructive.cxRSSCX: (BY_COST, constructive.RSSCX),
    constructive.cxRSBCSCX: (BY_COST, constructive.RSBCSCX),
}


class Breeder(NamedTuple):
    start: Callable[..., Evolution]  # takes the members, a generator and the stop flag's array
    rates: Rates
    problem: Problem | None  # None where the toolbox itself is called

    @property
    def compiled(self) -> bool:
        return self.problem is not None


def choose_breeder(
    toolbox: base.Toolbox,
    prototype: Individual,
    cxpb: float = thesis.CXPB,
    mutpb: float = thesis.MUTPB,
    elite: float = thesis.ELITE,
    lspb: float | None = None,
    compiled: bool | None = None,
) -> Breeder:
    """The arguments are those of `eaSGA`."""
    rates = _checked_rates(toolbox, cxpb, mutpb, lspb, elite)
    problem: Any = _registered(toolbox, "evaluate")[1].get("problem")
    mate = _registered(toolbox, "mate")[0]
    kind, variant = next((codes for known, codes in _CROSSOVERS.items() if known is mate), (0, None))
    tournament: Any = _registered(toolbox, "select")[1].get("tournsize")
    ours: dict[str, tuple[Any, dict[str, Any]]] = {
        "evaluate": ([evalTSP, evalTDTSP], {"problem": problem}),
        "mate": (list(_CROSSOVERS), {"problem": problem} if kind == BY_COST else {}),
        "mutate": ([mutSwap], {}),
        "select": ([tools.selTournament], {"tournsize": tournament}),
        "clone": ([copy.deepcopy, cloneTour], {}),
    }
    if rates.local_search:
        ours["improve"] = ([lsNonUniform], {"problem": problem})
    foreign = [name for name, expected in ours.items() if not _matches(_registered(toolbox, name), *expected)]
    foreign += ["maximised fitness"] if sense(prototype) < 0 else []
    if compiled and (unknown := ", ".join(foreign)):
        raise InputError(f"compiled=True, but the compiled way does not know this toolbox's {unknown}")
    if foreign or variant is None or not (compiled is None or compiled):
        return Breeder(partial(PlainEvolution, (toolbox, prototype, rates)), rates, None)
    model_of(problem)
    check_counts(1, tournsize=tournament)
    as_tour(prototype, problem.size)
    operators = Operators(kind, variant, int(tournament))
    return Breeder(partial(CompiledEvolution, (problem, operators, rates)), rates, problem)


def _checked_rates(
    toolbox: base.Toolbox, cxpb: float, mutpb: float, lspb: float | None, elite: float
) -> Rates:
    if lspb is None:
        is_on = hasattr(toolbox, "improve") and getattr(toolbox.improve, "on_by_default", True)
        lspb = thesis.LSPB if is_on else 0.0
    check_shares(cxpb=cxpb, mutpb=mutpb, lspb=lspb, elite=elite)
    for key in ("mate", "mutate", "select", "evaluate", *(["improve"] if lspb else [])):
        if not hasattr(toolbox, key):
            raise InputError(f"the toolbox has no {key!r}: register one, or start from make_toolbox(problem)")
    return Rates(float(cxpb), float(mutpb), float(lspb), float(elite))


def _registered(toolbox: base.Toolbox, name: str) -> tuple[Any, dict[str, Any]]:
    """The function behind a name, and its keywords. A decorated function counts as the user's own."""
    entry = getattr(toolbox, name, None)
    return (entry.func, entry.keywords) if type(entry) is partial and not entry.args else (entry, {})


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
