"""`solve` on the classic fleets, whose travel times are fixed, beside PyVRP and VROOM.

``$DEAP_TSP_SECONDS`` shortens the runs, for a trial of a part: ``python -m benchmarks fixed.solomon``.
"""

import os
from importlib.metadata import version
from math import inf, isclose
from statistics import mean

import deap_tsp
from benchmarks.fleet_files import FleetFile
from benchmarks.fleet_peers import peer_routes
from benchmarks.fleets import ROUNDING, SEEDS, warm_up
from benchmarks.instances import gap, listed_fixed_fleets
from benchmarks.page import heading, paragraph, table

SECONDS = float(os.environ.get("DEAP_TSP_SECONDS", 10))
GRACE = 30  # seconds beyond its limit, after which a peer is ended
VROOM_LEVELS = 1, 5
PEER_SLACK = 0.02  # of lateness, since peers see each trip's time rounded


def our_cost(file: FleetFile, seed: int) -> float:
    problem = deap_tsp.read_fleet(file.path)
    result = deap_tsp.solve(problem, time_limit=SECONDS, seed=seed)
    cost = file.cost([route.tour[1:] for route in result.routes])
    claimed = getattr(problem.schedule(result.tour), problem.objective) if result.feasible else inf
    assert isclose(cost, claimed, rel_tol=ROUNDING), (file.path, seed, cost, claimed)
    return cost


def peer_cost(peer: str, file: FleetFile, setting: int) -> float:
    return file.cost(peer_routes(peer, file.path, SECONDS, setting, GRACE), PEER_SLACK)


def _gaps(file: FleetFile, known: float) -> list[float]:
    ours = [gap(our_cost(file, seed), known) for seed in SEEDS]
    pyvrp = [gap(peer_cost("pyvrp", file, seed), known) for seed in SEEDS]
    levels = VROOM_LEVELS if file.longest == inf else ()
    vroom = sorted(gap(peer_cost("vroom", file, level), known) for level in levels)[:1]
    return [mean(ours), max(ours), mean(pyvrp), max(pyvrp), *vroom]


def _compared(kind: str, words: str) -> str:
    listed = {FleetFile(path): cost for path, cost in listed_fixed_fleets().items()}
    files = [file for file in listed if file.kind == kind]
    warm_up([file.path for file in files])
    rows = {f"{file.path.stem}, {len(file.clients):,}": _gaps(file, listed[file]) for file in files}
    means = [mean(column) for column in zip(*rows.values(), strict=True)]
    rows |= {"Mean": means} if len(files) > 1 else {}
    cells = [
        [name, *("none" if each == inf else f"{each:z.2f}" for each in row)] for name, row in rows.items()
    ]
    header = ["Instance, customers", "``solve``, mean", "Worst", "PyVRP, mean", "Worst", "VROOM"]
    return paragraph(f"**{kind}.** {words}") + table(header[: 1 + len(means)], cells)


def hfvrp() -> str:
    return _compared(
        "HFVRP", "Vehicles that differ in capacity and costs, by Pessoa and others. The cost is the expense."
    )


def mdvrptw() -> str:
    return _compared(
        "MDVRPTW", "Several depots, windows and a limit on a route's duration, by Vidal and others."
    )


def vrptw() -> str:
    return _compared("VRPTW", "Windows, by Gehring and Homberger.")


def solomon() -> str:
    return _compared("Solomon", "Windows, with unrounded distances.")


def sdvrptw() -> str:
    return _compared(
        "SDVRPTW",
        """Customers that only some vehicles may serve, by Cordeau and Laporte. PyVRP's reader bars the
        others by very long trips, with which its search mostly never returns. Here those trips last one
        whole day.""",
    )


def li_and_lim() -> str:
    return _compared(
        "Li and Lim",
        """Goods that go from one stop to another. The references use the fewest vehicles, and all three
        solvers seek the least distance with any number, so a gap can be negative.""",
    )


PARTS = [hfvrp, mdvrptw, vrptw, solomon, sdvrptw, li_and_lim]


def method() -> str:
    return (
        heading("Fleets on fixed times")
        + paragraph(
            f"""This section compares ``solve`` with PyVRP {version("pyvrp")} and pyvroom
            {version("pyvroom")} on :ref:`the classic benchmarks for fleets <fixed-fleet-files>`. Each run
            has one core and {SECONDS:g} s, without the reading of the file. The figures are gaps over
            {len(SEEDS)} seeds to the best-known costs, as listed by ``PyVRP/Instances`` at commit
            ``1445e12`` and ``vroom-scripts`` at ``0f5ee1e``. Newer ones may exist. The cost is the
            distance, unless a table says otherwise."""
        )
        + paragraph(
            f"""Every plan is checked and priced from the instance's file by
            ``benchmarks/fleet_files.py``, which shares no code with the package. "none" means that some
            run had no feasible plan, or none {GRACE} s after its limit. The peers count in whole numbers,
            so their plans may be late by {PEER_SLACK}. VROOM has no seed, and its figure is the better of
            two runs, at exploration levels 1 and 5. It cannot limit a route's duration, and is left out
            where a file does."""
        )
    )


def measure() -> str:
    return method() + "".join(part() for part in PARTS)
