from functools import partial
from random import Random

import pytest

from deap_tsp import InputError, InputWarning, read_day
from deap_tsp.formats.day.addresses.matching import Matcher
from deap_tsp.roads.gazetteers.extract import gazetteer_of
from deap_tsp.roads.networks import addresses_for, network_for
from tests.photon import asked, photon
from tests.road_samples import metres, needs
from tests.trip_logs import write_rows
from tests.typed_addresses import houses_in, typed, write_without


@pytest.fixture(autouse=True)
def engine():
    needs("osrm")


def matches(extract, addresses):
    with gazetteer_of(extract) as gazetteer:
        return list(map(Matcher(gazetteer).match, addresses))


def test_each_way_of_tagging_a_house_is_found_and_the_index_is_built_once(villages, caplog):
    expected = {
        "7 Mill Lane, Ash": (47.1002, 9.501),
        "7 Mill Lane, 9494": (47.1602, 9.501),
        "11 Mill Lane, Frêne": (47.1002, 9.503),
        "31 Mill Lane, Ash": (47.1002, 9.507),
        "20 Mill Lane, 9495 Ash": (47.1006, 9.5052),
        "Crust, Ash": (47.1002, 9.503),
    }
    for _ in range(2):
        assert [each[::2] for each in matches(villages, expected)] == [
            ("exact", at) for at in expected.values()
        ]
    assert caplog.text.count("indexing the addresses") == 1


def test_a_real_map(liechtenstein, tmp_path):
    rng, houses = Random(5), houses_in(liechtenstein.extract)
    held = rng.sample(list(houses), 300)
    found = matches(liechtenstein.extract, [typed(each, rng) for each in held])
    gaps = (
        min(metres(match.point or (0, 0), at) for at in houses[each])
        for match, each in zip(found, held, strict=True)
    )
    assert sum(gap <= 100 for gap in gaps) >= 0.95 * len(held)
    thinned = write_without(liechtenstein.extract, held, tmp_path / "thinned.osm.pbf")
    absent = [typed(each, rng, has_town=has_town) for each in held for has_town in (True, False)]
    assert "exact" not in {match.quality for match in matches(thinned, absent)}


def test_a_geocoder_sees_only_what_the_map_does_not_settle(villages, tmp_path):
    rows = [
        ("name", "address"),
        ("A", "11 Mill Lane, Ash"),
        ("B", "7 Mill Lane, Birch"),
        ("C", "Kirchgasse 3, Ash"),
    ]
    with photon() as server, pytest.warns(InputWarning, match="the plan goes only as far as the road"):
        day = read_day(write_rows(tmp_path / "stops.csv", rows), roads=villages, geocoder=server.url)
    assert asked(server) == ["Kirchgasse 3, Ash"]
    assert day.coordinates.tolist() == [[47.1002, 9.503], [47.1602, 9.501], [47.1, 9.53]]


def test_a_damaged_extract(liechtenstein, tmp_path, roads_cache):
    (cut := tmp_path / "cut.osm.pbf").write_bytes(liechtenstein.extract.read_bytes()[:300_000])
    with pytest.raises(InputError, match="damaged or cut short"):
        matches(cut, [])
    assert not any(path.is_dir() for path in roads_cache.iterdir())


@pytest.mark.parametrize("built", [addresses_for, partial(network_for, profile="car")])
def test_a_latitude_that_is_no_number_is_damage_too(villages, tmp_path, built):
    (damaged := tmp_path / "damaged.osm").write_text(
        villages.read_text("utf-8").replace("47.101", "4x"), "utf-8"
    )
    with pytest.raises(InputError, match="damaged or cut short"):
        built(damaged)
