"""Which words of an address may be the name of which street or place."""

import re
from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator
from functools import cached_property
from typing import NamedTuple

from deap_tsp.formats.day.addresses.spelling import (
    Word,
    completions,
    cut_short,
    in_full,
    in_short,
    spans,
    words_in,
)
from deap_tsp.roads.gazetteers.gazetteer import Gazetteer

_SHORTEST_FOR_SLIPS = (4, 10)  # the letters that a name's key needs for one slip, and for two
_MOST_NEAR_NAMES, _MOST_CUT_WORDS = 20, 3


class Reading(NamedTuple):
    span: range  # of the words
    key: str  # of the name
    slips: int


class NameIndex:
    def __init__(self, gazetteer: Gazetteer) -> None:
        self.names: dict[str, set[str]] = defaultdict(set)  # by key, as the gazetteer has them
        self._keys: dict[str, set[str]] = defaultdict(set)  # by each name in short, in full and cut short
        for spelling, name in gazetteer.names:
            if words := words_in(spelling):
                self.names[key := in_short(words)].add(name)
                for form in (key, full := in_full(words), cut_short(key), cut_short(full)):
                    self._keys[form].add(key)

    def exact(self, words: list[Word]) -> Iterator[Reading]:
        for span in spans(words, range(len(words))):
            if (key := in_short(words[at] for at in span)) in self.names:
                yield Reading(span, key, 0)

    def near(self, words: list[Word]) -> Iterator[Reading]:
        """With a slip or two, or with words cut short in a way of the writer's own."""
        for span in spans(words, range(len(words))):
            own = words[span.start : span.stop]
            short, full = in_short(own), in_full(own)
            # In full too, since the slip may be in the very word that has an abbreviation.
            found = [each for typed in {short, full} for each in self._mistyped(typed)]
            for typed in {short, full} if own[-1].is_cut else ():
                found += [(key, slips + 1) for key, slips in self._mistyped(f"{typed}.")]
            if 0 < sum(word.is_cut for word in own) <= _MOST_CUT_WORDS and _allowance(short):
                found += [(key, 1) for name in self._completed(own) for key in self._keys[name]]
            fewest = dict(sorted(found, reverse=True))
            yield from (Reading(span, key, max(slips, 1)) for key, slips in fewest.items() if key != short)

    def _completed(self, words: list[Word]) -> list[str]:
        pattern, names = completions(words), self._in_order
        first, last = (bisect_left(names, pattern.partition("[")[0] + end) for end in ("", "\uffff"))
        return list(filter(re.compile(pattern).fullmatch, names[first:last]))[:_MOST_NEAR_NAMES]

    def _mistyped(self, typed: str) -> Iterator[tuple[str, int]]:
        from rapidfuzz import process
        from rapidfuzz.distance import OSA

        most, numbers = _allowance(typed + " "), _numbers(typed)
        for length in range(len(typed) - most, len(typed) + most + 1) if most else ():
            names = self._by_shape.get((length, numbers), ())
            for name, count, _ in process.extract(
                typed, names, scorer=OSA.distance, score_cutoff=most, limit=_MOST_NEAR_NAMES
            ):
                if name.endswith(".") == typed.endswith("."):
                    yield from ((key, count) for key in self._keys[name] if count <= _allowance(key))

    @cached_property
    def _by_shape(self) -> dict[tuple[int, str], list[str]]:
        """By their length and their numbers: 5th Avenue is no slip for 6th."""
        names = defaultdict(list)
        for name in self._keys:
            names[len(name), _numbers(name)].append(name)
        return names

    @cached_property
    def _in_order(self) -> list[str]:
        return sorted(self._keys)


def _allowance(name: str) -> int:
    return sum(len(name) >= length for length in _SHORTEST_FOR_SLIPS)


def _numbers(name: str) -> str:
    return " ".join(re.findall("[0-9]+", name))
