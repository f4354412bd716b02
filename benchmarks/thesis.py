"""The speed of the thesis's algorithms, against plain DEAP."""

import random
import tempfile
import time
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from operator import truediv
from statistics import mean, median

from deap import algorithms, base, creator, tools

import deap_tsp
from benchmarks.instances import DATA, gap, traffic
from benchmarks.page import heading, paragraph, table
from tests.launch import output_of, scoop

REPEATS = 9

creator.create("BaselineFitness", base.Fitness, weights=(-1.0,))
creator.create("BaselineTour", list, fitness=creator.BaselineFitness)


def python_evaluator(problem: deap_tsp.TDTSP) -> Callable[[list[int]], tuple[float]]:
    times, service = problem.times.astype(int).tolist(), problem.service.astype(int).tolist()
    step, last = int(problem.step), problem.times.shape[2] - 1

    def evaluate(individual: list[int]) -> tuple[float]:
        depot = individual.index(0)
        here = now = 0
        for stop in individual[depot + 1 :] + individual[: depot + 1]:
            now += service[here]
            row, current = times[here][stop], min(now // step, last)
            now += row[current]
            while current < last and (current + 1) * step < now:
                current += 1
                now = min(now, current * step + row[current])
            here = stop
        return (now,)

    return evaluate


def against_deap() -> list[list[str]]:
    ((problem, _),) = traffic("lyon-roads/inst_51_1")
    baseline, ours = base.Toolbox(), deap_tsp.make_toolbox(problem, "ox")
    baseline.register("mate", tools.cxOrdered)
    baseline.register("mutate", tools.mutShuffleIndexes, indpb=0.05)
    baseline.register("select", tools.selTournament, tournsize=2)
    baseline.register("evaluate", python_evaluator(problem))
    dropped_in = deap_tsp.make_toolbox(problem, "ox")
    dropped_in.register("clone", baseline.clone)
    # What is left when the operators take no time: DEAP's own loop, and `deepcopy`.
    idle = deap_tsp.make_toolbox(problem, "ox")
    idle.register("clone", baseline.clone)
    idle.register("mate", lambda first, second: (first, second))
    idle.register("mutate", lambda individual: (individual,))
    idle.register("evaluate", lambda _: (1.0,))
    runs = {
        "Baseline": (algorithms.eaSimple, baseline),
        "``eaSimple`` with ``cxOX``, ``mutSwap`` and ``evalTDTSP``": (algorithms.eaSimple, dropped_in),
        "The same, with ``cloneTour`` too": (algorithms.eaSimple, ours),
        "For comparison: ``deepcopy``, and operators that do nothing": (algorithms.eaSimple, idle),
        "``eaSGA`` with OX": (deap_tsp.eaSGA, ours),
    }
    seconds: dict[str, list[float]] = {name: [] for name in runs}
    for seed in range(REPEATS):
        for name, (algorithm, toolbox) in runs.items():
            random.seed(seed)
            population = [creator.BaselineTour(tour) for tour in ours.population(n=510)]
            began = time.perf_counter()
            algorithm(population, toolbox, 0.9, 0.1, 100, verbose=False)
            seconds[name].append(time.perf_counter() - began)
    return [
        [name, f"{median(each):.3f}", f"{median(map(truediv, seconds['Baseline'], each)):.2f}"]
        for name, each in seconds.items()
    ]


def mga_gap(prefix: str) -> float:
    gaps = []
    for problem, optimum in traffic(prefix):
        toolboxes = [deap_tsp.make_toolbox(problem, name) for name in ("ox", "scx", "pmx")]
        for seed in range(20):
            random.seed(seed)
            islands = [toolbox.population(n=10 * problem.size) for toolbox in toolboxes]
            gaps.append(gap(deap_tsp.eaMGA(islands, toolboxes, verbose=False)[1][-1]["best"], optimum))
    return mean(gaps)


def round_seconds(workers: int) -> float:
    return float(output_of(scoop("benchmarks/scripts/four_islands.py", workers=workers)))


def scoop_rounds() -> list[list[str]]:
    with ThreadPoolExecutor(2) as pool:
        turns = [
            (round_seconds(1), round_seconds(2), mean(pool.map(round_seconds, (1, 1))) / 2)
            for _ in range(REPEATS)
        ]
    one, *others = zip(*turns, strict=True)
    names = "The same, two workers", "The most that two cores give: two separate runs at once"
    return [["A round of four equal islands, one SCOOP worker", f"{1000 * median(one):.0f} ms"]] + [
        [name, f"{1000 * median(each):.0f} ms, {median(map(truediv, one, each)):.2f} times as fast"]
        for name, each in zip(names, others, strict=True)
    ]


def example_seconds() -> tuple[float, float]:
    files = [DATA / "lyon/inst_20_14_10.txt", "--travel", DATA / "lyon/matrix_20_14_10.txt"]
    seconds = []
    with tempfile.TemporaryDirectory() as empty:
        for _ in range(1 + REPEATS):
            began = time.perf_counter()
            output_of(scoop("examples/mga_lyon.py", *files, "--seed", 1), NUMBA_CACHE_DIR=empty)
            seconds.append(time.perf_counter() - began)
    return seconds[0], median(seconds[1:])


def measure() -> str:
    speeds, rounds, (first, later) = against_deap(), scoop_rounds(), example_seconds()
    return (
        heading("The thesis's algorithms")
        + paragraph(
            f"""The first table shows how much faster a DEAP script gets as it uses more of this package. The
            baseline is DEAP's ``eaSimple`` with ``cxOrdered``, ``mutShuffleIndexes`` and an evaluator in
            Python, on list individuals. Every line uses the OX crossover, so the ratios hold for that one
            only. The problem is ``lyon-roads/inst_51_1``, with 510 tours and 100 :term:`generations
            <generation>`. Times, and ratios to the baseline of the same turn, are medians of
            {REPEATS} runs."""
        )
        + table(["Run", "Seconds", "Times as fast"], speeds)
        + paragraph(
            """The second is for the thesis's island algorithm: its mean gap on real traffic, what a second
            worker gains, and how long the example script takes as a whole."""
        )
        + table(
            ["Measure", "Result"],
            [
                [
                    "``eaMGA`` at its defaults, 20 seeds: gap on Lyon, 10 stops",
                    f"{mga_gap('lyon/inst_10'):.3f} %",
                ],
                ["The same, 20 stops", f"{mga_gap('lyon/inst_20'):.2f} %"],
                *rounds,
                ["``mga_lyon.py`` under SCOOP, first run, compiling", f"{first:.1f} s"],
                ["The same, later runs", f"{later:.1f} s"],
            ],
        )
    )
