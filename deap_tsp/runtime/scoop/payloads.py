"""Packing tasks for SCOOP so that each problem travels to each worker once."""

import hashlib
import io
import operator
import pickle
import time
from typing import Any

import cloudpickle
from scoop import shared

from deap_tsp.problems.base import Problem
from deap_tsp.runtime.scoop.sockets import ask_for_constant

_BROADCAST_SECONDS, _PATIENCE_SECONDS = 0.5, 120

# SCOOP can set a name only once and never frees it, so names are digests and every run reuses them.
_problems: dict[str, Problem] = {}


class BrokerSilent(Exception):
    """The broker did not confirm a problem in time."""


class _Offer:
    """A problem on its way through `setConst`, which sends it ten times a second until the broker echoes it.

    That would be for ever if the broker has failed. Each attempt pickles the offer, so the second waits here.
    It is still sent, for a worker that was joining during the first.
    """

    def __init__(self, name: str, problem: Problem, seconds: float) -> None:
        self._name, self._problem, self._seconds, self._sent = name, problem, seconds, False

    def __reduce__(self) -> tuple[Any, ...]:
        if self._sent and shared.getConst(self._name, timeout=self._seconds) is None:
            raise BrokerSilent
        self._sent = True
        return operator.getitem, ([self._problem], 0)


class _Packer(cloudpickle.Pickler):
    """Unlike SCOOP's own pickler, it also sends lambdas and functions defined under the main guard."""

    def __init__(self, buffer: io.BytesIO, seconds: float) -> None:
        super().__init__(buffer)
        self._seconds = seconds

    def persistent_id(self, value: Any) -> str | None:
        if not isinstance(value, Problem):
            return None
        name = f"deap_tsp_{value._fingerprint}"
        if value._declared is not None:
            name += f"_{hashlib.sha256(cloudpickle.dumps(value._declared)).hexdigest()}"
        if name not in _problems:
            if shared.getConst(name, timeout=0) is None:
                shared.setConst(**{name: _Offer(name, value, self._seconds)})
            _problems[name] = value
        return name


class _Unpacker(pickle.Unpickler):
    def persistent_load(self, name: str) -> Problem:
        if name not in _problems:
            deadline = time.monotonic() + _PATIENCE_SECONDS
            problem = shared.getConst(name, timeout=_BROADCAST_SECONDS)
            if problem is None:
                problem = ask_for_constant(name, _PATIENCE_SECONDS)
            if problem is None:
                problem = shared.getConst(name, timeout=max(0, deadline - time.monotonic()))
            if problem is None:
                raise TimeoutError(f"the problem did not reach this worker in {_PATIENCE_SECONDS} s")
            _problems[name] = problem
        return _problems[name]


def pack(value: Any, seconds: float = _PATIENCE_SECONDS) -> bytes:
    """:param seconds: How long the broker may take to confirm a problem that is new to it."""
    buffer = io.BytesIO()
    _Packer(buffer, seconds).dump(value)
    return buffer.getvalue()


def unpack(payload: bytes) -> Any:
    return _Unpacker(io.BytesIO(payload)).load()
