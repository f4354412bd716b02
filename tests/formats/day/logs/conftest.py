import warnings
from types import SimpleNamespace

import pytest

from deap_tsp import read_day
from deap_tsp.problems.base import source_of
from tests.trip_logs import TUESDAY, write_rows, write_town


@pytest.fixture
def learned(tmp_path):
    """The town's day under this traffic: a file, or its rows. With what was read, and the warnings."""

    def learned(traffic, stops=None, delimiter=",", **options):
        if isinstance(traffic, list):
            traffic = write_rows(tmp_path / "trips.csv", traffic, delimiter)
        usual = {} if options.keys() & {"travel", "roads"} else {"speed": 30}
        with warnings.catch_warnings(record=True, action="always") as caught:
            options = usual | {"start": f"{TUESDAY} 06:00"} | options
            day = read_day(stops or write_town(tmp_path), traffic=traffic, **options)
        said = "\n".join(str(each.message) for each in caught)
        return SimpleNamespace(day=day, read="\n".join(source_of(day).account), said=said)

    return learned
