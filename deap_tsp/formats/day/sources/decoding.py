"""Text from bytes, for files in which every letter of a name counts."""

import codecs
import re

from deap_tsp.errors import InputError
from deap_tsp.formats.reading import marked_encoding, plain_text
from deap_tsp.messages import option, shown, warn

_SAMPLE = 2**20
_LETTER = r"[^\W\d_¹²³¼½¾ªº]"
# What other code pages look like when read as Windows-1252: runs of accents, and signs inside words.
_GARBLED = re.compile(
    rf"[À-ÖØ-öø-ÿ]{{4}}|{_LETTER}[¡-¬¯±-³µ¶¸¹¼-¿×÷ƒ†‡ˆ‰‹›˜‚„]+{_LETTER}|[£¥¼¾¯³¹]{_LETTER}{{2}}|[a-z][ŽŠŒŸ]"
)
_WESTERN_ALPHABETS = ("àáâãäçèéêëíîïñóôõöùúûüœßÿºª", "åæøäöéüºª", "àèéìòùºª")
_UTF8_PAIR = re.compile(rb"[\xc3-\xc5][\x80-\xbf]")


def check_encoding(encoding: str | None) -> None:
    try:
        "a".encode("utf-8" if encoding is None else encoding)
    except (LookupError, TypeError, ValueError):
        raise InputError(f"{shown(str(encoding))} is not a known encoding; try cp1252 or utf-8") from None


def decode(content: bytes | bytearray, encoding: str | None, label: str) -> str:
    """`encoding` is for what is not Unicode, so that one option serves files from several programs."""
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("an old .xls workbook, or one with a password; save it as plain .xlsx or CSV")
    marked = marked_encoding(content)
    try:
        return _unfenced(plain_text(content.decode(marked)))
    except UnicodeDecodeError as error:
        row = _row(content, error)
        if marked != "utf-8" or content.startswith(codecs.BOM_UTF8):
            raise InputError(f"{row}: the text is damaged: it is not valid {marked}") from None
        if b"\0" in content:
            raise InputError("not a text file; save it as CSV or .xlsx") from None
        if not encoding and _UTF8_PAIR.search(content, 0, _SAMPLE):
            raise InputError(f"{row}: UTF-8 is mixed with another encoding; {_advice()}") from None
    try:
        text = plain_text(content.decode(encoding or "cp1252"))
    except UnicodeError as error:
        raise InputError(
            f"{_row(content, error)}: not UTF-8 or {encoding or 'cp1252'}; {_advice()}"
        ) from None
    if not encoding:
        _check_western(text[:_SAMPLE], label)
    return text


def _unfenced(text: str) -> str:
    """Without the fence that text pasted from Markdown comes in; rows keep their numbers."""
    if text.startswith("```") and "\n" in text and text.rstrip().endswith("\n```"):
        return text[text.index("\n") :].rstrip().removesuffix("```")
    return text


def _check_western(text: str, label: str) -> None:
    if garbled := _GARBLED.search(text):
        row = text.count("\n", 0, garbled.start()) + 1
        raise InputError(f"row {row}: not UTF-8, and {shown(garbled[0])} is unlike Windows-1252; {_advice()}")
    letters = {letter for letter in set(text.lower()) if letter.isalpha() and not letter.isascii()}
    if not any(letters <= set(alphabet) for alphabet in _WESTERN_ALPHABETS):
        found = f"not UTF-8, so read as Windows-1252, with the letters {''.join(sorted(letters))}"
        warn(f"{label}: {found}; if those are wrong, {_advice()}")


def _row(content: bytes | bytearray, error: UnicodeError) -> str:
    breaks = content.count(b"\n", 0, getattr(error, "start", 0))
    return f"row {breaks + 1}"


def _advice() -> str:
    return f"save it as UTF-8, or give {option('encoding')} (such as cp1250, cp1251 or cp1252)"
