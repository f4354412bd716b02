"""Checkpoints whose checksum is right, but whose content no run can have written."""

import math

import numpy as np
import pytest

from deap_tsp import InputError, solve
from deap_tsp.runtime import checkpoints
from deap_tsp.runtime.checkpoint_file import decode, encode
from fuzz.seeds import ROOT
from fuzz.wrappers import as_checkpoint
from tests.runtime.test_checkpoints import stored_runs

STAGE, MEMBERS, LAST = 0, 2, 5


def stored(name):
    return decode((ROOT / "tests" / "fixtures" / f"{name}.v1.checkpoint").read_bytes())


def remembering(index, value):
    return lambda run: run.islands[0].memory.put(index, value)


def with_field(name, value):
    return lambda run: run.islands.append(run.islands.pop()._replace(**{name: value}))


FAULTS = {
    "no total": ("steps", lambda run: run.account.pop("evaluations")),
    "seconds": ("steps", lambda run: run.account.update(seconds=math.nan)),
    "logbook": ("steps", lambda run: run.account.update(logbook={})),
    "line": ("steps", lambda run: run.account["logbook"][0].pop("nevals")),
    "setting": ("steps", lambda run: run.settings.update(algorithm="two\nlines")),
    "best cost": ("steps", with_field("best_cost", math.nan)),
    "false proof": ("steps", with_field("final", True)),
    "short memory": ("steps", with_field("memory", [1.0])),
    "cost": ("steps", lambda run: run.islands[0].costs.put(0, math.nan)),
    "stage": ("steps", remembering(STAGE, 6)),
    "count": ("steps", remembering(LAST, math.inf)),
    "members": ("points", remembering(MEMBERS, 0)),
    "famous": ("eaMGA", lambda run: run.account["famous"][0][0].pop()),
}


@pytest.mark.parametrize("fault", FAULTS)
def test_what_no_run_writes_is_refused(fault):
    name, spoil = FAULTS[fault]
    spoil(run := stored(name))
    with pytest.raises(InputError, match="damaged"):
        decode(encode(run))


MISFITS = {
    "another search": ("steps", with_field("memory", np.array([6, 0, 0, 0, 1, 0, 3.0]))),
    "best cost": ("points", with_field("best_cost", 1.0)),
    "cost": ("matrix", lambda run: run.islands[0].costs.put(0, 1)),
}


@pytest.mark.parametrize("misfit", MISFITS)
def test_what_no_run_writes_for_this_problem_is_refused(misfit, tmp_path):
    name, spoil = MISFITS[misfit]
    spoil(run := stored(name))
    (file := tmp_path / "run").write_bytes(encode(run))
    with pytest.raises(InputError, match="damaged.*left as it is"):
        solve(stored_runs()[name], generations=3, checkpoint=file)
    assert file.read_bytes() == encode(run)


@pytest.mark.parametrize("header", [b"[" * 100_000, b'{"islands":[{"shape":[99999,99999,0]}]}'], ids=len)
def test_a_hostile_header_is_refused(header):
    with pytest.raises(InputError, match="damaged"):
        decode(as_checkpoint(header + b"\n"))


@pytest.mark.parametrize("algorithm", ["auto", "exact", "eax", "sga", "mga"])
@pytest.mark.parametrize("kind", ["points", "matrix", "day"])
def test_every_round_that_a_run_writes_is_accepted(kind, algorithm, tmp_path, monkeypatch):
    saved = []
    monkeypatch.setattr(checkpoints, "SECONDS_BETWEEN_SAVES", 0)
    monkeypatch.setattr(checkpoints, "write_bytes", lambda path, content: saved.append(decode(content)))
    generations = 3 if algorithm in ("sga", "mga") else 60
    options = {"generations": generations, "islands": 2, "seed": 0, "checkpoint": tmp_path / "run"}
    result = solve(stored_runs()[kind], algorithm=algorithm, **options)
    assert len(saved) > result.generations
