"""Which file an argument names. The command asks before it loads anything heavy."""

import os
import re

from deap_tsp.formats.files import FilePath

_WITH_SHEET = re.compile(r"(.+\.xls[xm])#(.+)", re.IGNORECASE)


def split_sheet(path: FilePath) -> tuple[FilePath, str | None]:
    """The file and the sheet of ``week.xlsx#Tuesday``, unless a file has that very name."""
    named = None if os.path.exists(path) else _WITH_SHEET.fullmatch(os.fspath(path))
    return (named[1], named[2]) if named else (path, None)


def split_clocks(entry: FilePath) -> tuple[list[str], FilePath]:
    """The times of day and the file of ``07:30,09:15=times.npy``, unless a file has that very name."""
    if isinstance(entry, str) and "=" in entry and not os.path.exists(entry):
        clocks, path = entry.split("=", 1)
        if clocks.strip()[:1].isdigit() and "/" not in clocks:
            return clocks.split(","), os.path.expanduser(path.strip())
    return [], entry
