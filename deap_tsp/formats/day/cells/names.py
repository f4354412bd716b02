"""Stops' names, and finding them however they were typed."""

import difflib
import re
import unicodedata
from collections.abc import Iterable

from deap_tsp.errors import InputError
from deap_tsp.messages import shown

_INVISIBLE = dict.fromkeys(map(ord, "\u00ad\u200b\u200e\u200f\u2060\ufeff"))
_APOSTROPHES = str.maketrans("‘’", "''")
_GUARD = re.compile(r"^'(?=[-=+@])")  # which our own CSV files put before a name such as =1+1
_LONGEST = 1_000


def tidy(name: str) -> str:
    """The name as it is shown: composed, with single spaces."""
    if len(name) > _LONGEST:
        name = name.strip()[: _LONGEST + 1]
    return unicodedata.normalize("NFC", " ".join(name.translate(_INVISIBLE).split()))


def loose(name: str) -> str:
    """What all spellings of a name have in common."""
    return unguarded(unicodedata.normalize("NFKC", tidy(name).casefold()).translate(_APOSTROPHES))


def unguarded(cell: str) -> str:
    return _GUARD.sub("", cell)


def checked(name: str) -> str:
    """`tidy`, for a cell that must name a place."""
    if len(name.strip()) > _LONGEST:
        raise InputError(f"a name is longer than the limit of {_LONGEST:,} characters")
    if not (name := tidy(name)):
        raise InputError("the name is empty")
    if "\ufffd" in name:
        raise InputError(f"the name {shown(name)} lost a letter when it was saved; type it again")
    return name


class Names:
    """Distinct names in order. Letter case counts only between names that differ in nothing else."""

    def __init__(self, names: Iterable[str], noun: str = "stop") -> None:
        self.names, self._noun = list(names), noun
        self._exact = {tidy(name): index for index, name in enumerate(self.names)}
        self._loose: dict[str, int | None] = {}
        for index, key in enumerate(map(loose, self.names)):
            self._loose[key] = None if key in self._loose else index

    def __len__(self) -> int:
        return len(self.names)

    def find(self, name: str) -> int | None:
        index = self._exact.get(tidy(name))
        return self._loose.get(loose(name)) if index is None else index

    def index(self, name: str) -> int:
        if (index := self.find(name)) is None:
            raise InputError(f"no {self._noun} is named {shown(name)}{self.suggestion(name)}")
        return index

    def nearest(self, name: str) -> str | None:
        spellings = {loose(known)[:60]: known for known in self.names}
        close = difflib.get_close_matches(loose(name)[:60], spellings, n=1, cutoff=0.7)
        return spellings[close[0]] if close else None

    def suggestion(self, name: str) -> str:
        near = self.nearest(name)
        return f"; did you mean {shown(near)}?" if near else ""
