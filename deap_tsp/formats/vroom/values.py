"""A value of a request with its path, such as ``jobs[2].service``, which is checked as it is taken."""

import difflib
import json
import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any, NoReturn

import numpy as np

from deap_tsp.arrays import Floats
from deap_tsp.errors import InputError
from deap_tsp.formats.vroom.records import ALWAYS
from deap_tsp.messages import shown
from deap_tsp.problems.rules.checks import Window

LARGEST = 2**32 - 1  # of VROOM's figures; as a window's end, it stands for never
_LARGEST_ID = 2**53 - 1  # JSON's numbers are read as floats
_LARGEST_AMOUNT = 10**10
_ABSENT = object()


@dataclass(frozen=True)
class Value:
    """A value is false if its key is absent or null, and then gives the default of whatever is asked for."""

    content: Any
    path: str = ""

    def __bool__(self) -> bool:
        return self.content is not _ABSENT

    def __getitem__(self, key: str) -> "Value":
        step = f".{key}" if key.isidentifier() and len(key) < 40 else f"[{shown(key, 40)}]"
        member = self._members().get(key)
        return Value(_ABSENT if member is None else member, (self.path + step).removeprefix("."))

    def _members(self) -> dict[str, Any]:
        if self and not isinstance(self.content, dict):
            self.expect("an object")
        return self.content if self else {}

    def expect(self, wanted: str) -> NoReturn:
        if not self:
            raise InputError(f"{self.path} is missing: give {wanted}")
        if isinstance(self.content, list | dict):
            found = f"a list of {len(self.content):,}" if isinstance(self.content, list) else "an object"
        elif isinstance(self.content, str):
            found = f"the text {shown(self.content, 30)}"
        else:
            found = f"{self.content:.16g}" if isinstance(self.content, float) else json.dumps(self.content)
        raise InputError(f"{self.path or 'a request'} must be {wanted}, not {found}")

    def refuse(self, why: str) -> NoReturn:
        raise InputError(f"{self.path} cannot be honoured: {why}")

    def allow(self, keys: str) -> None:
        """Refuse any key but these, which are set apart by spaces: another might be a rule."""
        known = keys.split()
        for key in (key for key in self._members() if key not in known):
            near = difflib.get_close_matches(key[:40], known, n=1, cutoff=0.75)
            self[key].refuse("VROOM has no such key here" + (f"; did you mean {near[0]!r}?" if near else ""))

    def items(self) -> Iterator[tuple[str, "Value"]]:
        return ((key, self[key]) for key in self._members() if self[key])

    def entries(self, most: int = LARGEST) -> list["Value"]:
        if not self:
            return []
        if not isinstance(self.content, list):
            self.expect("a list")
        if len(self.content) > most:
            raise InputError(f"{self.path} has {len(self.content):,} entries, above the limit of {most:,}")
        return [Value(entry, f"{self.path}[{index}]") for index, entry in enumerate(self.content)]

    def text(self) -> str:
        if self and not isinstance(self.content, str):
            self.expect("text")
        return self.content if self else ""

    def flag(self) -> bool:
        if self and not isinstance(self.content, bool):
            self.expect("true or false")
        return self.content is True

    def number(self, least: float, most: float, what: str = "a number") -> float:
        if type(self.content) is not float or not least <= self.content <= most:
            self.expect(f"{what} from {least:,} to {most:,}")
        return self.content

    def whole(self, default: int | None = None, most: int = LARGEST) -> int:
        if not self and default is not None:
            return default
        if self.number(0, most, "a whole number") % 1:
            self.expect("a whole number")
        return int(self.content)

    def id(self) -> int:
        return self.whole(most=_LARGEST_ID)

    def limit(self) -> float:
        return self.whole() if self else math.inf

    def amounts(self, size: int) -> tuple[int, ...]:
        amounts = tuple(entry.whole(most=_LARGEST_AMOUNT) for entry in self.entries())
        if amounts and not size:
            raise InputError(f"{self.path} is given, but the first vehicle has no capacity")
        if self and len(amounts) != size:
            self.expect(f"a list of {size}, as long as the first vehicle's capacity")
        return amounts or (0,) * size

    def pair(self, form: str) -> list["Value"]:
        if not isinstance(self.content, list) or len(self.content) != 2:
            self.expect(form)
        return self.entries()

    def window(self) -> Window:
        opens, closes = (end.whole() for end in self.pair("[start, end]")) if self else (0, LARGEST)
        if closes < opens:
            raise InputError(f"{self.path} runs backwards, from {opens} to {closes}")
        return opens, math.inf if closes == LARGEST else closes

    def windows(self) -> tuple[Window, ...]:
        if self.content == []:
            self.expect("a list of one or more [start, end]")
        return tuple(sorted(entry.window() for entry in self.entries())) or (ALWAYS,)

    def matrix(self) -> Floats:
        if not (rows := self.entries()):
            self.expect("a square matrix")
        for row in rows:
            if not isinstance(row.content, list) or len(row.content) != len(rows):
                row.expect(f"a list of {len(rows):,}, since the matrix is square")
            # NumPy alone would also take texts, truth values and null.
            cells = np.array(row.content if set(map(type, row.content)) == {float} else -1.0)
            if not ((0 <= cells) & (cells <= LARGEST) & (cells == np.floor(cells))).all():
                for cell in row.entries():
                    cell.whole()
        return np.array(self.content)
