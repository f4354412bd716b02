"""Keeping a run on disk, and taking it up again."""

import json
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from deap_tsp.errors import InputError
from deap_tsp.evolution.islands import Island
from deap_tsp.formats.files import FilePath, blaming, check_writable, write_bytes
from deap_tsp.runtime.checkpoint_file import Snapshot, check_first_line, decode, encode

SECONDS_BETWEEN_SAVES = 10.0
LARGEST_BYTES = 2**32
_LONGEST_FIRST_LINE = 64


class Checkpoint:
    """One run's file. Without a path it does nothing."""

    def __init__(self, path: FilePath | None, fingerprint: Callable[[], str]) -> None:
        self._path, self._problem = path, "" if path is None else fingerprint()
        self._latest: Callable[[], Snapshot] | None = None
        self._due = time.monotonic() + SECONDS_BETWEEN_SAVES

    def load(self, size: int) -> Snapshot | None:
        """What an earlier run of this problem left, if anything."""
        if self._path is None:
            return None
        check_writable(self._path)
        with self._refusing():
            file = Path(self._path)
            # An empty file, as mktemp makes, holds nothing to lose.
            if not file.exists() or not file.stat().st_size:
                return None
            if file.stat().st_size > LARGEST_BYTES:
                raise InputError(f"a checkpoint holds up to {LARGEST_BYTES // 2**30} GiB")
            with file.open("rb") as stream:
                check_first_line(stream.readline(_LONGEST_FIRST_LINE).removesuffix(b"\n"))
            snapshot = decode(file.read_bytes())
            if snapshot.problem != self._problem or any(
                len(each.best_tour) != size for each in snapshot.islands
            ):
                raise InputError("the checkpoint belongs to another problem")
            return snapshot

    def check(self, snapshot: Snapshot, settings: dict[str, Any]) -> None:
        stored = snapshot.settings | {"seed": snapshot.seed, "islands": len(snapshot.islands)}
        with self._refusing():
            for name, value in json.loads(json.dumps(settings)).items():
                if stored.get(name) != value:
                    raise InputError(f"the checkpoint was made with {name} {stored.get(name)}, not {value}")

    @contextmanager
    def _refusing(self) -> Iterator[None]:
        try:
            with blaming(self._path or ""):
                yield
        except InputError as error:
            raise InputError(f"{error}. It is left as it is: name another file, or remove it") from None

    def note(
        self,
        settings: dict[str, Any],
        seed: int,
        rounds: int,
        islands: list[Island],
        account: Callable[[], dict[str, Any]],
    ) -> None:
        """Remember the state after a round, and save it if that is due."""
        self._latest = lambda: Snapshot(self._problem, settings, seed, rounds, islands, account())
        if time.monotonic() >= self._due:
            self.save()

    def save(self) -> None:
        """A failure here must not end the search or hide its result, so it is a warning."""
        if self._path is not None and self._latest is not None:
            try:
                write_bytes(self._path, encode(self._latest()))
            except InputError as error:
                warnings.warn(f"the checkpoint could not be saved: {error}", RuntimeWarning, stacklevel=2)
        self._due = time.monotonic() + SECONDS_BETWEEN_SAVES
