import json
import random
import shutil
from contextlib import nullcontext

import numpy as np
import pytest
from deap import tools

from deap_tsp import (
    TDTSP,
    TSP,
    InputError,
    eaMemetic,
    eaMGA,
    evalAims,
    evalTDTSP,
    evalTSP,
    make_toolbox,
    solve,
)
from deap_tsp.runtime.checkpoint_file import decode, encode
from tests import naive_day
from tests.launch import ROOT, SCRIPTS, output_of, python
from tests.samples import KINDS, random_problem

STORED = ROOT / "tests" / "fixtures"


@pytest.fixture
def file(tmp_path):
    return tmp_path / "run.checkpoint"


@pytest.mark.parametrize(("search", "kills"), [("traffic", 20), ("points", 5), ("mga", 5)])
@pytest.mark.slow
def test_a_killed_run_resumes_to_the_tour_of_an_unbroken_one(search, kills, tmp_path):
    runs = json.loads(output_of(python(SCRIPTS / "killed_runs.py", search, tmp_path, kills)))
    assert runs["resumed"] == [runs["unbroken"]] * kills and len(set(runs["reached"])) > kills / 3


@pytest.mark.parametrize("algorithm", ["auto", "sga", "mga"])
@pytest.mark.parametrize("kind", KINDS)
def test_more_generations_go_on_with_the_stored_seed(algorithm, kind, file):
    problem = random_problem(kind, 40)
    seed = solve(problem, generations=3, algorithm=algorithm, checkpoint=file).seed
    resumed = solve(problem, generations=7, algorithm=algorithm, checkpoint=file, workers=2)
    unbroken = solve(problem, generations=7, algorithm=algorithm, seed=seed)
    assert resumed.tour == unbroken.tour and sum(resumed.logbook.workers.values()) <= 4 * 4
    assert resumed.logbook.select("gen", "nevals", "best") == unbroken.logbook.select("gen", "nevals", "best")


@pytest.mark.parametrize(
    ("size", "options"), [(8, {}), (20, {}), (20, {"time_limit": 0.05}), (20, {"generations": 2})]
)
def test_a_finished_run_is_not_run_again(size, options, file):
    first, again = (solve(random_problem("wait", size), checkpoint=file, **options) for _ in range(2))
    assert (again.tour, again.optimal, again.stopped_by) == (first.tour, first.optimal, first.stopped_by)
    assert not again.logbook.workers


def islands_of(toolbox):
    random.seed(1)
    return [toolbox.population(n=10) for _ in range(2)]


def test_users_own_evaluator_and_statistics_resume_too(file):
    problem, toolbox = random_problem("wait", 9), make_toolbox(random_problem("wait", 9))
    toolbox.register("evaluate", lambda tour: (problem.cost(tour),))
    stats = tools.MultiStatistics(cost=tools.Statistics(lambda tour: tour.fitness.values[0]))
    stats.register("mean", np.mean)
    eaMGA(islands_of(toolbox), toolbox, ngen=2, stats=stats, verbose=False, checkpoint=file)
    resumed = eaMGA(islands_of(toolbox), toolbox, ngen=4, stats=stats, verbose=False, checkpoint=file)
    unbroken = eaMGA(islands_of(toolbox), toolbox, ngen=4, stats=stats, verbose=False)
    assert resumed == unbroken and resumed[1].chapters["cost"] == unbroken[1].chapters["cost"]
    with pytest.raises(InputError, match="made with patience 3, not 5"):
        eaMGA(islands_of(toolbox), toolbox, patience=5, checkpoint=file)
    toolbox.register("evaluate", lambda tour: (problem.cost(tour) + 1,))
    with pytest.raises(InputError, match="another problem"):
        eaMGA(islands_of(toolbox), toolbox, checkpoint=file)


def own_cost(tour, problem):
    return (problem.cost(tour),)


def doubled(tour, problem):
    return (2 * problem.cost(tour),)


@pytest.mark.parametrize("as_released", [False, True])
@pytest.mark.parametrize(
    ("first", "second", "alike"),
    [
        (evalTDTSP, doubled, False),
        (doubled, evalTDTSP, False),
        (own_cost, doubled, False),
        (evalTDTSP, own_cost, True),
        (own_cost, evalTDTSP, True),
        (doubled, doubled, True),
    ],
)
def test_evaluators_that_share_a_problem_must_agree(first, second, alike, as_released, file):
    toolbox = make_toolbox(problem := random_problem("wait", 9))
    toolbox.register("evaluate", first, problem=problem)
    eaMGA(islands_of(toolbox), toolbox, ngen=2, verbose=False, checkpoint=file)
    if as_released:
        snapshot = decode(file.read_bytes())
        del snapshot.settings["evaluator"]
        file.write_bytes(encode(snapshot))
    toolbox.register("evaluate", second, problem=problem)
    content = file.read_bytes()
    with nullcontext() if alike else pytest.raises(InputError, match="another evaluator"):
        assert len(eaMGA(islands_of(toolbox), toolbox, ngen=3, verbose=False, checkpoint=file)[1]) == 3
    assert alike or file.read_bytes() == content


