"""The command's inputs and outputs, none of which may be the same file as an output."""

import contextlib
from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any

from deap_tsp.errors import InputError
from deap_tsp.files import FilePath
from deap_tsp.formats.guard import Guard, identity

USUAL_EVERY = "15 min"
_SINGLE_INPUTS = ("roads", "traffic", "distances", "vehicles", "order", "plan")
Expansion = Callable[[str], Iterable[FilePath]]  # the files that a plan's or a picture's name stands for


def refuse_clashes(options: dict[str, Any], expand: Expansion) -> None:
    """:param options: Those of one command, which lacks some of the other's."""
    for clash in find_clashes(defaultdict(lambda: None, options), [options["problem"]], expand).values():
        raise InputError(clash)


def find_clashes(
    options: dict[str, Any], problems: list[str], expand: Expansion = lambda path: [path]
) -> dict[str, str]:
    """An error for each output, by its option, whose file is an input or an earlier output."""
    guard = Guard([*problems, *options["travel"], *(options[name] for name in _SINGLE_INPUTS)])
    # Keyed by file, because the two streams may share one, as after 2>&1.
    streams = {identity(1): "standard output", identity(2): "standard error"}
    outputs = [(name, name, file) for file, name in streams.items()]
    outputs += [
        (option, f"--{option} {file}", identity(file))
        for option, path in _outputs(options)
        for file in (expand(path) if option in ("out", "plot") else [path])
    ]
    return {option: clash for option, label, file in outputs if (clash := guard.clash(label, file))}


def _outputs(options: dict[str, Any]) -> list[tuple[str, str]]:
    """The status comes last, so that it is the one to blame for any clash that it has a part in."""
    checkpoints = [options["checkpoint"]]
    if options["checkpoint"] and ".." in (options["start"] or "") and not options["flexible_start"]:
        from deap_tsp.cli.loading import start_times

        with contextlib.suppress(InputError):  # which the command reports
            if (count := len(start_times(options["start"], options["every"] or USUAL_EVERY))) > 1:
                checkpoints = [f"{options['checkpoint']}.{number}" for number in range(count)]
    named = {"checkpoint": checkpoints, "out": options["out"]}
    named |= {f"save-{what}": [options[f"save_{what}"]] for what in ("travel", "traffic", "stops")}
    named |= {option: [options[option]] for option in ("plot", "status")}
    return [(option, path) for option, paths in named.items() for path in paths if path]
