"""Windows and the blend rule."""

from statistics import mean, median

import deap_tsp
from benchmarks.instances import DATA
from benchmarks.page import heading, paragraph, table
from tests.naive_day import tight_day

WIDTHS = (120, 1800, 7200)


def published_windows() -> list[str]:
    problem = deap_tsp.read_lyon(DATA / "lyon/inst_20_14_10_TW.txt", DATA / "lyon/matrix_20_14_10.txt")
    optimum = deap_tsp.solve(problem, algorithm="exact").cost
    runs = [deap_tsp.solve(problem, time_limit=1, target=optimum, seed=seed) for seed in range(10)]
    return row(f"``inst_20_14_10_TW``: the optimum, {optimum:g}", runs, [run.cost == optimum for run in runs])


def hidden_tours(width: int) -> list[str]:
    days = [tight_day(50, seed, width) for seed in range(20)]
    runs = [deap_tsp.solve(day, time_limit=1, seed=0, callback=lambda run: run.feasible) for day in days]
    return row(
        f"50 stops, windows of {width // 60} min: a feasible tour", runs, [run.feasible for run in runs]
    )


def row(goal: str, runs: list[deap_tsp.Result], met: list[bool]) -> list[str]:
    seconds = [run.seconds for run in runs]
    return [goal, f"{sum(met)} of {len(met)}", f"{mean(seconds):.3f}", f"{max(seconds):.3f}"]


def children_a_second(rule: str) -> float:
    runs = [
        deap_tsp.solve(deap_tsp.generate_city(50, rule=rule), time_limit=1, seed=seed) for seed in range(3)
    ]
    return median(run.evaluations / run.seconds for run in runs)


def measure() -> str:
    rows = [published_windows(), *map(hidden_tours, WIDTHS)]
    speeds = {rule: children_a_second(rule) for rule in ("wait", "blend")}
    return (
        heading("Tight windows")
        + paragraph(
            """This table shows how soon ``solve`` copes with :term:`windows <window>`, on one core with a
            limit of 1 s. The first line is a published instance, with 10 seeds and its optimum as the
            ``target``. Each other line is 20 generated cities. Their windows are built round a hidden random
            tour, so a :term:`feasible` tour exists."""
        )
        + table(["Goal", "Met", "Mean, s", "Worst, s"], rows)
        + paragraph(
            f"""On a generated city of 50 stops the search makes {speeds["wait"]:,.0f} children a second under
            ``wait`` and {speeds["blend"]:,.0f} under ``blend``."""
        )
    )