def test_an_evaluator_that_differs_only_on_tours_that_were_not_stored_is_refused(file):
    toolbox = make_toolbox(problem := random_problem("wait", 9))
    toolbox.register("evaluate", own_cost, problem=problem)
    islands, _ = eaMGA(islands_of(toolbox), toolbox, mutpb=0, ngen=1, verbose=False, checkpoint=file)
    worst = max(tour.fitness.values for tour in sum(islands, []))
    toolbox.register("evaluate", lambda tour, problem: min(own_cost(tour, problem), worst), problem=problem)
    with pytest.raises(InputError, match="another evaluator"):
        eaMGA(islands_of(toolbox), toolbox, mutpb=0, ngen=2, verbose=False, checkpoint=file)


def flip(content):
    return content[:-9] + bytes([content[-9] ^ 1]) + content[-8:]


@pytest.mark.parametrize(
    ("damage", "options", "cause"),
    [
        (flip, {}, "damaged"),
        (lambda content: content[:-1], {}, "damaged or cut short"),
        (lambda content: b"name,lat,lon\n", {}, "not a checkpoint"),
        (lambda content: content.replace(b"checkpoint 1", b"checkpoint 2"), {}, "version 2"),
        (bytes, {"problem": random_problem("wait", 20, seed=1)}, "another problem"),
        (bytes, {"problem": random_problem("wait", 20).with_start(1)}, "another problem"),
        (bytes, {"seed": 2}, "made with seed 1, not 2"),
        (bytes, {"islands": 3}, "made with islands 4, not 3"),
        (bytes, {"algorithm": "mga"}, "made with algorithm memetic, not mga"),
    ],
)
def test_a_wrong_checkpoint_is_refused_and_left_as_it_is(damage, options, cause, file):
    usual = {"problem": random_problem("wait", 20), "generations": 2, "seed": 1, "checkpoint": file}
    solve(**usual)
    file.write_bytes(content := damage(file.read_bytes()))
    with pytest.raises(InputError, match=f"run.checkpoint: .*{cause}"):
        solve(**usual | options)
    assert file.read_bytes() == content and list(file.parent.iterdir()) == [file]


def test_an_unwritable_path_is_refused_before_the_search(tmp_path):
    with pytest.raises(InputError, match="absent"):
        solve(random_problem("wait", 20), checkpoint=tmp_path / "absent" / "run", callback=pytest.fail)


def test_a_folder_that_vanishes_costs_a_warning_and_not_the_result(tmp_path):
    (folder := tmp_path / "gone").mkdir()
    with pytest.warns(RuntimeWarning, match="could not be saved"):
        result = solve(
            random_problem("wait", 8), checkpoint=folder / "run", callback=lambda _: folder.rmdir()
        )
    assert result.optimal


def formula(*shape):
    """The fixtures' problems come from arithmetic, which unlike a random generator never changes."""
    return (np.arange(np.prod(shape)).reshape(shape) ** 2 * 7919 % 1009 + 1).astype(float)


def stored_runs():
    day = TDTSP.from_bands(
        formula(18, 18, 2), [0, 3600], 60, 900, end=4, windows={2: (0, 9000)}, precedences=[(3, 5)]
    )
    points, steps = TSP.from_coordinates(formula(18, 2), "EUC_2D"), TDTSP(formula(18, 18, 3), 700)
    released = {"day": day, "points": points, "matrix": TSP(formula(18, 18)), "steps": steps}
    slots = TDTSP(formula(18, 18, 1), 1, windows={stop: (300 * stop, 9000) for stop in range(1, 18)})
    return released | {"annealed": slots, "workday": slots.with_rules(until=4000, drop=True)}


@pytest.mark.parametrize("name", stored_runs())
def test_version_1_files_of_solve_open_whole_and_go_on(name, file):
    problem, content = stored_runs()[name], shutil.copy(STORED / f"{name}.v1.checkpoint", file).read_bytes()
    header = json.loads(content.split(b"\n")[2])
    opened = solve(problem, generations=2, checkpoint=file)
    assert (opened.seed, list(opened.logbook)) == (
        7,
        header["account"]["logbook"],
    ) and not opened.logbook.workers
    least = min(island["best_cost"] for island in header["islands"])
    if name in ("annealed", "workday"):  # whose stored costs hold a tie-break, and a price for those left out
        assert evalTSP(opened.tour, problem)[0] == pytest.approx(least)
    else:
        assert opened.cost == least
    further = solve(problem, generations=30, checkpoint=file)
    assert further.generations == 30 and evalAims(further.tour, problem) <= evalAims(opened.tour, problem)
    if name == "day":
        assert naive_day.outcome(problem, further.tour) == pytest.approx((0, 0, 0, further.cost))


@pytest.mark.parametrize("algorithm", [eaMGA, eaMemetic])
def test_version_1_files_of_the_island_algorithms_go_on(algorithm, file):
    problem, best = stored_runs()["steps"], tools.HallOfFame(1)
    toolbox = make_toolbox(problem)
    header = json.loads(
        shutil.copy(STORED / f"{algorithm.__name__}.v1.checkpoint", file).read_bytes().split(b"\n")[2]
    )
    second = toolbox if algorithm is eaMGA else problem
    _, logbook = algorithm(
        islands_of(toolbox), second, ngen=4, halloffame=best, verbose=False, checkpoint=file
    )
    assert list(logbook)[:2] == header["account"]["logbook"] and problem.cost(best[0]) == logbook[3]["best"]
