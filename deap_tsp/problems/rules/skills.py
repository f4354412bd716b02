"""Which vehicles may serve a stop: those with its skills, among those that it names."""

import re
from collections.abc import Iterable, Mapping, Sequence
from numbers import Integral
from typing import Any

from deap_tsp.errors import InputError
from deap_tsp.problems.rules.checks import checked_stop


def checked_words(given: Any, what: str) -> tuple[str, ...]:
    """From a list, or from one text in which they are set apart by semicolons."""
    words = given.split(";") if isinstance(given, str) else () if given is None else given
    words = list(words) if isinstance(words, Iterable) else [words]
    if not all(isinstance(word, str | Integral) for word in words):
        raise InputError(f"{what} must be words, not {given!r}")
    stripped = [str(word).strip() for word in words if str(word).strip()]
    return tuple(dict.fromkeys(sorted(stripped) if isinstance(given, set | frozenset) else stripped))


def checked_words_by_stop(labels: Sequence[str], given: Any, what: str) -> dict[int, tuple[str, ...]]:
    if not isinstance(given, Mapping):
        raise InputError(f"{what} must map each stop that has any to a list of words")
    by_stop = {checked_stop(stop, f"a key of {what}", labels): words for stop, words in given.items()}
    checked = {stop: checked_words(by_stop[stop], f"{what} of {labels[stop]}") for stop in sorted(by_stop)}
    return {stop: words for stop, words in checked.items() if words}


def lacking(needed: Iterable[str], skills: Iterable[str]) -> list[str]:
    """Capitals make no difference."""
    known = {skill.casefold() for skill in skills}
    return [skill for skill in needed if skill.casefold() not in known]


def vehicles_named(name: str, names: Sequence[str]) -> list[int]:
    """The one of that name; or else all that a `count` has numbered from it, whatever the capitals."""
    if name in names:
        return [names.index(name)]
    pattern = re.compile(re.escape(name.casefold()) + r"( [0-9]+)?")
    return [vehicle for vehicle, each in enumerate(names) if pattern.fullmatch(each.casefold())]
