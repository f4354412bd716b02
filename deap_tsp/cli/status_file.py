"""The exit status in a file, for batch jobs: SCOOP's launcher exits with 0 whatever happens."""

import os
import re
from collections.abc import Callable

from deap_tsp.cli.exits import DONE, FAILED, reporting_faults
from deap_tsp.errors import InputError
from deap_tsp.formats.files import blaming, check_writable, write_text


def recording_status(path: str | None, command: Callable[[], int | None]) -> int:
    """Run the command. The file says that it failed until it has ended, so a killed run leaves no 0."""
    if path is None:
        return reporting_faults(command)
    if refusal := reporting_faults(lambda: _claim(path)):
        return refusal
    status = reporting_faults(command)
    written = reporting_faults(lambda: write_text(path, f"{status}\n")) == DONE
    return status if written else status or FAILED


def _claim(path: str) -> None:
    check_writable(path)
    if os.path.isfile(path):
        with blaming(path), open(path, "rb") as file:
            if not re.fullmatch(rb"\d{0,3}\s?", file.read(8)):
                raise InputError("this holds something other than an exit status, which would be lost")
    elif os.path.exists(path):
        return  # what is sent to a pipe or a terminal cannot be taken back
    write_text(path, f"{FAILED}\n")
