"""Addresses as words, and what all spellings of a name have in common."""

import re
from collections.abc import Iterable, Iterator
from functools import cache, lru_cache
from typing import NamedTuple

from deap_tsp.formats.day.cells.words import plain

# Each group's first word stands for all. Some are alike by chance, as street and saint, which does no harm.
_ABBREVIATIONS = """str street st strasse straat saint sankt sint;
    ste sainte; rd road; av avenue ave avenida avda;
    ln lane; dr drive doctor doktor; bd boulevard blvd bld; pl place platz plaza plz; sq square; ct court;
    cres crescent; ter terrace terr; cl close; gdns gardens; hwy highway; pkwy parkway; cir circle; mt mount;
    n north; s south san; e east; w west; ne northeast; nw northwest; se southeast; sw southwest; r rue rua;
    ch chemin; rte route; imp impasse; fg faubourg fbg; c calle; ctra carretera; pza piazza; prof professor"""
_SHORT = {word: group.split()[0] for group in _ABBREVIATIONS.split(";") for word in group.split()}
_ENDINGS = {"strasse": "str", "straat": "str", "platz": "pl"}  # of names that are written as one word
_ENDING = re.compile(f"(?:{'|'.join(_ENDINGS)})$")
# People also cut these to their first letter and a full stop. That could mean another, and so is only near.
_CUT_ENDING = re.compile("(?<=...)(?:gasse|weg|allee|laan|plein|katu|tie|kuja|gatan?|gade|vagen|vej|veien)$")
_UMLAUT = re.compile("(?<=[aou])e")
_LETTERS = str.maketrans({"æ": "ae", "œ": "oe", "đ": "d", "ð": "d", "þ": "th", "'": "", "–": "-"})
_WORD = re.compile(r"([0-9]+(?:[-/][0-9]+)*|[^\W\d_]+)(\.?)")
_ORDINAL = re.compile(r"(?<=[0-9])(?:st|nd|rd|th)\b")
# What leads only to a door within the house, and the word before a house's number.
_WITHIN = re.compile(
    r"\b(?:apt|apartment|flat|unit|suite|ste|room|floor|top|whg|wohnung|etage|piso)\b\.? ?#?[0-9]+[a-z]?\b"
    r"|\b[0-9]{1,2}\.? ?(?:floor|og|stock|etage|krs)\b|\b(?:nr|no|n°)\b\.? ?(?=[0-9])"
)
_LANGUAGES = "en de fr es it nl pt sv fi pl".split()
_OTHER_COUNTRY_NAMES = "usa, england, scotland, wales, holland, united states of america".split(", ")
_LONGEST_NAME = 8  # in words


class Word(NamedTuple):
    text: str
    part: int  # commas and line breaks divide an address into parts
    is_cut: bool  # by a full stop

    @property
    def is_number(self) -> bool:
        return self.text[0].isdigit()


def words_in(address: str) -> list[Word]:
    parts = (_ORDINAL.sub("", plain(part).translate(_LETTERS)) for part in re.split(r"[,;\n(]", address))
    return [
        Word(text, number, bool(stop))
        for number, part in enumerate(parts)
        for text, stop in _WORD.findall(_WITHIN.sub(" ", part))
    ]


def spans(words: list[Word], free: Iterable[int]) -> Iterator[range]:
    """The runs of these positions that could be a name."""
    positions = set(free)
    for first in sorted(positions):
        for last in range(first, first + _LONGEST_NAME):
            if last not in positions or words[last].part != words[first].part:
                break
            yield range(first, last + 1)


def in_full(words: Iterable[Word]) -> str:
    """Without spaces, which people put in or leave out, except between two numbers."""
    return _joined(word.text for word in words)


def in_short(words: Iterable[Word]) -> str:
    """The same with every abbreviation made: the name's key."""
    return _joined(
        _SHORT.get(word.text) or _ENDING.sub(lambda end: _ENDINGS[end[0]], word.text) for word in words
    )


def cut_short(name: str) -> str:
    """A name that is `in_full`, as in ``kirchg.``; unchanged if it has no such ending."""
    return _CUT_ENDING.sub(lambda ending: f"{ending[0][0]}.", name)


def _joined(texts: Iterable[str]) -> str:
    return re.sub("(?<![0-9]) | (?![0-9])", "", _UMLAUT.sub("", " ".join(texts)))


def completions(words: list[Word]) -> str:
    """A pattern for what these words would be `in_full`, were those that are cut written out."""
    return "".join(in_full([word]) + "[a-z]*" * (word.is_cut and not word.is_number) for word in words)


@lru_cache(maxsize=2**16)
def key_of(name: str) -> str:
    return in_short(words_in(name))


def code_of(text: str) -> str:
    """Of a house number or a postcode."""
    return re.sub("[^0-9a-z/]", lambda sign: "-" * (sign[0] == "-"), plain(text))


@cache
def countries() -> set[str]:
    from babel import Locale

    names = (name for language in _LANGUAGES for name in Locale(language).territories.values())
    return {key_of(name) for name in (*names, *_OTHER_COUNTRY_NAMES)}
