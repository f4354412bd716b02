"""The entry that an address means, and how sure that is.

No parser decides which words are the street. Each run of words that the gazetteer knows is tried as one, and
the reading wins that explains the rest best.
"""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from deap_tsp.formats.day.addresses.locality import ROUGHLY, SURELY, Agreement, Localities, Remainder
from deap_tsp.formats.day.addresses.names import NameIndex, Reading
from deap_tsp.formats.day.addresses.spelling import Word, code_of, key_of, words_in
from deap_tsp.formats.day.records import EXACT, NEAR, NONE, STREET_ONLY, Match
from deap_tsp.messages import listed
from deap_tsp.roads.gazetteers.gazetteer import HOUSE, PLACE, STREET, TOWN, Entry, Gazetteer
from deap_tsp.roads.geodesy import in_space

LONGEST_ADDRESS, _MOST_WORDS = 300, 40
# Entries of one address are one place within the first, and one site within the second. A street has no
# gap as wide as the third.
_ONE_PLACE_METRES, _ONE_SITE_METRES, _GAP_METRES = 100, 400, 1_000
_MOST_POINTS = 500
_SUFFIXES = ("bis", "ter", "quater")


class _Candidate(NamedTuple):
    cost: tuple[int, ...]  # of its reading; the least wins
    match: Match


class _Standing(NamedTuple):
    """An entry that the address does not rule out."""

    entry: Entry
    agreement: Agreement


