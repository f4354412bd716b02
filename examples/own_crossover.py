"""Compare a crossover of your own with two of the package's, and save a picture."""

import random

from matplotlib.figure import Figure

import deap_tsp
from deap_tsp import SGA, TSP


def cxHead(ind1: list[int], ind2: list[int]) -> tuple[list[int], list[int]]:
    """Keep each parent's first stops, and visit the rest in the other's order."""
    cut = random.randrange(1, len(ind1))
    head1, head2 = ind1[:cut], ind2[:cut]
    rest1 = [stop for stop in ind2 if stop not in head1]
    rest2 = [stop for stop in ind1 if stop not in head2]
    ind1[cut:], ind2[cut:] = rest1, rest2
    return ind1, ind2


def scatter(seed: int) -> TSP:
    rng = random.Random(seed)
    points = [(rng.uniform(0, 1000), rng.uniform(0, 1000)) for _ in range(15)]
    return TSP.from_coordinates(points, name=f"scatter {seed}")


def main() -> None:
    problems = [scatter(seed) for seed in range(8)]
    methods = {"Head": SGA(cxHead), "OX": SGA("ox"), "RSSCX": SGA("rsscx")}
    trials = deap_tsp.run_study(methods, problems, seeds=3, evaluations=3000)

    for rival in ("OX", "RSSCX"):
        found = deap_tsp.paired_test(trials, "Head", rival)
        interval = f"{found.low:+.1f} to {found.high:+.1f}"
        print(f"Head against {rival}: {found.mean:+.1f} % ({interval}), p = {found.pvalue:.3f}")

    optima = {problem.name: deap_tsp.solve(problem, algorithm="exact").cost for problem in problems}
    figure = Figure(figsize=(7, 2.5), layout="constrained")
    deap_tsp.plot_boxes(trials, optima, ax=figure.subplots())
    figure.savefig("own_crossover.png")


if __name__ == "__main__":
    main()
