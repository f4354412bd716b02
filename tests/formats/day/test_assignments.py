"""The stops' columns skills, vehicle and setup."""

import pytest

from deap_tsp import InputError, Vehicle, read_order, solve, write_plan
from deap_tsp.problems.base import rules_of

VANS = 'name,count,skills\nSprinter,2,Fridge;keys\n"Ford, red",,lift\nOld,0,lift\n'


@pytest.fixture
def day(heard, save):
    def day(header, *cells, vehicles=VANS, **options):
        rows = (
            f"{name};45.{row};4.1;{cell}"
            for row, (name, cell) in enumerate(zip("ABC", ["", *cells, ""], strict=False))
        )
        given = save(vehicles, "vans.csv") if isinstance(vehicles, str) else vehicles
        return heard("\n".join([f"name;lat;lon;{header}", *rows]), vehicles=given, **options)

    return day


def served_by(day):
    """Whether each vehicle may serve B."""
    plans = ([[0, 1, 2] if turn == own else [0] for turn in range(3)] for own in range(3))
    return [not day.schedule(plan).misassigned for plan in plans]


@pytest.mark.parametrize(
    ("header", "cell", "expected"),
    [
        ("skills", "fridge, KEYS", [True, True, False]),
        ("Required skills", "lift", [False, False, True]),
        ("skills", "none", [True, True, True]),
        ("vehicle", "sprinter", [True, True, False]),
        ("vehicle", '"Sprinter 2; Ford, red"', [False, True, True]),
        ("Vehicles", "Old / Sprinter 1", [True, False, False]),
    ],
)
def test_who_may_serve_a_stop(day, header, cell, expected):
    problem, warned = day(header, cell)
    assert served_by(problem) == expected and "column" not in warned


def test_vehicles_that_are_alike_go_by_their_numbers(day):
    assert served_by(day("vehicle", "2, 3", vehicles=3)[0]) == [False, True, True]


@pytest.mark.parametrize(
    ("header", "cell", "options", "words"),
    [
        ("skills", "fridg", {}, "row 3, column 'skills': no vehicle in .* 'fridg'; did you mean 'Fridge'"),
        ("skills", "crane", {}, "has the skill 'crane'; they have 'Fridge', 'keys' and 'lift'"),
        ("skills", "crane", {"vehicles": [Vehicle()]}, "give them a column 'skills', or give columns="),
        ("skills", "lift,keys", {}, "B needs the skills 'lift' and 'keys', which no one vehicle has"),
        ("vehicle", "Sprinta", {}, "row 3, column 'vehicle': no vehicle is named 'Sprinta'; did you mean"),
        ("vehicle", "Old", {}, "row 3, column 'vehicle': 'Old' does not work today"),
        ("vehicle", "3", {"vehicles": 2}, "row 3, column 'vehicle': no vehicle is named '3'"),
        ("needs", "lift", {"vehicles": 2, "columns": {"skills": "needs"}}, "needs a table in `vehicles`"),
        ("setup", "5", {}, "row 3, column 'setup': '5' has no unit"),
    ],
)
def test_what_is_named_before_the_search(day, header, cell, options, words):
    with pytest.raises(InputError, match=f"stops: .*{words}"):
        day(header, cell, **options)


def test_with_drop_a_stop_says_which_skill_it_lacked(day):
    (absent,) = solve(day("skills", "crane", drop=True)[0]).schedule.left_out
    assert absent.stop == 1 and "'crane'" in absent.reason


@pytest.mark.parametrize(
    ("header", "vehicles", "words"),
    [
        ("skills", None, "'skills' is only carried along; to plan with it, give a table in `vehicles`"),
        ("skills", 2, "'skills' is only carried along"),
        ("vehicle", None, ""),
        ("vehicle", 2, "any vehicle may serve any stop"),
        ("Driver", "name\nAnn\nBob", "to keep to it, give columns={'vehicle': 'Driver'}"),
        ("setup", None, ""),
    ],
)
def test_a_column_that_cannot_act_is_carried_along(day, header, vehicles, words):
    problem, warned = day(header, "Ann", vehicles=vehicles)
    rules = rules_of(problem)
    assert (rules.skills, rules.allowed_vehicles, rules.setup) == (None, None, None)
    assert problem.columns[header] == ("", "Ann", "") and words in warned and bool(words) == bool(warned)


@pytest.mark.parametrize("extension", ["csv", "xlsx", "geojson"])
def test_a_plan_comes_back_beside_the_stops_own_column_of_vehicles(day, tmp_path, extension):
    problem, routes = day("vehicle", "Sprinter")[0], [[0], [0, 1], [0, 2]]
    write_plan(tmp_path / f"plan.{extension}", problem, routes)
    assert read_order(tmp_path / f"plan.{extension}", problem) == routes


@pytest.mark.parametrize(
    ("header", "cell", "options"),
    [
        ("setup", "5 min", {}),
        ("Setup time (min)", "5", {}),
        ("setup (mm:ss)", "5:00", {}),
        ("setup", "300", {"unit": "s"}),
        ("Parken", "5", {"columns": {"setup_min": "Parken"}}),
    ],
)
def test_setup_needs_no_option(day, header, cell, options):
    problem, warned = day(header, cell, vehicles=None, **options)
    assert [visit.setup for visit in problem.schedule([0, 1, 2]).visits] == [0, 300, 0, 0] and not warned


def test_what_a_depot_cannot_have_is_named(heard):
    stops = "name,lat,lon,setup_min,skills,vehicle,fetch_at\nA,45.1,4.1,5,lift,1,B\nB,45.2,4.1,,,,"
    warned = heard(stops, vehicles=[Vehicle()])[1]
    assert warned.count("is not counted") == 4 and "nobody reloads there" in warned
