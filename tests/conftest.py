import os
import random
import shutil
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

from tests.clock import SimulatedClock

settings.register_profile(
    "seeded", derandomize=True, deadline=None, database=None, suppress_health_check=[HealthCheck.too_slow]
)
settings.load_profile("seeded")

SHARED = Path(__file__).resolve().parents[2] / "shared"


@pytest.fixture(scope="session")
def data():
    """The folder of real instances, which are other people's and so are read in place."""
    folder = SHARED / "data"
    if not folder.is_dir():
        (pytest.fail if os.environ.get("CI") else pytest.skip)(f"the real instances are not at {folder}")
    return folder


@pytest.fixture(autouse=True, scope="session")
def compiled():
    """Tests are small, and must still reach compiled code. A process that they start chooses for itself."""
    from deap_tsp.compiler.tiers import always_compile

    always_compile()


@pytest.fixture(autouse=True)
def seed_random(monkeypatch):
    random.seed(0)
    # Where `solve` draws its seed if it is given none.
    monkeypatch.setattr("secrets.randbits", random.Random(0).getrandbits)


@pytest.fixture
def clock(monkeypatch):
    """The clock of time limits and of a study's budgets."""
    simulated = SimulatedClock()
    for module in "compiler.clock", "analysis.budgets.stopwatch", "analysis.trial_task":
        monkeypatch.setattr(f"deap_tsp.{module}.time", simulated)
    monkeypatch.setattr("deap_tsp.compiler.clock._paused", (0.0, None))
    return simulated


@pytest.fixture
def road(tmp_path):
    from tests.straight_road import StraightRoad

    return StraightRoad(tmp_path)


@pytest.fixture
def roads_cache(tmp_path, monkeypatch):
    """An empty one. Kernels stay where they are, and no key or proxy is set."""
    from deap_tsp.compiler.cache import cache_root

    monkeypatch.setenv("NUMBA_CACHE_DIR", str(cache_root()))
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "cache"))
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    for engine in ("ORS", "OSRM", "VALHALLA"):
        monkeypatch.delenv(f"{engine}_API_KEY", raising=False)
    return tmp_path / "cache" / "deap-tsp" / "roads"


@pytest.fixture(scope="session")
def town_network(tmp_path_factory):
    from deap_tsp.roads.networks import network_for
    from tests.road_samples import TOWN, needs

    needs("osrm")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("XDG_CACHE_HOME", str(tmp_path_factory.mktemp("town")))
        return network_for(TOWN, "car")


@pytest.fixture
def town_is_built(town_network, roads_cache):
    """The example's network takes seconds to build, so tests share it."""
    shutil.copytree(town_network, roads_cache / town_network.name)
