"""What the reference pages say, read from the pages themselves."""

import doctest
import inspect
import re
from functools import partial
from operator import attrgetter

import numpy as np
import pytest

import deap_tsp
from deap_tsp import TDTSP, TSP
from docs import headers
from tests.launch import ROOT

OPERATORS = (ROOT / "docs/operators.rst").read_text(encoding="utf-8")
ROWS = dict(re.findall(r"^   \* - `(\w+)`\n((?:     .*\n)+)", OPERATORS, re.MULTILINE))
BY_COST = ["cxSCX", "cxESCX", "cxBCSCX", "cxRSSCX", "cxRSBCSCX"]
FOUR = TSP([[0, 20, 5, 10], [18, 0, 2, 17], [6, 3, 0, 10], [9, 15, 8, 0]])
EIGHT = TSP.from_coordinates([(0, 0), (4, 0), (9, 1), (12, 5), (8, 8), (6, 4), (3, 9), (0, 5)], "EUC_2D")


def from_one(text):
    return [int(stop) - 1 for stop in text.split()]


def edges(tour):
    return {frozenset(edge) for edge in zip(tour, tour[1:] + tour[:1], strict=True)}


def test_the_api_page_has_every_public_name_once():
    listed = re.findall(r"^\.\. auto\w+:: (\w+)", (ROOT / "docs/api.rst").read_text("utf-8"), re.MULTILINE)
    assert sorted(listed) == sorted(deap_tsp.__all__)


@pytest.mark.parametrize(
    "name", [name for name in deap_tsp.__all__ if re.match("(cx|mut|ls|init)[A-Z]", name)]
)
def test_an_operator_can_give_its_worked_example(name):
    _, _, example, time, source = re.split(r"^     - ", ROWS[name], flags=re.MULTILINE)
    assert "O(" in time and source.strip()
    *given, expected = map(from_one, re.findall(r"``((?:\d ){3,}\d)``", example))
    operator = getattr(deap_tsp, name)
    if name in BY_COST:
        operator, given = partial(operator, problem=FOUR), [from_one("1 2 3 4"), from_one("3 1 4 2")]
    elif name in ("cxOX", "cxPMX", "cxCX"):
        given = [from_one("1 2 3 4 5 6 7 8 9"), from_one("9 3 7 8 2 6 5 1 4")]
    elif "problem" in inspect.signature(operator).parameters:
        operator = partial(operator, problem=EIGHT)

    def outcome():
        return operator(list) if name.startswith("init") else operator(*map(list, given))[0]

    form = edges if name.startswith("ls") else list
    assert any(form(outcome()) == form(expected) for _ in range(3000))


def test_the_costs_in_brackets():
    priced = re.findall(r"``([\d ]+)``\s+\((\d+)\)", OPERATORS)
    assert len(priced) >= 15
    assert [EIGHT.cost(from_one(tour)) for tour, _ in priced] == [int(cost) for _, cost in priced]
    assert deap_tsp.solve(EIGHT, algorithm="exact").cost == 37


@pytest.mark.parametrize(("rule", "arrival"), [("step", 150), ("wait", 135), ("blend", 129)])
def test_the_trip_in_the_picture_of_the_rules(rule, arrival):
    problem = TDTSP(np.tile([20, 50, 15], (2, 2, 1)), 60, start=100, rule=rule)
    assert problem.schedule([0, 1]).visits[1].arrival == pytest.approx(arrival)
    assert f"at {arrival} under ``{rule}``" in (ROOT / "docs/problems.rst").read_text("utf-8")


@pytest.mark.parametrize("page", ["solving", "rules", "fleets", "later", "own_operators"])
def test_the_examples_of_a_page(page):
    failed, attempted = doctest.testfile(str(ROOT / f"docs/{page}.rst"), False, encoding="utf-8")
    assert attempted > 10 and not failed


def test_the_page_on_tables_lists_the_code_s_headers():
    assert headers.PAGE.read_text("utf-8") == headers.rewritten(), "run python docs/headers.py"


def test_the_page_on_tables_opens_with_a_file_that_works(tmp_path):
    stops = re.search(r"code-block:: text\n\n((?:    .*\n)+)", headers.PAGE.read_text("utf-8"))[1]
    (tmp_path / "stops.csv").write_text(stops)
    assert deap_tsp.read_day(tmp_path / "stops.csv", speed=30).names == ("Depot", "Clinic", "School")


def test_the_citation_names_this_release():
    assert f"\nversion: {deap_tsp.__version__}\n" in (ROOT / "CITATION.cff").read_text("utf-8")


WITH_EXAMPLES = (
    "solve TSP TDTSP read_day eaSGA eaMGA eaMemetic make_toolbox cxRSSCX lsNonUniform run_study write_plan"
)


@pytest.mark.parametrize(
    "name",
    [
        *WITH_EXAMPLES.split(),
        "crossover",
        "diversity",
        "TSP.arrivals",
        "TSP.with_genes",
        "TSP.as_path",
        "TDTSP.with_rules",
        "to_plan",
        "to_individual",
        "to_routes",
        "rest_of_day",
        "Vehicle",
        "TDTSP.with_vehicles",
        "TDTSP.as_giant_tour",
    ],
)
def test_the_example_in_a_docstring(name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestParser().get_doctest(attrgetter(name)(deap_tsp).__doc__, {}, name, None, None)
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted and not failed


@pytest.mark.parametrize(
    "name", [name for name in deap_tsp.__all__ if inspect.isfunction(getattr(deap_tsp, name))]
)
def test_a_public_function_says_what_it_returns_and_raises(name):
    text = getattr(deap_tsp, name).__doc__.lower()
    assert "return" in text and (":raises" in text or name == "cloneTour")
