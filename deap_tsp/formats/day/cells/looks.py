"""What the cells of a column look like, whatever its header says."""

import re
from collections.abc import Callable, Iterable
from datetime import UTC, date
from functools import cached_property, lru_cache
from itertools import islice

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells import dates, phrases, zones
from deap_tsp.formats.day.cells.calendar import Calendar, Moment
from deap_tsp.formats.day.cells.geography import parse_position
from deap_tsp.formats.day.cells.numerals import NO_VALUE, is_number
from deap_tsp.formats.day.cells.times import parse_duration
from deap_tsp.formats.day.cells.windows import Opening, WindowCells, is_closed, is_open
from deap_tsp.formats.day.cells.words import plain

_HOUR, _MINUTE = "(?:[01]?[0-9]|2[0-4])", "[0-5][0-9]"
_CLOCK = re.compile(
    rf"(?<![0-9.:/#]){_HOUR}(?::{_MINUTE}(?![0-9])|[hu]{_MINUTE}\b|(?:\.{_MINUTE})?"
    rf"(?:hs?\b| ?(?:[ap]\.?m\b|uhr\b|uur\b|時)))|^0[0-9]\.{_MINUTE}$|\b(?:klo?\.?|ore) ?{_HOUR}\b"
)
# A plus code, a Canadian postcode or the number of a flat may hold such as 3H, which is no hour.
_CODE = re.compile(
    r"\b(?:[2-9cfghjmpqrvwx]{4,8}\+[2-9cfghjmpqrvwx]{2,7}|[a-z][0-9][a-z] ?[0-9][a-z][0-9]"
    r"|(?:apt|apartment|flat|unit|suite|room|building|gate|dock)\.? ?[0-9]+h)\b"
)
_TWO_TIMES = re.compile(rf"[0-9][a-z. ]{{0,5}}(?:[-~/]| {phrases.TO} ) ?{_HOUR}(?![0-9])")
_WORDED_HOUR = re.compile(
    r"\b(?:before|after|until|between|vor|bis|ab|zwischen|entre|entro|dopo|dalle|fore|efter|mellan|senast)"
    rf" (?:l[ae]s? )?{_HOUR}(?:\.{_MINUTE})?(?![\w.,]\w| \w{{4}})|\b[0-9]+ ?min"
)
_SHORT_NUMBERS = re.compile("[^0-9]*+(?:(?:[0-9]{1,2}|[0-2]?[0-9][0-5][05])(?:[^0-9]++|$))++")
_AT_MIDNIGHT = re.compile(r"[ t]00:00(?::00)?$")
PART_OF_THE_DAY = re.compile("|".join(phrases.PARTS_OF_THE_DAY))
_SOME_START = Moment(0.0, date(2000, 1, 4), UTC)
_SAMPLE, _LONGEST = 100, 200


@lru_cache(maxsize=4096)
def _as_windows(text: str) -> list[Opening] | None:
    """Of `plain` text, as are the other tests of one cell."""
    if not _SHORT_NUMBERS.fullmatch(text) or is_number(text):
        return None
    try:
        return WindowCells(Calendar(_SOME_START)).ranges(zones.AFTER_A_TIME.sub(r"\g<time>", text), "hhmm")
    except InputError:
        return None


def is_range(text: str) -> bool:
    if dates.DATE.search(text):
        return len(_CLOCK.findall(re.sub(rf"{zones.OFFSET}$", "", text))) > 1
    if _CLOCK.fullmatch(text):
        return False
    if _CLOCK.search(text) and _TWO_TIMES.search(text):
        return True
    return any(opens != closes for opens, closes, _ in _as_windows(text) or ())


def mentions_a_time(text: str) -> bool:
    """As a note would: ``before 10``, ``takes 20 min``."""
    text = _CODE.sub("", text)
    return bool(_CLOCK.search(text) or _WORDED_HOUR.search(text))


