"""Text from bytes, for files in which every letter of a name counts."""

import re

from deap_tsp.errors import InputError
from deap_tsp.formats.reading import plain_text, unicode_text
from deap_tsp.messages import option, shown, warn

_ACCENTED_WORD = re.compile(r"\w{0,20}[^\x00-\x7f][\w\x80-\uffff]{0,20}")


def check_encoding(encoding: str | None) -> None:
    try:
        "a".encode("utf-8" if encoding is None else encoding)
    except (LookupError, TypeError, ValueError):
        raise InputError(f"{shown(str(encoding))} is not a known encoding; try cp1252 or utf-8") from None


def decode(content: bytes, encoding: str | None, label: str) -> str:
    """`encoding` is for what is not Unicode, so that one option serves files from several programs."""
    if content.startswith(b"\xd0\xcf\x11\xe0"):
        raise InputError("an old .xls workbook, or one with a password; save it as plain .xlsx or CSV")
    text = unicode_text(content)
    if text is not None and "\0" not in text:  # UTF-16 without its mark can pass for UTF-8
        return _unfenced(plain_text(text))
    advice = f"save it as UTF-8, or give {option('encoding')} (such as cp1250 or cp1251)"
    try:
        text = plain_text(content.decode(encoding or "cp1252"))
    except UnicodeError:
        raise InputError(f"not text in UTF-8 or {encoding or 'Windows-1252'}; {advice}") from None
    if not encoding and (word := _ACCENTED_WORD.search(text)):
        warn(
            f"{label}: not UTF-8, so read as Windows-1252, as in {shown(word[0])}; if that is wrong, {advice}"
        )
    return _unfenced(text)


def _unfenced(text: str) -> str:
    """Without the fence that text pasted from Markdown comes in; rows keep their numbers."""
    if text.startswith("```") and "\n" in text and text.rstrip().endswith("\n```"):
        return text[text.index("\n") :].rstrip().removesuffix("```")
    return text
