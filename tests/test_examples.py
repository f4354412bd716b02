import json
import re
import shlex
import shutil
import textwrap

import pytest

from deap_tsp.compiler.cache import cache_root
from tests.launch import COMMAND, ROOT, output_of, python, run, scoop

EXAMPLES = ROOT / "examples"
MGA, FLEET = EXAMPLES / "mga_lyon.py", EXAMPLES / "mga_fleet.py"
TUTORIALS = ROOT / "docs" / "tutorials"


@pytest.fixture
def nothing_downloaded(tmp_path, monkeypatch):
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(cache_root()))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path))
    monkeypatch.delenv("DEAP_TSP_DATA", raising=False)


def test_scoop_gives_the_serial_tour_at_the_referees_cost(data):
    instance, matrix = data / "lyon/inst_20_14_10.txt", data / "lyon/matrix_20_14_10.txt"
    arguments = [MGA, instance, "--travel", matrix, "--seed", 1, "--json"]
    serial, parallel = json.loads(output_of(python(*arguments))), json.loads(output_of(scoop(*arguments)))
    assert (len(serial.pop("workers")), len(parallel.pop("workers"))) == (1, 2)
    assert serial == parallel and serial["compiled"] and serial["tour"][0] == 0
    verdict = output_of(python(data.parent / "referee.py", matrix, instance, *serial["tour"]))
    assert serial["cost"] == int(verdict)


def test_without_data_it_solves_a_generated_city_and_says_so(nothing_downloaded, tmp_path):
    done = run(python(MGA, "--rounds", 3, "--plot", tmp_path / "run.png"))
    assert "generated city" in done.stderr and "--download" in done.stderr
    assert len(re.findall(r"^ +\d+  \d\d:\d\d:\d\d  \d\d:\d\d:\d\d$", done.stdout, re.MULTILINE)) == 21
    assert (tmp_path / "run.png").read_bytes().startswith(b"\x89PNG")


def test_it_finds_real_data_by_the_environment(nothing_downloaded, data):
    assert output_of(python(MGA, "--rounds", 3), DEAP_TSP_DATA=data).startswith("inst_20_14_10")


def test_a_missing_file_gets_one_line():
    done = run(python(MGA, "absent.dzn"))
    assert (done.returncode, done.stderr) == (2, "error: absent.dzn: No such file or directory\n")


def without_seconds(table):
    return [re.split("  +", line)[:-1] for line in table.splitlines()]


@pytest.mark.slow
def test_the_fleet_example_prints_the_tutorials_steps_and_scoop_changes_nothing():
    arguments = [FLEET, "--stops", 20, "--rounds", 1, "--runs", 1]
    serial, parallel = (without_seconds(output_of(command(*arguments))) for command in (python, scoop))
    assert serial == parallel
    header, *rows = without_seconds(blocks("fleet", "text")[0])
    assert serial[0] == header and [row[0] for row in serial[1:]] == [row[0] for row in rows]
    durations = {step: int(duration) for step, feasible, duration, _ in serial[1:] if feasible == "1 of 1"}
    assert durations["+ lsPrecedence"] < durations["MGA"] > durations["MGA, giant tour"]


def test_drop_in():
    lines = output_of(python("examples/drop_in.py")).splitlines()
    assert float(lines[-1].split()[1]) < float(lines[1].split()[-1]) / 2


def test_sga_tsplib(data):
    lines = output_of(python("examples/sga_tsplib.py", data / "tsplib/burma14.tsp")).splitlines()
    costs = [float(line.split()[1]) for line in lines[2:]]
    assert len(costs) == 8 and min(costs) == 3323


def test_plan_day_replans_from_the_third_stop():
    _, planned, replanned = output_of(python("examples/plan_day.py")).split(" late\n")[1:]
    first, second = (re.findall(r"\d\d:\d\d  (.*)", each) for each in (planned, replanned))
    assert second[0] == first[3] and second[-1] == "Depot" and sorted(second) == sorted(first[3:])


def blocks(page, language):
    text = (TUTORIALS / f"{page}.rst").read_text(encoding="utf-8")
    return list(map(textwrap.dedent, re.findall(rf"code-block:: {language}\n\n((?:\n?    .*\n)+)", text)))