def is_time(text: str) -> bool:
    text, instant = _CODE.sub("", text), dates.unix_time(text)
    return bool(_CLOCK.search(text) or is_range(text) or (instant and not instant.second))


def is_datum(cell: str) -> bool:
    """Whether the cell is a number, a time, a date or a position, and so neither a name nor a header."""
    text = plain(cell[:_LONGEST])
    if is_number(text) or _is_duration(text) or _is_position(text):
        return True
    return (
        text[:1].isdigit()
        and not re.search(r"[^\W\d_]{4}", text)
        and bool(is_time(text) or dates.DATE.search(text))
    )


def _passes(parse: Callable[[str], object], text: str) -> bool:
    try:
        parse(text)
    except InputError:
        return False
    return True


def _is_duration(text: str) -> bool:
    text = text.rpartition("-")[2] if re.fullmatch("[0-9]+ ?- ?[0-9]+ ?min.*", text) else text
    return _passes(lambda cell: parse_duration(cell, "h"), text)


def _is_position(text: str) -> bool:
    return len(re.findall("[0-9][.,][0-9]{2}|°", text)) > 1 and _passes(parse_position, text)


class Looks:
    """Judged from the first different values of a column."""

    def __init__(self, cells: Iterable[str]) -> None:
        self._cells = cells

    @cached_property
    def sample(self) -> list[str]:
        filled = (cell for cell in dict.fromkeys(self._cells) if cell.lower() not in NO_VALUE)
        return [plain(cell[:_LONGEST]) for cell in islice(filled, _SAMPLE)]

    @cached_property
    def _limited(self) -> list[str]:
        return [text for text in self.sample if not is_open(text)]

    @property
    def is_limited(self) -> bool:
        """Whether any cell says more than "any time" or "n/a"."""
        return bool(self._limited)

    def _mostly(self, test: Callable[[str], object]) -> bool:
        return 2 * sum(bool(test(text)) for text in self._limited) >= len(self._limited) > 0

    @cached_property
    def times(self) -> bool:
        """Times of day, alone or in ranges."""
        return self._mostly(lambda text: is_time(text) or is_closed(text)) and any(map(is_time, self.sample))

    @cached_property
    def windows(self) -> bool:
        """Times of day that could be read as they stand, unlike notes that mention one."""
        if not self.times or self.minutes or all(map(_AT_MIDNIGHT.search, self.sample)):
            return False
        return self.dates or self._mostly(lambda text: is_datum(text) or is_closed(text) or _as_windows(text))

    @cached_property
    def ranges(self) -> bool:
        return self.times and any(map(is_range, self.sample))

    @cached_property
    def only_ranges(self) -> bool:
        return self.times and self._mostly(lambda text: is_range(text) or is_closed(text))

    @cached_property
    def of_the_clock(self) -> bool:
        """Times of day that could not be durations at a stop."""
        texts = (_CODE.sub("", text) for text in self.sample)
        return any(_CLOCK.search(text) and not re.match("0?[0-3] ?[:h](?!.*[ap]m)", text) for text in texts)

    @cached_property
    def parts_of_the_day(self) -> bool:
        return self._mostly(lambda text: PART_OF_THE_DAY.fullmatch(text) or is_time(text))

    @cached_property
    def dates(self) -> bool:
        return self._mostly(dates.DATE.search)

    @cached_property
    def numbers(self) -> bool:
        return self._mostly(is_number)

    @cached_property
    def durations(self) -> bool:
        """With a unit or without."""
        return self._mostly(_is_duration)

    @cached_property
    def minutes(self) -> bool:
        """Durations that can be nothing else."""
        is_marked = any(re.search("min|sec|^0?0:|^pt|'$", text) for text in self.sample)
        return is_marked and self.durations and not self.of_the_clock

    @cached_property
    def positions(self) -> bool:
        return bool(self.sample) and all(map(_is_position, self.sample))

    @cached_property
    def data(self) -> bool:
        return self._mostly(lambda text: is_datum(text) or is_range(text))
