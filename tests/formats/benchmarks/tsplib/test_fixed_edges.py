import pickle
import random
from itertools import pairwise, permutations

import numpy as np
import pytest

from deap_tsp import TSP, InputError, evalTSP, initGreedy, lsLinKernighan, read_tour, solve

SQUARE = """TYPE: TSP
DIMENSION: 4
EDGE_WEIGHT_TYPE: EUC_2D
NODE_COORD_SECTION
1 0 0
2 0 3
3 4 3
4 4 0
FIXED_EDGES_SECTION
1 3
-1
EOF
"""


def section(edges):
    return "FIXED_EDGES_SECTION\n" + "".join(f"{a + 1} {b + 1}\n" for a, b in edges) + "-1\n"


def arcs(tour):
    return list(pairwise([*tour, tour[0]]))


class Case:
    """Some edges of a hidden tour are fixed. Odd seeds are directed, and every third is full of ties."""

    def __init__(self, size, seed, scale=1):
        rng, self.directed = np.random.default_rng(seed), bool(seed % 2)
        matrix = rng.integers(1, 100 if seed % 3 else 3, (size, size)) * scale
        self.matrix = (matrix + matrix.T if seed % 4 != 1 else matrix).tolist()
        hidden = arcs(rng.permutation(size).tolist())
        self.edges = [hidden[each] for each in rng.permutation(size)[: rng.integers(1, size + 1)]]
        self.text = (
            f"TYPE: {'ATSP' if self.directed else 'TSP'}\nDIMENSION: {size}\nEDGE_WEIGHT_TYPE: EXPLICIT\n"
            f"EDGE_WEIGHT_FORMAT: FULL_MATRIX\n{section(self.edges)}EDGE_WEIGHT_SECTION\n"
        ) + " ".join(str(cost) for row in self.matrix for cost in row)

    def length(self, tour):
        return sum(self.matrix[a][b] for a, b in arcs(tour))

    def lacking(self, tour):
        spelt = tuple if self.directed else lambda edge: tuple(sorted(edge))
        return sorted(set(map(spelt, self.edges)) - set(map(spelt, arcs(tour))))

    def tours(self):
        return [[0, *rest] for rest in permutations(range(1, len(self.matrix)))]


@pytest.mark.parametrize("size", range(2, 7))
@pytest.mark.parametrize(("scale", "error"), [(1, 0), (0.1, 1e-12)])
def test_every_tour_is_priced_and_judged(read, size, scale, error):
    for case in (Case(size, seed, scale) for seed in range(12)):
        problem, tours = read(case.text), case.tours()
        longest = max(case.length(tour) for tour in tours if not case.lacking(tour))
        for tour in tours:
            schedule, lacking, (fitness,) = problem.schedule(tour), case.lacking(tour), evalTSP(tour, problem)
            length = pytest.approx(case.length(tour), rel=error, abs=0)
            assert (list(schedule.lacking_edges), schedule.feasible) == (lacking, not lacking)
            assert schedule.cost == length and problem.cost(tour) == length
            assert fitness > longest if lacking else fitness == length


@pytest.mark.parametrize("algorithm", ["exact", "eax", "memetic", "sga", "mga"])
def test_every_search_finds_the_best_tour_that_has_them_all(read, algorithm):
    for seed in range(200 if algorithm == "exact" else 20):
        case = Case(4 + seed % 5, seed)
        result = solve(
            read(case.text),
            algorithm=algorithm,
            generations=30 if "ga" in algorithm else 2,
            islands=1,
            seed=seed,
        )
        assert result.feasible and not case.lacking(result.tour)
        assert result.cost == min(case.length(tour) for tour in case.tours() if not case.lacking(tour)), seed


@pytest.mark.parametrize("seed", range(8))
def test_the_search_for_larger_problems_agrees_with_exact_search(read, seed):
    problem = read(Case(17, seed).text)
    result = solve(problem, generations=5, islands=1, seed=0)
    assert result.algorithm == "eax" and result.feasible
    assert result.cost == result.logbook[-1]["best"] == solve(problem, algorithm="exact").cost


@pytest.mark.parametrize("algorithm", ["auto", "memetic", "sga"])
def test_even_the_shortest_search_has_them_all(read, algorithm):
    for case in (Case(40, seed) for seed in range(4)):
        assert not case.lacking(solve(read(case.text), algorithm=algorithm, time_limit=0, seed=0).tour)


