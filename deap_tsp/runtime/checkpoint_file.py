"""The checkpoint format, version 1.

Three lines of text, then the islands' arrays, little-endian, in the order of `_shapes`::

    deap-tsp checkpoint 1
    the SHA-256 of all that follows this line
    a JSON header
"""

import hashlib
import json
import math
from typing import Any, NamedTuple

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.runtime.checkpoint_rules import StoredIsland, check_run, count

_MAGIC, _VERSION = b"deap-tsp checkpoint ", b"1"
_FLAGS = ("settled", "final", "hospitable")


class Snapshot(NamedTuple):
    """A run between two rounds, before the migration."""

    problem: str  # a fingerprint
    settings: dict[str, Any]  # what else must agree for the run to go on
    seed: int
    rounds: int
    islands: list[StoredIsland]
    account: dict[str, Any]  # what the run has logged so far


def _shapes(members: int, size: int, memory: int) -> list[tuple[str, tuple[int, ...]]]:
    """Of an island's tours, their costs, its best tour and its memory."""
    return [("<i4", (members, size)), ("<f8", (members,)), ("<i4", (size,)), ("<f8", (memory,))]


def encode(snapshot: Snapshot) -> bytes:
    entries, blocks = [], []
    for island in snapshot.islands:
        shape = [*island.tours.shape, len(island.memory)]
        flags = {key: bool(getattr(island, key)) for key in _FLAGS}
        entries.append({"shape": shape, "best_cost": island.best_cost} | flags)
        for array, (kind, _) in zip(island, _shapes(*shape), strict=False):
            blocks.append(np.ascontiguousarray(array, kind).tobytes())
    header = json.dumps(snapshot._asdict() | {"islands": entries}, default=_plain, skipkeys=True)
    body = b"".join([header.encode(), b"\n", *blocks])
    return b"\n".join([_MAGIC + _VERSION, hashlib.sha256(body).hexdigest().encode(), body])


def _plain(value: Any) -> Any:
    """Users' statistics may be anything."""
    return value.tolist() if isinstance(value, np.ndarray | np.generic) else repr(value)


def check_first_line(first: bytes) -> None:
    version = first.removeprefix(_MAGIC)
    if not first.startswith(_MAGIC) or not version.isdigit() or len(version) > 9:
        raise InputError("not a checkpoint, or a damaged one")
    if version != _VERSION:
        raise InputError(f"a checkpoint of version {int(version)}, which needs a later release of deap-tsp")


def decode(content: bytes) -> Snapshot:
    first, _, rest = content.partition(b"\n")
    digest, _, body = rest.partition(b"\n")
    check_first_line(first)
    if hashlib.sha256(body).hexdigest().encode() != digest:
        raise InputError("the checkpoint is damaged or cut short")
    try:
        return _snapshot(*body.split(b"\n", 1))
    except (ValueError, TypeError, KeyError, OverflowError, RecursionError):
        raise InputError("the checkpoint is damaged: its header does not describe its content") from None


def _snapshot(header: bytes, blocks: bytes) -> Snapshot:
    fields, islands, offset = json.loads(header), [], 0
    for entry in fields["islands"]:
        arrays = []
        for kind, shape in _shapes(*map(count, entry["shape"])):
            stored = np.frombuffer(blocks, kind, math.prod(shape), offset)
            arrays.append(stored.astype(kind[1:]).reshape(shape))
            offset += stored.nbytes
        flags = (bool(entry[key]) for key in _FLAGS)
        islands.append(StoredIsland._make([*arrays, float(entry["best_cost"]), *flags]))
    if not islands or offset != len(blocks):
        raise ValueError
    settings, account = dict(fields["settings"]), dict(fields["account"])
    check_run(settings, account, islands)
    seed, rounds = count(fields["seed"]), count(fields["rounds"])
    return Snapshot(str(fields["problem"]), settings, seed, rounds, islands, account)
