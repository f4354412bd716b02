"""A vehicle's shift, from its words to the clock of the day."""

import math
from collections.abc import Sequence
from typing import Any

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells.anchoring import anchored
from deap_tsp.formats.day.cells.calendar import Calendar, Moment, give_the_date
from deap_tsp.formats.day.cells.times import clock_notation
from deap_tsp.formats.day.cells.windows import NEVER, Opening, WindowCells
from deap_tsp.formats.day.rules import day_ending_at
from deap_tsp.messages import shown
from deap_tsp.problems.checks import as_amount
from deap_tsp.problems.travel.traffic import DAY

Shift = tuple[float | None, float | None]  # None where the day's start or end holds


class Shifts:
    """Reads the shifts of one list of vehicles, as windows are read."""

    def __init__(self, given: list[Any], start: Moment | None) -> None:
        ends = [end for each in given if _is_pair(each) for end in each if isinstance(end, str)]
        texts = [each for each in given if isinstance(each, str)]
        self._cells, self._start = WindowCells(Calendar(start, texts + ends)), start
        self._notation = clock_notation(ends, None)
        self.doubt = ""  # what was assumed about the shift that was read last

    def read(self, given: Any) -> Shift | None:
        """None for a vehicle that does not work today."""
        self._cells.doubt = self.doubt = ""
        ends = (None, None) if given is None else given
        if not isinstance(given, str) and not _is_pair(ends):
            raise InputError(f"expected such as '07:00-15:30', or a start and an end, not {given!r}")
        if not (isinstance(given, str) or any(isinstance(end, str) for end in ends)):
            start, until = (end if end in (None, math.inf) else as_amount(end, "the value") for end in ends)
            return start, until
        text = given if isinstance(given, str) else "-".join(map(_text, ends))
        todays = [each for each in self._openings(given, text) if self._is_today(each)]
        if len(todays) > 1:
            raise InputError(f"{shown(text)} is several shifts; give each a row, or give a break")
        if todays and todays[0].earliest == todays[0].latest:
            self.doubt = "" if ":" in text else f"{shown(text)} is read as when it leaves, not as a length"
            return self._placed(todays[0].earliest, math.inf)
        self.doubt = self._cells.doubt and f"{shown(text)} {self._cells.doubt}"
        return self._placed(*todays[0][:2]) if todays else None

    def _openings(self, given: Any, text: str) -> list[Opening]:
        try:
            if isinstance(given, str):
                found = self._cells.ranges(given, None)
            else:
                found = self._cells.pair(_text(given[0]), _text(given[1]), (self._notation,) * 2)
        except InputError as error:
            if "is not a window" not in str(error):
                raise InputError(str(error).replace("the window", "it")) from None
            raise InputError(f"{shown(text)} is not a shift, such as 07:00-15:30") from None
        # As a window, the whole day sets no limit; but a shift still says when to leave.
        return found or [Opening(0.0, DAY) if text.startswith("0") else Opening(-math.inf, math.inf)]

    def _is_today(self, opening: Opening) -> bool:
        today = self._start.day if self._start else None
        if opening.day and not today:
            raise InputError(f"this has a date, but the day has none; {give_the_date(opening.day)}")
        return opening != NEVER and opening.day in (None, today)

    def _placed(self, begins: float, ends: float) -> Shift:
        """From a start at 22:00, a shift from 02:00 is tonight's."""
        if begins == -math.inf:
            if self._start and ends < math.inf:
                ends = day_ending_at(ends, self._start.clock)
            return None, _limit(ends)
        if self._start and (nearest := anchored({0: [(begins, ends)]}, self._start.clock)[0][0])[0] >= 0:
            begins, ends = nearest
        return begins, _limit(ends)


def _limit(end: float) -> float | None:
    return end if end < math.inf else None


def _is_pair(given: Any) -> bool:
    return isinstance(given, Sequence) and not isinstance(given, str) and len(given) == 2


def _text(end: Any) -> str:
    if end is not None and not isinstance(end, str):
        raise InputError("give both ends as text, or both as seconds")
    return end or ""
