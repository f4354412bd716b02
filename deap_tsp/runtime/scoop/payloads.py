"""Packing tasks for SCOOP so that each problem travels to each worker once."""

import hashlib
import io
import operator
import pickle
import time
from functools import lru_cache
from typing import Any, cast
from weakref import WeakKeyDictionary

import cloudpickle
from scoop import shared

from deap_tsp.problems.base import AnyProblem, data_of, declared_genes, fingerprint_of
from deap_tsp.problems.data import DayData
from deap_tsp.problems.timed import TDTSP
from deap_tsp.runtime.scoop.sockets import ask_for_constant
from deap_tsp.runtime.threads import Unchanging

_BROADCAST_SECONDS, _PATIENCE_SECONDS = 0.5, 120

# SCOOP can set a name only once and never frees it, so names are digests and every run reuses them.
_problems: dict[str, AnyProblem] = {}
_references: WeakKeyDictionary[AnyProblem, tuple[str, float]] = WeakKeyDictionary()  # its name and its start
_packed: WeakKeyDictionary[Unchanging, bytes] = WeakKeyDictionary()


class BrokerSilent(Exception):
    """The broker did not confirm a problem in time."""


class _Offer:
    """A problem on its way through `setConst`, which sends it ten times a second until the broker echoes it.

    That would be for ever if the broker has failed. Each attempt pickles the offer, so the second waits here.
    It is still sent, for a worker that was joining during the first.
    """

    def __init__(self, name: str, problem: AnyProblem, seconds: float) -> None:
        self._name, self._problem, self._seconds, self._sent = name, problem, seconds, False

    def __reduce__(self) -> tuple[Any, ...]:
        if self._sent and shared.getConst(self._name, timeout=self._seconds) is None:
            raise BrokerSilent
        self._sent = True
        return operator.getitem, ([self._problem], 0)


class _Packer(cloudpickle.Pickler):
    """Unlike SCOOP's own pickler, it also sends lambdas and functions defined under the main guard."""

    def __init__(self, buffer: io.BytesIO, seconds: float, whole: Any) -> None:
        super().__init__(buffer)
        self._seconds, self._whole = seconds, whole

    def persistent_id(self, value: Any) -> tuple[str, float] | bytes | None:
        if isinstance(value, Unchanging) and value.compiled and value is not self._whole:
            if value not in _packed:
                _packed[value] = pack(value, self._seconds)
            return _packed[value]
        if not isinstance(value, AnyProblem):
            return None
        if value not in _references:
            # Days that differ only in their start travel as one, or memory would grow with each start time.
            start = _start_of(value)
            _references[value] = self._share(_starting(value, 0.0)), start
        return _references[value]

    def _share(self, problem: AnyProblem) -> str:
        name = f"deap_tsp_{type(problem).__name__}_{fingerprint_of(problem)}"
        if declared_genes(problem) is not None:
            name += f"_{hashlib.sha256(cloudpickle.dumps(declared_genes(problem))).hexdigest()}"
        if name not in _problems:
            if shared.getConst(name, timeout=0) is None:
                shared.setConst(**{name: _Offer(name, problem, self._seconds)})
            _problems[name] = problem
        return name


class _Unpacker(pickle.Unpickler):
    def persistent_load(self, reference: tuple[str, float] | bytes) -> Any:
        if isinstance(reference, bytes):
            return _unpacked_once(reference)
        name, start = reference
        if name not in _problems:
            _problems[name] = _received(name)
        _problems[name] = _starting(_problems[name], start)
        return _problems[name]


def _start_of(problem: AnyProblem) -> float:
    return data.day.start if isinstance(data := data_of(problem), DayData) else 0.0


def _starting(problem: AnyProblem, start: float) -> AnyProblem:
    if _start_of(problem) == start:
        return problem
    return (
        problem.varied(start=start)
        if isinstance(problem, DayData)
        else cast(TDTSP, problem).with_start(start)
    )


def _received(name: str) -> AnyProblem:
    deadline = time.monotonic() + _PATIENCE_SECONDS
    problem = shared.getConst(name, timeout=_BROADCAST_SECONDS)
    if problem is None:
        problem = ask_for_constant(name, _PATIENCE_SECONDS)
    if problem is None:
        problem = shared.getConst(name, timeout=max(0, deadline - time.monotonic()))
    if problem is None:
        raise TimeoutError(f"the problem did not reach this worker in {_PATIENCE_SECONDS} s")
    return problem


def pack(value: Any, seconds: float = _PATIENCE_SECONDS) -> bytes:
    """:param seconds: How long the broker may take to confirm a problem that is new to it."""
    buffer = io.BytesIO()
    _Packer(buffer, seconds, value).dump(value)
    return buffer.getvalue()


def unpack(payload: bytes) -> Any:
    return _Unpacker(io.BytesIO(payload)).load()


_unpacked_once = lru_cache(32)(unpack)
