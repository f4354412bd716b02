import json
import runpy

import pytest

from deap_tsp import read_fleet
from fuzz.fleet_seeds import SIDE


@pytest.fixture
def read(tmp_path):
    def read_from_objects(instance, side=None):
        (tmp_path / SIDE).write_text(json.dumps(side))
        (tmp_path / "case.vrp.json").write_text(json.dumps(instance))
        return read_fleet(tmp_path / "case.vrp.json")

    return read_from_objects


@pytest.fixture
def read_text(tmp_path):
    def read_from_text(text, name="case.vrp"):
        (tmp_path / name).write_text(text)
        return read_fleet(tmp_path / name)

    return read_from_text


@pytest.fixture(scope="session")
def referee(data):
    return runpy.run_path(str(data.parent / "fleet_referee.py"))["Instance"]
