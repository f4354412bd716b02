import json

import pytest

from deap_tsp import TSP, InputError, InputWarning
from deap_tsp.formats.day.orders.reader import read_order
from deap_tsp.formats.day.reader import read_day
from deap_tsp.formats.plan.writer import write_plan

STOPS = 'name,lat,lon,order\n=1+1,0,0,55\nDone,0,1,56\nDepot,0,2,57\n"Market, north",0,3,58\n007,0,4,59\n'


@pytest.fixture
def day(save):
    """Stops 0 to 3 are rows 2, 0, 3 and 4."""
    return read_day(save(STOPS, "stops.csv"), speed=30, depot="Depot", skip=["Done"])


@pytest.mark.parametrize(
    "content",
    [
        "Depot\nMarket, north\n007\n=1+1\n",
        "Stop\nmarket, NORTH\n\n007\n=1+1",
        '=1+1\nDepot\n"Market, north"\n007\n',
        "order;name\n3;'=1+1\n0;Depot\n2;007\n4;Depot\n1;Market, north\n",
        "2 3 4 0",
        "2,3,4,0,2\n",
        "2\x1d\n\x1e3\n4\n0\n",
        "row\n2\n3\n4\n0\n",
        "[2, 3, 4, 0]",
        '{"cost": null, "tour": [2, 3, 4, 0]}',
        "TYPE: TOUR\nTOUR_SECTION\n3 4 5 1 -1\nEOF\n",
    ],
)
def test_every_form_gives_the_same_order(save, day, content):
    assert read_order(save(content), day) == [0, 2, 3, 1]


@pytest.mark.parametrize("extension", ["csv", "tsv", "xlsx", "json", "tour"])
def test_our_own_plans_are_read_back(tmp_path, day, extension):
    for problem in (day, TSP.from_coordinates([[0, 0], [0, 1], [2, 2], [3, 0]])):
        write_plan(tmp_path / f"plan.{extension}", problem, [0, 2, 3, 1])
        assert read_order(tmp_path / f"plan.{extension}", problem) == [0, 2, 3, 1]


def test_numbers_are_names_where_stops_are_so_named(save):
    day = read_day(save("name,lat,lon\n1,0,0\n2,0,1\n3,0,2\n"), speed=30)
    assert read_order(save("1\n3\n2\n"), day) == read_order(save("0\n2\n1\n"), day) == [0, 2, 1]


@pytest.mark.parametrize(
    "content, cause",
    [
        ("Depot\n007\n=1+1\nMarket north\n", "row 4: .*did you mean 'Market, north'"),
        ("Depot\n007\n007\n=1+1\n", "row 3: '007' is already in row 2"),
        ("Depot\n007\n", "the order leaves out '=1.1' and 1 more"),
        ("2 3 4 5", "entry 4: '5' is not the number of a stop"),
        ('{"tour": [2, 3.5]}', "entry 2: '3.5'"),
        ('{"cost": 1}', "expected a list"),
    ],
)
def test_faults(save, day, content, cause):
    with pytest.raises(InputError, match=f"file.csv: {cause}"):
        read_order(save(content), day)


def test_a_fixed_end_must_come_last(save, day):
    with pytest.raises(InputError, match="the day ends at '007'"):
        read_order(save("2 3 4 0"), day.with_end(3))


EXTENSIONS = ["csv", "tsv", "xlsx", "json", "geojson", "gpx", "tour"]


@pytest.mark.parametrize("extension", EXTENSIONS)
def test_a_skipped_stop_in_a_plan_is_passed_over(save, tmp_path, day, extension):
    whole = read_day(save(STOPS, "stops.csv"), speed=30, depot="Depot")
    write_plan(path := tmp_path / f"plan.{extension}", whole, [0, 3, 2, 4, 1])
    with pytest.warns(InputWarning, match="without 'Done', which `skip` names"):
        assert read_order(path, day.with_start(60)) == [0, 2, 3, 1]


@pytest.mark.parametrize(
    "content", ["done\nMarket, north\n007\n=1+1", "2 3 1 4 0", "row\n1\n2\n3\n4\n0", "[2, 3, 4, 0, 1]"]
)
def test_a_skipped_stop_in_a_list_is_passed_over(save, day, content):
    with pytest.warns(InputWarning, match="without 'Done'"):
        assert read_order(save(content), day) == [0, 2, 3, 1]


def test_the_mornings_order_fits_the_rest_of_the_day(save):
    stops = save("name,lat,lon\nYard,0,0\na,0,1\nb,0,2\nc,0,3\n", "stops.csv")
    rest = read_day(stops, speed=30, depot="b", end="Yard", skip=["Yard", "a", "b"])
    with pytest.warns(InputWarning, match="without 'Yard' and 'a'"):
        order = read_order(save("Yard\na\nb\nc\nYard\n"), rest)
    assert [rest.names[stop] for stop in order] == ["b", "c", "Yard"]


def test_a_trip_of_skipped_stops_takes_its_reload_with_it(save):
    stops = save("name,lat,lon,deliver\nYard,0,0,\na,0,1,5\nb,0,2,5\nc,0,3,5\n", "stops.csv")
    day = read_day(stops, speed=30, capacity=5, reload="10min", skip=["b"])
    with pytest.warns(InputWarning, match="without 'b'"):
        assert read_order(save("Yard\na\nYard\nb\nYard\nc\nYard\n"), day) == [0, 1, 0, 2]


def test_a_plan_with_one_feature_a_line_is_read(save, tmp_path, day):
    write_plan(path := tmp_path / "plan.geojson", day, [0, 2, 3, 1])
    lines = map(json.dumps, json.loads(path.read_bytes())["features"])
    assert read_order(save("\n".join(lines)), day) == [0, 2, 3, 1]


ODD = "\0\x01\t\n\r\x1a\x1b\x1e\x7f\x85\xa0\u200e\u2028\u202e\u2066\ufeff\ufffd\ufffe\ud800 ='\""


@pytest.mark.parametrize("extension", EXTENSIONS)
@pytest.mark.parametrize("form", ["a{}b", "{}a", "a{}", "{}", "{}=1"])
def test_names_that_differ_by_an_odd_character_come_back(tmp_path, extension, form):
    names = [form.format(character) for character in [*ODD, ""]] + ["name", "late"]
    problem = TSP.from_coordinates([(stop, 0) for stop in range(len(names))])
    problem.names, problem.geographic = tuple(names), True
    tour = [0, *range(len(names) - 1, 0, -1)]
    write_plan(path := tmp_path / f"plan.{extension}", problem, tour)
    assert read_order(path, problem) == tour


def test_an_altered_name_without_its_row_is_found_unless_it_is_ambiguous(save):
    day = read_day(save("name,lat,lon\nYard,0,0\na\x01,0,1\nb\x01,0,2\nb\x02,0,3\n"), speed=30)
    assert read_order(save("b\x02\na\ufffd\nb\x01\n"), day) == [0, 3, 1, 2]
    with pytest.raises(InputError, match="row 2: several stops are written 'b\ufffd'"):
        read_order(save("a\ufffd\nb\ufffd\nb\ufffd\n"), day)


def test_names_count_for_more_than_rows_that_have_changed(save, day):
    content = 'name,row\nDepot,0\n007,2\n=1+1,3\n"Market, north",4\n'
    assert read_order(save(content), day) == [0, 3, 1, 2]
