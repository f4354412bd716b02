import shutil

import pytest

from deap_tsp import InputError, read_day, write_plan
from tests.launch import ROOT


@pytest.fixture(autouse=True)
def desk(tmp_path, monkeypatch):
    for name in ("stops.csv", "calm.csv", "peak.csv", "traffic.csv"):
        shutil.copy(ROOT / "tests" / "cases" / name, tmp_path)
    (tmp_path / "link.csv").symlink_to("stops.csv")
    monkeypatch.chdir(tmp_path)
    before = {path: path.read_bytes() for path in tmp_path.iterdir()}
    yield
    assert {path: path.read_bytes() for path in before} == before


@pytest.mark.parametrize("name", ["stops.csv", "./link.csv", "traffic.csv"])
def test_the_saved_table_never_replaces_an_input(name):
    with pytest.raises(InputError, match=f"save_travel='{name}' is one of the inputs"):
        read_day("stops.csv", roads="town.osm.pbf", traffic="traffic.csv", start="08:00", save_travel=name)


@pytest.mark.parametrize("name", ["stops.csv", "link.csv", "peak.csv"])
def test_a_plan_never_replaces_a_file_that_its_day_was_read_from(name, tmp_path, monkeypatch):
    day = read_day("stops.csv", ["07:30=peak.csv", "09:15=calm.csv"], start="07:00").with_start(30_000)
    monkeypatch.chdir(tmp_path.parent)
    with pytest.raises(InputError, match="is one of the inputs"):
        write_plan(tmp_path / name, day, range(day.size))
    write_plan(tmp_path / "traffic2.csv", day, range(day.size))
