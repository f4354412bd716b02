"""The one check that no output lands on an input, or on another output."""

import os
import stat
from collections.abc import Hashable, Iterable

from deap_tsp.errors import InputError
from deap_tsp.files import FilePath, files_in, split_clocks, split_sheet


class Guard:
    """The files that are taken: the inputs, and then each output as it is claimed."""

    def __init__(self, inputs: Iterable[FilePath | None]) -> None:
        self._taken = {
            identity(path): f"one of the inputs ({given})"
            for given in filter(None, inputs)
            # Also as it is spelt, since a new file of that very name would hide the one that is meant.
            for path in (given, split_sheet(split_clocks(given)[1])[0], *files_in(given))
        }

    def clash(self, label: str, file: Hashable) -> str:
        """Claim a file by its `identity`. Return the error if it is taken, or else nothing."""
        taken = self._taken.get(file) if file else None
        self._taken.setdefault(file, f"the same file as {label}")
        return f"{label} is {taken}, and writing there would lose it" if taken else ""

    def refuse(self, label: str, path: FilePath) -> None:
        if clash := self.clash(label, identity(path)):
            raise InputError(clash)


def identity(file: FilePath | int) -> Hashable:
    """What all names of a file have in common; None for a pipe or a device, where nothing can be lost."""
    try:
        found = os.stat(file)
    except (TypeError, ValueError):  # no path at all, which its reader or writer reports
        return None
    except OSError:
        return None if isinstance(file, int) else os.path.normcase(os.path.realpath(file))
    return (found.st_dev, found.st_ino) if stat.S_ISREG(found.st_mode) else None
