"""Finds the phone numbers in a user's text, so that they can be tapped."""

import re
from typing import NamedTuple

# It ends before a time or a quantity, as in "call 079 123 45 67 10 min before".
_NUMBER = re.compile(
    r"(?<![\w+])(?<![0-9][:,.])(?:\(?\+ ?)?\(?[0-9](?:[ \u00a0./()-]{0,3}[0-9]){4,40}"
    r"(?!\w|:[0-9]| ?(?:min\w*|h|hours?|kg|times)\b)"
)
_CALL = re.compile(r"(?i)\b(?:call|ring|phone|tel|telefon|mob|mobile|cell|anrufen|appeler|llamar)\W{0,3}$")
_AMERICAN = re.compile(r"(?:1[ .-])?(?:\([0-9]{3}\) ?|[0-9]{3}[.-])[0-9]{3}[.-][0-9]{4}")
_DATE_OR_HOURS = re.compile(r"[0-9]{1,4}([./-])[0-9]{1,2}\1[0-9]{2,4}\b(?!\1)|[0-9]{1,2}\.[0-9]{2} ?-")
_PART = re.compile(r"[^/ ][^/]*[0-9]")  # a slash sets off two numbers, or else the area's code
_FEWEST_DIGITS, _FEWEST_IN_A_LIST, _FEWEST_UNANNOUNCED, _MOST_DIGITS = 5, 7, 9, 15


class Piece(NamedTuple):
    text: str
    dial: str = ""  # the number, if it is one


def with_phones(text: str, *, are_expected: bool) -> list[Piece]:
    """Where none are expected, as in a note, a door code or a sum of money must not pass for one."""
    pieces, taken = [], 0
    for found in _NUMBER.finditer(text):
        is_announced = are_expected or bool(_CALL.search(text[max(found.start() - 12, 0) : found.start()]))
        parts = list(_PART.finditer(text, *found.span()))
        are_several = all(len(_dialled(part[0])) >= _FEWEST_IN_A_LIST for part in parts)
        for part in parts if are_several else [found]:
            if _is_phone(part[0], is_announced):
                pieces += [Piece(text[taken : part.start()]), Piece(part[0], _dialled(part[0]))]
                taken = part.end()
    return [piece for piece in (*pieces, Piece(text[taken:])) if piece.text]


def _dialled(number: str) -> str:
    """After a country's code, a 0 in brackets is only for calls within that country."""
    return re.sub("[^+0-9]", "", number.replace("(0)", "") if "+" in number else number)


def _is_phone(number: str, is_announced: bool) -> bool:
    digits = _dialled(number)
    if not _FEWEST_DIGITS <= len(digits.lstrip("+")) <= _MOST_DIGITS or _DATE_OR_HOURS.match(number):
        return False
    looks_so = digits[0] in "+0" and len(digits) >= _FEWEST_UNANNOUNCED
    return is_announced or looks_so or bool(_AMERICAN.fullmatch(number))
