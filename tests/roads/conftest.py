import json
from types import SimpleNamespace

import numpy as np
import pytest


@pytest.fixture(autouse=True)
def every_test_has_its_own_cache(roads_cache):
    pass


@pytest.fixture(scope="session")
def liechtenstein(data):
    table = json.loads((data / "roads/osrm-table.json").read_text())
    return SimpleNamespace(
        stops=data / "roads/stops.csv",
        extract=data / "roads/liechtenstein.osm.pbf",
        seconds=np.array(table["durations"]),
        metres=np.array(table["distances"]),
    )