class Matcher:
    def __init__(self, gazetteer: Gazetteer) -> None:
        self._gazetteer, self._index, self._known = gazetteer, NameIndex(gazetteer), Localities(gazetteer)
        self._entries = cache(self._entries_of)

    def match(self, address: str) -> Match:
        words = words_in(address[:LONGEST_ADDRESS])
        if len(address) > LONGEST_ADDRESS or len(words) > _MOST_WORDS:
            return Match(NONE, "too long for an address")
        candidates = list(self._candidates(words, self._index.exact(words)))
        if not any(each.match.quality == EXACT for each in candidates):
            candidates += self._candidates(words, self._index.near(words))
        if not candidates:
            return Match(NONE, "")
        least = min(each.cost for each in candidates)
        best, *rivals = dict.fromkeys(each.match for each in candidates if each.cost == least)
        if (
            best.point
            and _spread([best.point, *(each.point for each in rivals if each.point)]) > _ONE_SITE_METRES
        ):
            return Match(NONE, f"it may be {listed((each.found for each in (best, *rivals)), 4, 'or')}")
        return best

    def _entries_of(self, key: str) -> list[Entry]:
        return [entry for name in sorted(self._index.names[key]) for entry in self._gazetteer.entries(name)]

    def _candidates(self, words: list[Word], readings: Iterable[Reading]) -> Iterator[_Candidate]:
        for reading in readings:
            entries, is_town = self._entries(reading.key), reading.key in self._known.towns
            if street := [each for each in entries if each.kind in (HOUSE, STREET)]:
                for number in self._numbers(words, reading.span, street):
                    if number or not is_town:
                        yield from self._on_street(words, reading, number, street)
            if places := [each for each in entries if each.kind == (TOWN if is_town else PLACE)]:
                yield from self._at_place(words, reading, places)

    def _numbers(self, words: list[Word], name: range, street: list[Entry]) -> list[range]:
        """Where the house number may stand: right behind the name or before it. It may have a letter."""
        numbers, found = {code_of(each.number) for each in street}, []
        for first in (name.stop, name.start - 1, name.start - 2):
            if not (0 <= first < len(words) and words[first].is_number):
                continue
            behind = [
                at
                for at in range(first + 1, min(first + 3, len(words)))
                if words[at].part == words[first].part
            ]
            longest = [
                range(first, at + 1) for at in reversed(behind) if first >= name.stop or at < name.start
            ]
            fitting = (span for span in longest if _code(words, span) in numbers or _has_suffix(words, span))
            span = next(fitting, range(first, first + 1))
            is_postcode = _code(words, span) in self._known.postcodes and _code(words, span) not in numbers
            if not is_postcode and (first >= name.stop or span.stop == name.start):
                found.append(span)
        own = [span for span in found if words[span.start].part == words[name.start].part]
        return own or found or [range(0)]

    def _standing(
        self, words: list[Word], name: range, number: range, entries: list[Entry]
    ) -> list[_Standing]:
        """Those in the town that agrees best."""
        free = (at for at in range(len(words)) if at not in name and at not in number)
        remainder, agreements = Remainder(words, free, name, self._known), {}
        by_rank = defaultdict(list)
        for entry in entries:
            if (where := (entry.postcode, entry.town, entry.areas, entry.regions)) not in agreements:
                agreements[where] = remainder.agreement(entry)
            agreement = agreements[where]
            if not agreement.is_elsewhere:
                rank = (
                    agreement.town == SURELY,
                    agreement.town == SURELY or agreement.postcode,
                    agreement.town,
                )
                by_rank[*rank, -len(agreement.unknown)].append(_Standing(entry, agreement))
        return by_rank[max(by_rank)] if by_rank else []

    def _on_street(
        self, words: list[Word], reading: Reading, number: range, street: list[Entry]
    ) -> Iterator[_Candidate]:
        if not (standing := self._standing(words, reading.span, number, street)):
            yield _only_elsewhere(reading, street)
            return
        typed, unknown = _code(words, number), standing[0].agreement.unknown
        houses = [each for each in standing if each.entry.kind == HOUSE and typed]
        same = [each for each in houses if code_of(each.entry.number) == typed]
        found = _in_postcode(same or [each for each in houses if _is_like(code_of(each.entry.number), typed)])
        # Such a word may make it another street: Old Mill Lane is not Mill Lane.
        beside = sum(
            len(words[at].text) for at in unknown if words[at].part == words[reading.span.start].part
        )
        if beside and not found:
            return
        if found:
            is_plain = not (reading.slips or beside or any(at > reading.span.start for at in unknown))
            match = self._settled(found, _in_postcode(standing), street, is_plain and bool(same))
        elif reading.key in self._known.towns and unknown:
            return
        else:
            match = _street_only([each.entry for each in _in_postcode(standing)], typed)
        rest = not standing[0].agreement.is_said, not found, not same, len(unknown)
        yield _Candidate((reading.slips + beside, *rest), match)

    def _at_place(self, words: list[Word], reading: Reading, places: list[Entry]) -> Iterator[_Candidate]:
        if not (standing := _in_postcode(self._standing(words, reading.span, range(0), places))):
            return
        (entry, agreement), part = standing[0], words[reading.span.start].part
        if agreement.unknown and (
            entry.kind == TOWN
            or not agreement.is_said
            or any(words[at].part == part for at in agreement.unknown)
        ):
            return
        # A map names only some shops, so one of this name need not be the only one.
        is_plain = not (reading.slips or agreement.unknown) and agreement.is_said and entry.kind == PLACE
        unexplained = sum(len(words[at].text) for at in agreement.unknown)
        match = self._settled(standing, standing, places, is_plain)
        yield _Candidate((reading.slips + unexplained, not agreement.is_said, False, False, 0), match)

    def _settled(
        self, found: list[_Standing], rivals: list[_Standing], all_named: list[Entry], is_plain: bool
    ) -> Match:
        """Of entries with the right name and number.

        :param rivals: All of that name that the address does not rule out. If they are on two streets, the
            true house may be on the other one, and missing from the map.
        """
        entries, agreement = [each.entry for each in found], found[0].agreement
        if (spread := _spread(list(map(_point, entries)))) > _ONE_SITE_METRES:
            return _several(entries)
        is_alone = self._gazetteer.is_whole and len({key_of(each.town) for each in all_named}) == 1
        gap = _GAP_METRES * (1 if self._gazetteer.is_whole else 3)  # a server gives only some of a street
        doubts = {
            "it may be in another town": not (agreement.is_said or is_alone or entries[0].kind == TOWN),
            "the postcode differs": agreement.other_postcode,
            "the town is written otherwise": agreement.town != SURELY
            and (agreement.other_town or (agreement.town == ROUGHLY and not agreement.postcode)),
            "several places have this address": spread > _ONE_PLACE_METRES,
            "another street has this name too": not _is_one_street([each.entry for each in rivals], gap),
        }
        entry, doubt = (
            _most_central(entries),
            next((f", but {why}" for why, holds in doubts.items() if holds), ""),
        )
        return Match(EXACT if is_plain and not doubt else NEAR, _written(entry) + doubt, _point(entry))


