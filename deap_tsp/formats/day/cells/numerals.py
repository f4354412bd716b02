"""Numbers as people write them, with either decimal mark."""

import re

from deap_tsp.errors import InputError
from deap_tsp.messages import shown

NO_VALUE = {"", "-", "–", "—", "null"}
_PLAIN = re.compile(r"[-+]?(?:[0-9]+(?:[.,][0-9]*)?|[.,][0-9]+)(?:[eE][-+]?[0-9]+)?")
_EITHER_WAY = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,])[0-9]{3}")
_GROUPED = re.compile(r"[-+]?[1-9][0-9]{0,2}([.,'’\s])[0-9]{3}(?:\1[0-9]{3})*(?:(?!\1)[.,][0-9]+)?")
_DECIMAL = re.compile(r"[-+]?(?:0([.,])[0-9]+|[0-9]+([.,])(?:[0-9]{1,2}|[0-9]{4,}))")
_LONGEST = 64
_OTHER_FORMS = str.maketrans("０１２３４５６７８９．，：－−", "0123456789.,:--")


def ascii_digits(text: str) -> str:
    """Without the full-width digits of East Asian keyboards, or the typographic minus."""
    return text if text.isascii() else text.translate(_OTHER_FORMS)


def is_number(text: str) -> bool:
    text = ascii_digits(text.strip())
    return len(text) <= _LONGEST and bool(_PLAIN.fullmatch(text) or _GROUPED.fullmatch(text))


def is_either_way(text: str) -> bool:
    """Whether its mark may be for thousands as well as for decimals."""
    return bool(_EITHER_WAY.fullmatch(text))


def parse_number(text: str, mark: str | None = None) -> float:
    """`mark` settles ``1,234``: the file's decimal mark, "" if unknown, or None where thousands are rare."""
    if not is_number(text):
        raise InputError(f"{shown(text)} is not a number" if text.strip() else "the number is missing")
    text = ascii_digits(text.strip())
    if mark is not None and (doubtful := _EITHER_WAY.fullmatch(text)):
        if not mark:
            whole = text.replace(doubtful[1], "")
            raise InputError(f"{shown(text)} may be thousands or a decimal; write {whole} or {text}0")
        if mark != doubtful[1]:
            text = text.replace(doubtful[1], "")
    elif not _PLAIN.fullmatch(text) and (grouped := _GROUPED.fullmatch(text)):
        text = text.replace(grouped[1], "")
    return float(text.replace(",", "."))


def decimal_marks(cells: list[str]) -> set[str]:
    """The marks of those cells that can only be decimals."""
    return {found[1] or found[2] for cell in cells if (found := _DECIMAL.fullmatch(cell.strip()))}
