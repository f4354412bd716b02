import weakref

import numpy as np
import pytest

from deap_tsp import MGA, SGA, TDTSP, TSP, InputError, Solver, Vehicle, evalAims, read_tsplib, run_study
from deap_tsp.problems.base import data_of, driving_order, written_order
from deap_tsp.problems.fixed_edges.problem import FixedEdgesTSP
from deap_tsp.problems.renumbering import renumbered
from tests.samples import random_problem
from tests.studies import timeless

RNG, NAMES = np.random.default_rng(0), list("abcdefg")
MATRIX, POINTS = RNG.integers(1, 99, (7, 7)), RNG.uniform(0, 80, (7, 2))
TIMES, METRES = RNG.uniform(5, 60, (2, 7, 7, 3))
RULES = {"windows": {0: (0, 900), 2: [(10, 60), (150, 200)], 5: (0, 90)}, "precedences": [(3, 1), (4, 6)]}
LOADS = {"capacity": 9, "deliver": [0, 1, 2, 3, 4, 5, 6], "collect": [0, 5, 0, 1, 0, 2, 0]}


def day(times=TIMES, **rules):
    return TDTSP(times, 70, range(7), 20, names=NAMES, coordinates=POINTS, **rules)


# With whether stop 0 must stay.
KINDS = {
    "matrix": (lambda: TSP(MATRIX), False),
    "points": (lambda: TSP.from_coordinates(POINTS), False),
    "many points": (lambda: TSP.from_coordinates(np.random.default_rng(0).random((1600, 2))), False),
    "metric": (lambda: TSP.from_coordinates(POINTS, "GEO"), False),
    "fixed edges": (
        lambda: FixedEdgesTSP(TSP.from_coordinates(POINTS), [(0, 4), (2, 5)], False, NAMES),
        False,
    ),
    "fixed arcs": (
        lambda: FixedEdgesTSP(TSP(MATRIX), [(4, 0), (2, 5)], True, NAMES).with_genes(NAMES),
        False,
    ),
    "path": (lambda: TSP(MATRIX).as_path().with_genes(NAMES), False),
    "own genes": (lambda: TSP(MATRIX).with_genes(NAMES), False),
    "no depot gene": (lambda: TSP(MATRIX).with_genes([None, *NAMES[1:]]), True),
    "traffic": (day, True),
    "bands": (lambda: TDTSP.from_bands(TIMES, [0, 50, 130], distances=METRES, objective="distance"), True),
    "missing roads": (lambda: day(np.where(MATRIX[..., np.newaxis] > 80, np.inf, TIMES)), True),
    "windows": (lambda: day(**RULES, until=300, finish_in_window=True), True),
    "fixed end": (lambda: day(**RULES, end=5).with_genes([None, *"bcde", None, "g"]), True),
    "free end": (lambda: day(end=None), True),
    "open start": (lambda: day(**RULES, open_start=True, drop=True, priorities=range(1, 8)), False),
    "open start, fixed end": (lambda: day(**RULES).as_path().with_end(0), False),
    "workday": (lambda: day(**LOADS, reload=7, drop=True, priorities=range(7), break_=(60, 90, 9)), True),
    "workday's genes": (lambda: day(drop=True, until=150).with_genes([*NAMES, "end"]), True),
}


@pytest.mark.parametrize("kind", KINDS)
def test_every_tour_keeps_its_aims_and_its_genes(kind):
    problem, depots, rng = KINDS[kind][0](), set(), np.random.default_rng(1)
    assert problem.windows is not None and problem._fingerprint  # which are cached, and must not be inherited
    for seed in range(12):
        twin, old = renumbered(problem, seed)
        depots.add(int(old[int(problem._is_path)]))
        for _ in range(5):
            tour = rng.permutation(data_of(problem).size).astype(np.int32)
            new, own = (
                written_order(driving_order(stops, each).tolist(), each)
                for stops, each in ((tour, twin), (old[tour], problem))
            )
            assert evalAims(new, twin) == pytest.approx(evalAims(own, problem))
            assert twin.cost(new) == pytest.approx(problem.cost(own))
            assert problem._declared is None or twin.cost(own) == pytest.approx(problem.cost(own))
        stops = old[1:8] - 1 if problem._is_path else old[: problem.size]
        assert twin.names == (problem.names and tuple(problem.names[stop] for stop in stops))
        assert twin.coordinates is None or (twin.coordinates == problem.coordinates[stops]).all()
        assert {stops[stop]: each for stop, each in twin.windows.items()} == problem.windows
    assert (depots == {0}) == KINDS[kind][1]


def test_the_same_stop_comes_after_the_depot_once_that_is_a_stop_too():
    for seed in range(5):
        twin = renumbered(day(precedences=[(0, 2)]), seed)[0]
        [pair] = twin.with_vehicles([Vehicle(start=twin.names.index("b"))]).precedences
        assert [twin.names[stop] for stop in pair] == ["a", "c"]


def test_every_method_sees_one_numbering_and_reports_in_the_problems_own():
    seen = []

    def as_numbered(problem, seed, budget):
        seen.append(weakref.ref(problem))
        return range(problem.size)

    methods = {"one": as_numbered, "two": as_numbered, "SGA": SGA(), "MGA": MGA(), "solve": Solver()}
    problems = {kind: random_problem(kind, 18) for kind in ("asymmetric", "wait")}
    problems["path"] = problems["asymmetric"].as_path()
    problems["points"] = TSP.from_coordinates(np.random.default_rng(2).random((18, 2)))
    trials = run_study(methods, problems, 2, generations=2, relabel=True)
    assert all(trial.cost == problems[trial.problem].cost(trial.tour) for trial in trials)
    one, two = ([trial.tour for trial in trials if trial.method == label] for label in ("one", "two"))
    assert one == two and len(set(one)) == 8 and " relabel " in trials[0].setting
    assert not any(problem() for problem in seen)
    assert timeless(run_study(methods, problems, 2, generations=2, relabel=True, workers=3)) == timeless(
        trials
    )


def test_a_class_of_the_users_own_is_refused():
    class Mine(TSP):
        pass

    with pytest.raises(InputError, match="'it': a Mine cannot be relabelled"):
        run_study({"SGA": SGA()}, {"it": Mine(MATRIX)}, 1, generations=1, relabel=True)


def test_rsscx_owes_the_optimum_of_dantzig42_to_its_numbering(data):
    problem, methods = read_tsplib(data / "tsplib" / "dantzig42.tsp"), {"RSSCX": SGA("rsscx")}
    numbered, relabelled = (
        [trial.cost for trial in run_study(methods, [problem], generations=100, relabel=each)].count(699)
        for each in (False, True)
    )
    assert problem.cost(range(42)) == 699 and numbered >= 10 and relabelled <= 2
