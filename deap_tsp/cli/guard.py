"""The one check that no output of the command lands on an input, or on another output."""

import contextlib
import os
import stat
from collections.abc import Hashable
from typing import Any

from deap_tsp.errors import InputError
from deap_tsp.files import FilePath, split_clocks, split_sheet

_SINGLE_INPUTS = ("roads", "traffic", "distances", "order")


def find_clashes(options: dict[str, Any], problems: list[str]) -> dict[str, str]:
    """An error for each output, by its option, whose file is an input or an earlier output."""
    inputs = [*problems, *options["travel"], *(options[name] for name in _SINGLE_INPUTS)]
    taken = {
        _identity(path): f"one of the inputs ({given})"
        for given in filter(None, inputs)
        # Also as it is spelt, since a new file of that very name would hide the one that is meant.
        for path in (given, split_sheet(split_clocks(given)[1])[0])
    }
    # Keyed by file, because the two streams may share one, as after 2>&1.
    streams = {_identity(1): "standard output", _identity(2): "standard error"}
    outputs = [(name, name, file) for file, name in streams.items()]
    outputs += [(option, f"--{option} {path}", _identity(path)) for option, path in _outputs(options)]
    clashes = {}
    for option, label, file in outputs:
        if file and file in taken:
            clashes[option] = f"{label} is {taken[file]}, and writing there would lose it"
        taken.setdefault(file, f"the same file as {label}")
    return clashes


def _outputs(options: dict[str, Any]) -> list[tuple[str, str]]:
    """The status comes last, so that it is the one to blame for any clash that it has a part in."""
    checkpoints = [options["checkpoint"]]
    if options["checkpoint"] and ".." in (options["start"] or ""):
        from deap_tsp.cli.loading import start_times

        with contextlib.suppress(InputError):  # which the command reports
            if (count := len(start_times(options["start"], options["every"]))) > 1:
                checkpoints = [f"{options['checkpoint']}.{number}" for number in range(count)]
    named = {"checkpoint": checkpoints, "out": options["out"], "save-travel": [options["save_travel"]]}
    named |= {option: [options[option]] for option in ("plot", "status")}
    return [(option, path) for option, paths in named.items() for path in paths if path]


def _identity(file: FilePath | int) -> Hashable:
    """What all names of a file have in common; None for a pipe or a device, where nothing can be lost."""
    try:
        found = os.stat(file)
    except OSError:
        return None if isinstance(file, int) else os.path.normcase(os.path.realpath(file))
    return (found.st_dev, found.st_ino) if stat.S_ISREG(found.st_mode) else None
