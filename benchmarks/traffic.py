"""`solve` on real traffic, against static solvers that get the mean travel times."""

import time
from collections.abc import Callable
from functools import partial
from statistics import mean

import numpy as np

import deap_tsp
from benchmarks import peers
from benchmarks.instances import DATA, gap, traffic
from benchmarks.page import FIGURES, heading, paragraph, table

SEEDS = range(10)
GROUPS = {
    "Lyon, 10 stops": (["lyon/inst_10"], 0.05),
    "Lyon, 20 stops": (["lyon/inst_20"], 0.05),
    "lyon-roads, 31": (["lyon-roads/inst_31"], 0.2),
    "lyon-roads, 51": (["lyon-roads/inst_51"], 0.2),
    "beijing, 50": (["beijing/inst_50"], 0.2),
    "lyon-roads, 61": (["lyon-roads/inst_61"], 1.0),
    "beijing, 100": (["beijing/inst_100"], 1.0),
}
PEERS: dict[str, Callable[[np.ndarray], list[int]]] = {
    "LKH": peers.lkh,
    "fast-tsp": partial(peers.fast_tsp, seconds=0.2),
    "OR-Tools": partial(peers.or_tools, seconds=1.0),
}


def peer_run(peer: str, problem: deap_tsp.TDTSP, span: float) -> tuple[float, float]:
    """The true cost of a peer's tour, and the seconds that it took."""
    matrix, began = problem.mean_times(span), time.perf_counter()
    tour = PEERS[peer](matrix)
    return problem.cost(tour), time.perf_counter() - began


def group_row(name: str, prefixes: list[str], limit: float) -> tuple[list[str], list[str]]:
    """The row, and the peers whose mean gap is below ours."""
    instances = [instance for prefix in prefixes for instance in traffic(prefix)]
    runs = [
        (deap_tsp.solve(problem, time_limit=limit, target=known, seed=seed), known)
        for problem, known in instances
        for seed in SEEDS
    ]
    for result, known in runs:
        if result.cost < known:
            print(f"Better than the best known on {result.problem.name}: {result.cost}, {result.tour}")
    ours = mean(gap(result.cost, known) for result, known in runs)
    theirs = {
        peer: mean(gap(peer_run(peer, problem, known)[0], known) for problem, known in instances)
        for peer in PEERS
    }
    row = [
        name,
        f"{limit:g}",
        f"{sum(result.cost <= known for result, known in runs)} of {len(runs)}",
        f"{ours:.3f}",
        f"{1000 * mean(result.seconds for result, _ in runs):.0f}",
        *(f"{each:.2f}" for each in theirs.values()),
    ]
    return row, [f"{peer} on {name}" for peer, each in theirs.items() if each < ours]


def drawn_instances() -> str:
    seconds = []
    for matrix in sorted((DATA / "lyon-roads").glob("matrix_[56]1_*.txt")):
        for draw in range(100, 104):
            problem = deap_tsp.draw_instance(matrix, 51, seed=draw)
            best = deap_tsp.solve(problem, time_limit=10, seed=len(SEEDS)).cost
            runs = [deap_tsp.solve(problem, time_limit=10, target=best, seed=seed) for seed in SEEDS]
            seconds += [run.seconds if run.cost <= best else np.inf for run in runs]
    soon, later, at_last = (sum(each <= limit for each in seconds) for limit in (0.2, 1, 10))
    return paragraph(
        f"""On {len(seconds) // len(SEEDS)} further instances of 51 stops, drawn from ``lyon-roads``, the
        reference is one more run of 10 s. Of {len(seconds)} runs, {soon} match it within 0.2 s, {later}
        within 1 s and {at_last} within 10 s."""
    )


def plot_cost_against_time() -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(9, 3.6), layout="constrained")
    marks = np.geomspace(0.005, 1, 80)
    for ax, prefix in zip(figure.subplots(1, 2), ("lyon-roads/inst_61_1", "beijing/inst_100_1"), strict=True):
        ((problem, known),) = traffic(prefix)
        for algorithm, label in (("auto", "solve"), ("mga", "the thesis's MGA")):
            curves = []
            for seed in SEEDS:
                logbook = deap_tsp.solve(problem, time_limit=1, seed=seed, algorithm=algorithm).logbook
                seconds, costs = logbook.select("seconds", "best")
                curves.append(np.append(np.nan, costs)[np.searchsorted(seconds, marks)])
            ax.plot(marks, 100 * (np.mean(curves, axis=0) / known - 1), label=label)
        for peer, marker in zip(PEERS, "os^", strict=True):
            cost, taken = peer_run(peer, problem, known)
            ax.plot(taken, gap(cost, known), marker, label=peer)
        ax.set(xscale="log", xlabel="seconds", ylabel="gap to the best known, %", title=prefix)
    figure.legend(*ax.get_legend_handles_labels(), loc="outside lower center", ncols=5, frameon=False)
    figure.savefig(FIGURES / "cost-against-time.png", dpi=110)


def measure() -> str:
    deap_tsp.solve(deap_tsp.generate_city(30), generations=1)
    rows, wins = zip(*(group_row(name, *group) for name, group in GROUPS.items()), strict=True)
    plot_cost_against_time()
    winners = ", ".join(win for group in wins for win in group) or "none"
    return (
        heading("Published traffic")
        + paragraph(
            """This table shows whether ``solve`` finds the best tour when travel times change, and how much
            is lost by a solver that ignores the time of day. Only the eleven Lyon instances of 10 and 20
            :term:`stops <stop>` are real traffic, with published optima. ``lyon-roads`` comes from a traffic
            simulation, and the ``beijing`` instances are drawn at random. For those two sets the reference is
            the best cost that this project's own runs have found, which may yet be beaten."""
        )
        + paragraph(
            f"""``solve`` runs on one core with {len(SEEDS)} seeds an instance. It is handed the reference
            cost as its ``target``, and stops there or at the time limit. So "Mean ms" is the time to reach a
            known cost, and a run without a target takes longer."""
        )
        + paragraph(
            f"""The last three columns are the gaps of other solvers, the peers. Each gets the mean travel
            times over the hours of the best tour, and its tour is then priced at the true times. LKH has one
            run through ``elkai``, fast-tsp has 0.2 s on the mean of both directions, and OR-Tools has 1 s of
            guided local search. All gaps are means. Peers with a smaller gap than ours: {winners}."""
        )
        + table(["Instances", "Limit, s", "Runs at the best", "Gap", "Mean ms", *PEERS], rows)
        + drawn_instances()
        + paragraph(
            """The picture shows how the gap falls with time on the largest instances. The lines are means
            over the seeds, and each mark is one run of a peer."""
        )
        + ".. image:: figures/cost-against-time.png\n   :alt: Mean gap of ten runs against time\n"
    )
