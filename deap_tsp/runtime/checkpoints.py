"""Keeping a run on disk, and taking it up again."""

import json
import time
import warnings
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from deap_tsp.errors import InputError
from deap_tsp.files import FilePath, blaming, check_writable, write_bytes
from deap_tsp.runtime.checkpoint_file import Snapshot, check_first_line, decode, encode

SECONDS_BETWEEN_SAVES = 10.0
LARGEST_BYTES = 2**32
_LONGEST_FIRST_LINE = 64


class Checkpoint:
    """One run's file, and the `snapshot` that an earlier run of the same problem left there, if any."""

    def __init__(self, path: FilePath, fingerprint: str, size: int) -> None:
        self._path, self.fingerprint = path, fingerprint
        self._latest: Callable[[], Snapshot] | None = None
        self._due = time.monotonic() + SECONDS_BETWEEN_SAVES
        check_writable(path)
        with self.refusing():
            self.snapshot = self._load(Path(path), size)

    def _load(self, file: Path, size: int) -> Snapshot | None:
        # An empty file, as mktemp makes, holds nothing to lose.
        if not file.exists() or not file.stat().st_size:
            return None
        if file.stat().st_size > LARGEST_BYTES:
            raise InputError(f"a checkpoint holds up to {LARGEST_BYTES // 2**30} GiB")
        with file.open("rb") as stream:
            check_first_line(stream.readline(_LONGEST_FIRST_LINE).removesuffix(b"\n"))
        stored = decode(file.read_bytes())
        if stored.problem != self.fingerprint or any(len(each.best_tour) != size for each in stored.islands):
            raise InputError("the checkpoint belongs to another problem")
        return stored

    def check(self, snapshot: Snapshot, settings: dict[str, Any]) -> None:
        stored = snapshot.settings | {"seed": snapshot.seed, "islands": len(snapshot.islands)}
        with self.refusing():
            for name, value in json.loads(json.dumps(settings)).items():
                if stored.get(name) != value:
                    raise InputError(f"the checkpoint was made with {name} {stored.get(name)}, not {value}")

    @contextmanager
    def refusing(self) -> Iterator[None]:
        try:
            with blaming(self._path):
                yield
        except InputError as error:
            raise InputError(f"{error}. It is left as it is: name another file, or remove it") from None

    def note(self, latest: Callable[[], Snapshot]) -> None:
        """Remember how to take a snapshot of the last round, and save one if that is due."""
        self._latest = latest
        if time.monotonic() >= self._due:
            self.save()

    def save(self) -> None:
        """A failure here must not end the search or hide its result, so it is a warning."""
        if self._latest is not None:
            try:
                write_bytes(self._path, encode(self._latest()))
            except (InputError, OSError) as error:
                warnings.warn(f"the checkpoint could not be saved: {error}", RuntimeWarning, stacklevel=2)
        self._due = time.monotonic() + SECONDS_BETWEEN_SAVES
