"""The thesis's genetic algorithm with a single population."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from deap import base, tools

from deap_tsp.arguments import check_counts
from deap_tsp.compiler.rng import new_rng
from deap_tsp.evolution.population import check_individuals, to_individuals, to_population
from deap_tsp.evolution.reporting import Report
from deap_tsp.operators.individuals import Individual
from deap_tsp.problems.base import model_of
from deap_tsp.runtime.signals import stopping_softly
from deap_tsp.runtime.stop_flag import StopFlag
from deap_tsp.runtime.threads import run_here
from deap_tsp.searches.thesis.compiled import CompiledEvolution, Population
from deap_tsp.searches.thesis.plain import PlainEvolution
from deap_tsp.searches.thesis.recognition import checked_rates, recognise

# Tours times stops squared. A longer generation leaves the main thread free, where Python hears Ctrl-C.
_LONG_GENERATION = 5e7


def eaSGA(
    population: list[Individual],
    toolbox: base.Toolbox,
    cxpb: float = 0.9,
    mutpb: float = 0.1,
    ngen: int = 100,
    stats: Any = None,
    halloffame: Any = None,
    verbose: bool = __debug__,
    *,
    elite: float = 0.1,
    lspb: float | None = None,
    compiled: bool | None = None,
) -> tuple[list[Individual], tools.Logbook]:
    """Evolve a population in place, with elitism, and return it with a logbook.

    The first eight arguments are those of DEAP's ``eaSimple``. Each line of the logbook has ``gen``,
    ``nevals`` and the generation's ``best`` cost; ``logbook.compiled`` tells which way ran.

    :param elite: The share of the population that passes on unchanged.
    :param lspb: The probability that ``toolbox.improve`` is applied to a child. By default 0.5 if you
        registered one or asked `make_toolbox` for the local search, and otherwise 0.
    :param compiled: By default, generations run compiled when the toolbox holds only the thesis's
        operators. False always calls the toolbox; True raises an error instead of doing so.
    """
    check_individuals(population, "the population")
    check_counts(0, ngen=ngen)
    prototype, stop_flag = population[0], StopFlag()
    rates = checked_rates(toolbox, cxpb, mutpb, lspb, elite)
    evolution: CompiledEvolution | PlainEvolution
    if known := recognise(toolbox, rates, prototype, compiled):
        problem, operators = known
        arrays = to_population(population, problem.size)
        evolution = CompiledEvolution(
            model_of(problem), operators, rates, arrays, new_rng(), stop_flag.raised
        )
    else:
        evolution = PlainEvolution(toolbox, rates, list(population))

    report = Report(prototype, stats, halloffame, verbose)
    report.logbook.compiled = bool(known)
    on_a_thread = bool(known) and len(population) * len(prototype) ** 2 > _LONG_GENERATION
    with stopping_softly():
        try:
            for generation in range(ngen + 1):
                step = evolution.advance if generation else evolution.evaluate
                evaluations = run_here([_Step(step)], 1, stop_flag)[0] if on_a_thread else step()
                report.record(generation, evaluations, evolution.best()[1], _members(evolution))
        finally:
            members = _members(evolution)
            population[:] = members if isinstance(members, list) else to_individuals(members, prototype)
    return population, report.logbook


def _members(evolution: CompiledEvolution | PlainEvolution) -> Population | list[Individual]:
    return evolution.individuals if isinstance(evolution, PlainEvolution) else evolution.population()


@dataclass(frozen=True)
class _Step:
    step: Callable[[], int]
    compiled = True

    def __call__(self, stop_flag: StopFlag) -> int:
        return self.step()
