import pytest

from deap_tsp import InputError, InputWarning, read_day
from tests.road_samples import metres, needs, write_map, write_stops

needs("osrm")
pytestmark = pytest.mark.filterwarnings("ignore:.*from the other stops")

WEST, EAST = (50.0, 8.0), (50.0, 8.02)


@pytest.fixture
def read(tmp_path):
    extract = write_map(tmp_path / "map.osm", ({"highway": "residential"}, WEST, EAST))
    return lambda places, **options: read_day(write_stops(tmp_path, places), roads=extract, **options)


def test_a_stop_off_the_road_is_named_with_its_distance(read):
    # A hundredth of a degree of latitude is 1,112 m.
    with pytest.warns(
        InputWarning,
        match=r"car road network: 'Hut' \(row 4\) by 1.1 km and 'Farm' \(row 3\) by 334 m;",
    ):
        read({"Depot": WEST, "Farm": (50.003, 8.01), "Hut": (49.99, 8.01), "Near": (50.001, 8.01)})


def test_one_outside_the_map_is_refused_until_it_is_skipped(read):
    places = {"Depot": WEST, "Shop": EAST, "Coast": (55.0, 8.0)}
    with pytest.raises(InputError, match=r"'Coast' \(row 4\) by 556.0 km; check the coordinates"):
        read(places)
    assert read(places, skip=["Coast"]).names == ("Depot", "Shop")


@pytest.mark.parametrize("depot", [WEST, WEST[::-1]])
def test_swapped_coordinates_are_recognised(read, depot):
    with pytest.raises(InputError, match="'Shop' .* km.* latitude and longitude look swapped"):
        read({"Depot": depot, "Shop": EAST[::-1]})


def test_on_a_small_map_a_stop_keeps_off_a_road_that_leads_nowhere(tmp_path):
    grid = [[(50 + row / 1000, 8 + column / 1000) for column in range(6)] for row in range(6)]
    streets = [({"highway": "residential"}, *line) for line in [*grid, *zip(*grid, strict=True)]]
    car_park = ({"highway": "service"}, (49.9995, 8.002), (49.9995, 8.003))
    extract = write_map(tmp_path / "map.osm", *streets, car_park)
    day = read_day(write_stops(tmp_path, [grid[0][0], car_park[1]]), roads=extract)
    assert day.distances[0, 1, 0] == pytest.approx(metres(grid[0][0], grid[0][2]), rel=0.01)


def test_the_map_of_another_region(read):
    with pytest.raises(InputError, match="no stop is on this map"):
        read([(40.7, -74.0), (35.7, 139.7)])
