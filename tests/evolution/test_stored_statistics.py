import random
from collections import Counter, namedtuple
from datetime import datetime, timedelta
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from deap import tools

from deap_tsp import InputError, eaMGA, make_toolbox
from deap_tsp.runtime.checkpoint_file import decode, encode
from tests.forms import FORMS

Span = namedtuple("Span", "low high")
TOOLBOX = make_toolbox(FORMS["names"].problem)


def costs(everyone):
    return [each.fitness.values for each in everyone]


STATISTICS = {
    "mean": lambda everyone: np.mean(costs(everyone)),
    "by_axis": lambda everyone: np.min(costs(everyone), axis=0),
    "least": lambda everyone: min(costs(everyone)),
    "counts": lambda everyone: [Counter(tuple(each[:2]) for each in everyone)],
    "leader": lambda everyone: max(everyone, key=lambda each: each.fitness),
    "fitness": lambda everyone: max(each.fitness for each in everyone),
    "arrays": lambda _: (np.float32(0.1), np.int8(3), np.True_, np.eye(2, dtype=int), np.empty((0, 3))),
    "numbers": lambda _: [float("inf"), 2j, np.complex64(1j), Fraction(1, 3), Decimal("0.10"), 10**30, None],
    "others": lambda _: [{3}, Span(1, (2,)), timedelta(1, 2, 3), datetime(2020, 1, 2), {1: {"dict": []}}],
}


def logbook_of(functions, ngen, **options):
    random.seed(1)
    stats = tools.MultiStatistics(all=tools.Statistics())
    for name, function in functions.items():
        stats.register(name, function)
    islands = [TOOLBOX.population(n=6) for _ in range(2)]
    return eaMGA(islands, TOOLBOX, ngen=ngen, stats=stats, verbose=False, **options)[1].chapters["all"]


def test_statistics_keep_their_types_through_two_resumes(tmp_path):
    for ngen in (1, 2, 3):
        resumed = logbook_of(STATISTICS, ngen, checkpoint=tmp_path / "run")
    unbroken = logbook_of(STATISTICS, 3)
    assert repr(list(resumed)) == repr(list(unbroken))
    for line, twin in zip(resumed, unbroken, strict=True):
        assert list(map(type, line.values())) == list(map(type, twin.values()))
        assert line["leader"].fitness == twin["leader"].fitness


def test_a_statistic_that_cannot_be_stored_is_named(tmp_path):
    functions = {"odd": lambda _: range(3)}
    with pytest.warns(RuntimeWarning, match="statistic of type range: it keeps a str"):
        logbook_of(functions, 1, checkpoint=tmp_path / "run")
    assert logbook_of(functions, 1, checkpoint=tmp_path / "run").select("odd") == ["range(0, 3)"]


@pytest.mark.parametrize(
    "value",
    [
        {"eval": "1"},
        {},
        {"numpy": ["O", None, [1]]},
        {"numpy": ["a", None, [3]]},
        {"numpy": ["f8,(", None, [3]]},
        {"numpy": ["float32", None, [1e308]]},
        {"numpy": ["float32", None, [{"numpy": ["complex64", None, [1]]}]]},
        {"individual": [[9], 1.0]},
        {"fitness": [1, 2]},
        {"Decimal": "x"},
    ],
)
def test_a_wrong_statistic_under_a_right_checksum_is_refused(value, tmp_path):
    logbook_of({"count": len}, 1, checkpoint=(file := tmp_path / "run"))
    snapshot = decode(file.read_bytes())
    snapshot.account["typed_logbook"][0]["dict"].append(["odd", value])
    file.write_bytes(encode(snapshot))
    with pytest.raises(InputError, match=r"run: the checkpoint is damaged.*left as it is"):
        logbook_of({"count": len}, 2, checkpoint=file)