def _code(words: list[Word], span: range) -> str:
    return "".join(words[at].text for at in span) if len(span) < 2 or not words[span[1]].is_number else " "


def _has_suffix(words: list[Word], span: range) -> bool:
    text = words[span[-1]].text
    return len(span) == 2 and not text.isdigit() and (len(text) == 1 or text in _SUFFIXES)


def _leading(number: str) -> int:
    return int(found[0]) if (found := re.match("[0-9]{1,9}", number)) else 0


def _is_like(number: str, typed: str) -> bool:
    """As 12 is to 12a, or 12-16 to 14."""
    if (ends := re.fullmatch("([0-9]{1,9})-([0-9]{1,9})", number)) and int(ends[2]) - int(ends[1]) < 20:
        return _leading(typed) in range(int(ends[1]), int(ends[2]) + 1, 2 - (int(ends[2]) - int(ends[1])) % 2)
    return _leading(number) == _leading(typed)


def _in_postcode(standing: list[_Standing]) -> list[_Standing]:
    return [each for each in standing if each.agreement.postcode] or standing


def _street_only(entries: list[Entry], typed: str) -> Match:
    """At the nearest number on the same side, or else in the middle of the street."""
    if len({key_of(each.town) for each in entries}) > 1 and _spread(list(map(_point, entries))) > _GAP_METRES:
        return _several([each._replace(number="", postcode="") for each in entries])
    if houses := [each for each in entries if each.kind == HOUSE and typed]:
        gaps = [abs(_leading(each.number) - _leading(typed)) for each in houses]
        entry = houses[int(np.argmin([gap + 10 * (gap % 2) for gap in gaps]))]
        where = f"at no. {entry.number}"
    else:
        entry, where = _most_central(entries), "in its middle"
    return Match(STREET_ONLY, f"{_written(entry._replace(number=''))}, {where}", _point(entry))


def _only_elsewhere(reading: Reading, street: list[Entry]) -> _Candidate:
    towns = listed(sorted({each.town or each.postcode for each in street} - {""}), 4)
    found = (
        f"{street[0].name} is known only in {towns}"
        if towns
        else f"{street[0].name} is known, but not its town"
    )
    return _Candidate((LONGEST_ADDRESS + reading.slips, -len(reading.key)), Match(NONE, found))


def _several(entries: list[Entry]) -> Match:
    texts = list(dict.fromkeys(map(_written, entries)))
    return Match(
        NONE, f"it may be {listed(texts, 4, 'or')}" if texts[1:] else f"{texts[0]} is in several places"
    )


def _written(entry: Entry) -> str:
    if entry.kind == TOWN:
        return ", ".join(
            [f"the middle of {entry.name}", *({entry.town} - {entry.name, ""}), *entry.regions[-1:]]
        )
    parts = (entry.name, entry.number), (entry.postcode, entry.town)
    return ", ".join(filter(None, (" ".join(part).strip() for part in parts)))


def _point(entry: Entry) -> tuple[float, float]:
    return round(entry.latitude, 6), round(entry.longitude, 6)


def _gaps(points: list[tuple[float, float]]) -> np.ndarray:
    """The metres between each two of them, or of a sample."""
    spatial = in_space(np.array(points[:: len(points) // _MOST_POINTS + 1]))
    return np.linalg.norm(spatial[:, None] - spatial, axis=2)


def _spread(points: list[tuple[float, float]]) -> float:
    return float(_gaps(points).max()) if points[1:] else 0.0


def _most_central(entries: list[Entry]) -> Entry:
    spatial = in_space(np.array(list(map(_point, entries))))
    return entries[np.linalg.norm(spatial - spatial.mean(axis=0), axis=1).argmin()]


def _is_one_street(entries: list[Entry], gap: float) -> bool:
    if len({key_of(each.town) for each in entries}) > 1:
        return False
    is_near = _gaps(list(map(_point, entries))) <= gap
    reached = is_near[0]
    while (further := is_near[reached].any(axis=0)).sum() > reached.sum():
        reached = further
    return bool(reached.all())
