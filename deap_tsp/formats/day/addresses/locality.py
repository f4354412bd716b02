"""Whether the rest of an address, beside its street and its number, agrees with where an entry is."""

from collections.abc import Iterable
from typing import NamedTuple

from deap_tsp.formats.day.addresses.spelling import Word, code_of, countries, in_short, key_of, spans
from deap_tsp.roads.gazetteers.gazetteer import Entry, Gazetteer

ROUGHLY, SURELY = 1, 2
_LONGEST_CODE, _SHORTEST_MISTYPED, _SHORTEST_POSTCODE = 2, 4, 4


class Agreement(NamedTuple):
    town: int  # 0 if not at all; roughly, if it is mistyped or is only a place nearby
    postcode: bool
    other_town: bool
    other_postcode: bool
    unknown: list[int]  # the positions of the words that say nothing known

    @property
    def is_said(self) -> bool:
        return bool(self.town or self.postcode)

    @property
    def is_elsewhere(self) -> bool:
        """Unknown words may be a town that is not on the map."""
        return not self.is_said and bool(self.other_town or self.other_postcode or self.unknown)


class Localities:
    def __init__(self, gazetteer: Gazetteer) -> None:
        self.towns: dict[str, set[str]] = {}  # for the key of each spelling, those of the names
        for spelling, name in gazetteer.towns:
            if any(map(str.isalpha, spelling)):  # a map has slips too, such as a house number for a town
                self.towns.setdefault(key_of(spelling), set()).add(key_of(name))
        self.postcodes = {code for code in map(code_of, gazetteer.postcodes) if len(code) > _LONGEST_CODE}


class Remainder:
    """The words at these positions, as they may be read."""

    def __init__(self, words: list[Word], free: Iterable[int], name: range, known: Localities) -> None:
        self._words, self._free, self._name, self._known = words, list(free), name, known
        longest_first = sorted(spans(words, self._free), key=len, reverse=True)
        self._spans = [
            (set(span), in_short(words[at] for at in span), "".join(words[at].text for at in span))
            for span in longest_first
        ]

    def agreement(self, entry: Entry) -> Agreement:
        free, found = set(self._free), dict.fromkeys(Agreement._fields[:-1], 0)
        for span, key, code in self._spans:
            if span <= free and (meaning := self._meaning(key, code, entry)):
                free -= span
                found[meaning[0]] = max(found.get(meaning[0], 0), meaning[1])
        # A state's or a country's two letters; but beside the street's name, such as "NW" is a part of that.
        beside = self._name.start - 1, self._name.stop
        free -= {at for at in free if _is_code(self._words[at]) and at not in beside}
        for span, key, _ in self._spans if free else ():
            free -= span if span <= free and key in countries() else set()
        flags = (bool(found[name]) for name in ("postcode", "other_town", "other_postcode"))
        return Agreement._make([found["town"], *flags, sorted(free)])

    def _meaning(self, key: str, code: str, entry: Entry) -> tuple[str, int] | None:
        from rapidfuzz.distance import OSA

        own, town, areas = code_of(entry.postcode), key_of(entry.town), set(map(key_of, entry.areas))
        if own and own in (code, code.partition("-")[0]):
            return "postcode", True
        if names := self._known.towns.get(key):
            return (
                ("town", SURELY)
                if town in names
                else ("town", ROUGHLY)
                if areas & names
                else ("other_town", True)
            )
        if key in map(key_of, entry.regions):
            return "region", True
        if code in self._known.postcodes or (code.isdigit() and len(code) >= _SHORTEST_POSTCODE):
            return "other_postcode" if own else "postcode of a place without", True
        is_mistyped = len(key) >= _SHORTEST_MISTYPED and not any(map(str.isdigit, key))
        return (
            ("town", ROUGHLY)
            if is_mistyped and any(OSA.distance(key, each) < 2 for each in (town, *areas))
            else None
        )


def _is_code(word: Word) -> bool:
    return len(word.text) <= _LONGEST_CODE and word.text.isascii() and not word.is_number
