"""Users' text, made fit for formats that cannot hold every character."""

import re
import unicodedata
from collections.abc import Iterable
from itertools import count

_REPLACEMENT = "\ufffd"
_SURROGATES = re.compile("[\ud800-\udfff]")
_UNPRINTABLE = re.compile("[\x00-\x08\x0b-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
# Also the marks that turn text round, and what Excel would read as an escape.
_NOT_IN_LABELS = re.compile(r'[<>:"/\\|?*\[\]\u202a-\u202e\u2066-\u2069]|(?<=_)x(?=[0-9A-Fa-f]{4}_)')


def encodable(text: str) -> str:
    """`text` without the lone surrogates that UTF-8 and strict JSON parsers refuse."""
    return _SURROGATES.sub(_REPLACEMENT, text)


def printable(text: str) -> str:
    """`text` with no control character but tab and line feed, and so valid in XML."""
    return _UNPRINTABLE.sub(_REPLACEMENT, re.sub("\r\n?", "\n", text))


def one_line(text: str) -> str:
    return " ".join(printable(text).split())


def distinct_labels(names: Iterable[str], longest: int, taken: Iterable[str] = ()) -> list[str]:
    """The names, fit for files and sheets on any system, and unlike each other in any letter case.

    :param longest: In units of UTF-16, as Excel counts.
    """
    used, labels = set(map(_folded, taken)), []
    for name in names:
        safe = _NOT_IN_LABELS.sub("_", one_line(name)).encode("utf-16-le")
        for suffix in (f" ({number})" if number > 1 else "" for number in count(1)):
            cut = safe[: 2 * (longest - len(suffix))].decode("utf-16-le", "ignore")
            if _folded(label := (cut.strip(" .'") or "_") + suffix) not in used:
                break
        used.add(_folded(label))
        labels.append(label)
    return labels


def _folded(label: str) -> str:
    return unicodedata.normalize("NFC", label).casefold()