def test_symmetric_operators_see_the_edges(read):
    for case in (Case(12, seed, scale=0.1) for seed in range(0, 40, 2)):
        problem, tour = read(case.text), random.sample(range(12), 12)
        assert not case.lacking(initGreedy(list, problem))
        assert evalTSP(tour, problem) >= evalTSP(*lsLinKernighan(tour, problem, kicks=50), problem)


def test_edges_of_a_published_optimum_leave_it_the_optimum(read, data):
    edges = arcs(read_tour(data / "tsplib/kroA100.opt.tour"))[::3]
    problem = read((data / "tsplib/kroA100.tsp").read_text().replace("EOF", section(edges)))
    assert solve(problem, target=21282, generations=20, islands=1, seed=0).cost == 21282


def test_it_stays_a_tsp_in_any_genes_and_through_a_pickle(read):
    problem = pickle.loads(pickle.dumps(read(SQUARE)))
    assert isinstance(problem, TSP) and problem.matrix[0].tolist() == [0, 3, 5, 4]
    assert evalTSP([2, 3, 1], problem) == (16,)
    result = solve(problem.with_genes([None, "b", "c", "d"]), algorithm="sga", generations=3)
    assert result.cost == 16 and result.tour in (["c", "d", "b"], ["b", "d", "c"])


@pytest.mark.parametrize(
    "text",
    [
        SQUARE.replace("1 3\n-1", "3 1 1 3 -1"),
        SQUARE.replace("1 0 0\n2 0 3\n3 4 3\n4 4 0", "0 0 0\n1 0 3\n2 4 3\n3 4 0").replace(
            "1 3\n-1", "0 2\n-1"
        ),
    ],
)
def test_other_spellings_read_the_same(read, text):
    assert read(text)._fingerprint == read(SQUARE)._fingerprint


def test_the_fingerprint_tells_the_edges_and_their_direction(read):
    texts = [
        SQUARE,
        SQUARE.replace("TSP", "ATSP"),
        SQUARE.replace("1 3\n", "2 4\n"),
        SQUARE.replace("1 3\n", ""),
    ]
    prints = [read(text)._fingerprint for text in texts]
    assert len(set(prints)) == 4 and prints[-1] == read(SQUARE.split("FIXED")[0])._fingerprint


@pytest.mark.parametrize(
    ("kind", "edges", "cause"),
    [
        ("TSP", "1 2 1 3 4 1 -1", "3 fixed edges meet at node 1"),
        ("ATSP", "1 2 1 3 -1", "2 fixed edges leave node 1"),
        ("ATSP", "1 3 2 3 -1", "2 fixed edges enter node 3"),
        ("TSP", "2 3 4 3 2 4 -1", "cycle through node 2, with only 3 of the 4 stops"),
        ("ATSP", "1 2 2 1 -1", "cycle through node 1, with only 2"),
        ("TSP", "2 2 -1", "joins node 2 to itself"),
        ("TSP", "0 2 -1", "at least 1, not 0"),
        ("TSP", "1 5 -1", "is 5, above the limit of 4"),
        ("TSP", "1 2.5 -1", "whole number"),
        ("TSP", "1 2", "line 9: .* pairs of nodes, and then -1"),
        ("TSP", "1 2 3 -1", "pairs of nodes"),
        ("SOP", "1 2 -1", "not supported in a file of type SOP"),
    ],
)
def test_edges_that_no_tour_can_hold(read, kind, edges, cause):
    with pytest.raises(InputError, match=rf"case\.tsp: .*{cause}"):
        read(SQUARE.replace("TSP", kind).replace("1 3\n-1", edges))


def test_what_does_not_go_with_fixed_edges(read):
    many = "\n".join(f"{node} {node} 0" for node in range(1, 10_002))
    refusals = {
        "round trip": read(SQUARE).as_path,
        "ends cannot": lambda: read(SQUARE).with_end(2),
        "only with TYPE: ATSP": lambda: read(Case(5, 1).text.replace("ATSP", "TSP")),
        "too large": lambda: read(Case(5, 2, scale=10**12).text),
        "up to 10000 stops": lambda: read(
            f"DIMENSION: 10001\nEDGE_WEIGHT_TYPE: EUC_2D\n{section([(0, 5)])}NODE_COORD_SECTION\n{many}"
        ),
    }
    for cause, attempt in refusals.items():
        with pytest.raises(InputError, match=cause):
            attempt()
