import pytest

from deap_tsp import TSP, InputError
from deap_tsp.formats.day.order import read_order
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
        ("2 3 4 1", "entry 4: '1' is not the number of a stop"),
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
