"""The kind of load that a header names, as in ``deliver kg``, and when two spellings mean one kind."""

import re
from collections.abc import Iterable

from deap_tsp.formats.day.cells.words import plain

_BRACKETED = re.compile(r"[(\[][^()\[\]]*[)\]]")
_FILLERS = ("in", "en", "optional")


def _words(text: str) -> list[str]:
    """What stands in brackets comes last."""
    text = re.sub("(?<=[a-z])(?=[A-Z][a-z])", " ", text.strip()[:80])
    return re.findall(r"[^\W_]+", plain(" ".join([_BRACKETED.sub(" ", text), *_BRACKETED.findall(text)])))


def kind_after(header: str, synonyms: Iterable[str]) -> str | None:
    """What follows the synonym with which the header begins; None if it begins with none."""
    letters = "".join(words := _words(header))
    if not (length := max((len(each) for each in synonyms if letters.startswith(each)), default=0)):
        return None
    rest = []
    for word in words:
        rest.append(word[length:])
        length = max(length - len(word), 0)
    return " ".join(word for word in rest if word and word not in _FILLERS)


def _stems(kind: str) -> set[str]:
    return {word.removesuffix("s") for word in _words(kind)} or {kind}


def same_kind(kind: str, kinds: Iterable[str]) -> str | None:
    """The first of these that differs at most in capitals, accents, signs or a plural's s."""
    return next((each for each in kinds if _stems(each) == _stems(kind)), None)


def nearest_kind(kind: str, kinds: list[str]) -> str | None:
    """As `same_kind`, or else the only one that has a word more or less: ``kg`` for ``weight (kg)``."""
    own = _stems(kind)
    near = [each for each in kinds if own < _stems(each) or _stems(each) < own]
    return same_kind(kind, kinds) or (near[0] if len(near) == 1 else None)