def as_launched(words):
    match words:
        case ["python", "-m", "scoop", "-n", workers, *arguments]:
            return scoop(*arguments, workers=workers)
        case ["python", script, *arguments] if script.endswith(".py"):
            return python(script, *arguments)
        case ["deap-tsp", "solve" | "evaluate", *_]:
            return [str(COMMAND), *words[1:]]
    pytest.fail(f"a command that needs a network belongs in a bash block: {words}")


def follow(page, folder, on_roads=False, **environment):
    """Run a tutorial's console blocks on a copy of the examples, and expect the lines that they quote.

    The commands with ``--roads`` need an extra, and so are run apart from the others.
    """
    shutil.copytree(ROOT / "examples", folder / "examples")
    _, *steps = re.split(r"^\$ ", "".join(blocks(page, "console")), flags=re.MULTILINE)
    assert steps
    for command, *quoted in map(str.splitlines, steps):
        words = shlex.split(command)
        if words[0] == "cd":
            folder /= words[1]
            continue
        if ("--roads" in words) != on_roads:
            continue
        status = 3 if any(line.startswith("Late") for line in quoted) else 0
        output = output_of(as_launched(words), folder, status, **environment)
        printed = [line.rstrip() for line in output.splitlines()]
        quoted = [line for line in quoted if line != "..."]
        assert [line for line in printed if line in quoted] == quoted, "\n".join([command, *printed])


@pytest.mark.slow
def test_the_drop_in_tutorial(tmp_path):
    follow("drop_in", tmp_path)
    outcomes = re.findall(r"found (.*), brute force (.*)", "".join(blocks("drop_in", "console")))
    assert len(outcomes) == 10 and all(found == optimum for found, optimum in outcomes)
    script = "from examples.drop_in import *\n" + "".join(blocks("drop_in", "python"))
    assert output_of(python("-c", script)).startswith("gen")


@pytest.mark.slow
def test_the_crossovers_tutorial_needs_no_download(nothing_downloaded, tmp_path):
    follow("crossovers", tmp_path)
    assert (tmp_path / "own_crossover.png").read_bytes().startswith(b"\x89PNG")


def test_the_traffic_tutorial(data, tmp_path):
    follow("traffic", tmp_path, DEAP_TSP_DATA=data)


@pytest.mark.slow
def test_the_delivery_day_tutorial(tmp_path):
    follow("delivery_day", tmp_path)
    assert all((tmp_path / "examples/day" / name).is_file() for name in ("plan.xlsx", "day.png"))


def test_the_delivery_day_tutorial_on_roads(tmp_path, town_is_built):
    follow("delivery_day", tmp_path, on_roads=True)
    assert "Routes by OSRM" in (tmp_path / "examples/day/day.html").read_text("utf-8")


def test_the_three_vans_tutorial_on_roads(tmp_path, town_is_built):
    follow("three_vans", tmp_path, on_roads=True, NUMBA_DISABLE_JIT=0)
    page = (tmp_path / "examples/fleet/van-Fridge van.html").read_text("utf-8")
    assert "Cedar Clinic" in page and "Ferry Café" in page


@pytest.mark.slow
def test_the_busy_day_tutorial(tmp_path):
    follow("busy_day", tmp_path)
    printed = output_of(python("-c", *blocks("busy_day", "python")), tmp_path / "examples/day")
    assert printed.splitlines()[-1] == "Kite Hill School: could not be served even alone"


@pytest.mark.parametrize("script", sorted(str(path.relative_to(EXAMPLES)) for path in EXAMPLES.rglob("*.py")))
def test_a_tutorial_shows_and_runs_every_script(script):
    pages = {page.stem: page.read_text(encoding="utf-8") for page in TUTORIALS.glob("*.rst")}
    (page,) = (name for name, text in pages.items() if f"literalinclude:: ../../examples/{script}" in text)
    assert script in "".join(blocks(page, "console")) or script == "styles/rest.py"


def test_the_small_firm_tutorial_on_roads(tmp_path, town_is_built):
    follow("small_firm", tmp_path, on_roads=True)
    assert "check the place (street only" in (tmp_path / "examples/firm/day.html").read_text("utf-8")
