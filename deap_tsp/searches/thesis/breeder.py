"""Choosing how generations run: compiled, if the toolbox holds only operators that the kernels know."""

import copy
from collections.abc import Callable
from functools import partial
from typing import Any, NamedTuple

from deap import base, tools

from deap_tsp import thesis_defaults as thesis
from deap_tsp.arguments import check_counts, check_shares
from deap_tsp.errors import InputError
from deap_tsp.evolution.encoding import Encoding, has_aims, sense
from deap_tsp.operators.crossover import constructive, positional
from deap_tsp.operators.individuals import Individual, cloneTour
from deap_tsp.operators.local_search.non_uniform import lsNonUniform
from deap_tsp.operators.mutation import mutSwap
from deap_tsp.operators.toolbox import is_on_by_default
from deap_tsp.problems.base import translate
from deap_tsp.problems.genes.translation import Genes
from deap_tsp.problems.timed import has_missing_roads
from deap_tsp.searches.thesis.compiled import BY_COST, CompiledEvolution, Operators, Rates
from deap_tsp.searches.thesis.plain import PlainEvolution
from deap_tsp.searches.thesis.registered import EVALUATORS, encoding_for, map_only_spreads_work, registered

Evolution = CompiledEvolution | PlainEvolution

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
    encoding: Encoding
    compiled: bool  # or else the toolbox itself is called


def choose_breeder(
    toolbox: base.Toolbox,
    prototype: Individual,
    cxpb: float = thesis.CXPB,
    mutpb: float = thesis.MUTPB,
    elite: float = thesis.ELITE,
    lspb: float | None = None,
    compiled: bool | None = None,
    genes: Genes | None = None,
) -> Breeder:
    """The arguments are those of `eaSGA`. Islands that exchange tours must be given the same `genes`."""
    rates = _checked_rates(toolbox, cxpb, mutpb, lspb, elite)
    encoding = encoding_for(prototype, toolbox, genes)
    problem: Any = registered(toolbox, "evaluate")[1].get("problem")
    mate = registered(toolbox, "mate")[0]
    kind, variant = next((codes for known, codes in _CROSSOVERS.items() if known is mate), (0, None))
    tournament: Any = registered(toolbox, "select")[1].get("tournsize")
    ours: dict[str, tuple[Any, dict[str, Any]]] = {
        "evaluate": (EVALUATORS, {"problem": problem}),
        "mate": (list(_CROSSOVERS), {"problem": problem} if kind == BY_COST else {}),
        "mutate": ([mutSwap], {}),
        "select": ([tools.selTournament], {"tournsize": tournament}),
        "clone": ([copy.deepcopy, cloneTour], {}),
    }
    if rates.local_search:
        ours["improve"] = ([lsNonUniform], {"problem": problem})
    foreign = [name for name, expected in ours.items() if not _matches(registered(toolbox, name), *expected)]
    foreign += ["maximised fitness"] if sense(prototype) < 0 else []
    # Kernels compare single numbers, which beside a missing road's penalty lose the lesser aims.
    foreign += ["aims, with roads missing"] if has_aims(prototype) and has_missing_roads(problem) else []
    foreign += [] if compiled or map_only_spreads_work(toolbox) else ["map"]
    if not foreign and not translate(prototype, problem)[2].is_like(encoding.genes):
        foreign += ["genes, which are not those of the first island"]
    if compiled and (unknown := ", ".join(foreign)):
        raise InputError(f"compiled=True, but the compiled way does not know this toolbox's {unknown}")
    if foreign or variant is None or not (compiled is None or compiled):
        return Breeder(partial(PlainEvolution, (toolbox, encoding, rates)), rates, encoding, False)
    check_counts(1, tournsize=tournament)
    operators = Operators(kind, variant, int(tournament))
    return Breeder(partial(CompiledEvolution, (problem, encoding, operators, rates)), rates, encoding, True)


def _checked_rates(
    toolbox: base.Toolbox, cxpb: float, mutpb: float, lspb: float | None, elite: float
) -> Rates:
    if lspb is None:
        is_on = hasattr(toolbox, "improve") and is_on_by_default(toolbox.improve)
        lspb = thesis.LSPB if is_on else 0.0
    check_shares(cxpb=cxpb, mutpb=mutpb, lspb=lspb, elite=elite)
    for key in ("mate", "mutate", "select", "evaluate", *(["improve"] if lspb else [])):
        if not hasattr(toolbox, key):
            raise InputError(f"the toolbox has no {key!r}: register one, or start from make_toolbox(problem)")
    return Rates(float(cxpb), float(mutpb), float(lspb), float(elite))


def _matches(entry: tuple[Any, dict[str, Any]], functions: list[Any], expected: dict[str, Any]) -> bool:
    function, keywords = entry
    same_names = keywords.keys() == expected.keys()
    return function in functions and same_names and all(keywords[key] is expected[key] for key in expected)
