"""The numbers of benchmarks: read quickly, with errors that name the line, and checked."""

import re
from typing import NoReturn

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.messages import shown

_MAX_EXACT = 2**53
_BLOCK = 2**20

_DIGITS_AND_SPACE = b"0123456789 \t\n"
_NUMBER = re.compile(r"[-+]?(?:[0-9]++(?:\.[0-9]*+)?|\.[0-9]++)(?:[eE][-+]?[0-9]++)?")
_WIDE_SPACE = re.compile(r"[^\S\0-\x7f]")
_FOREIGN_CHARACTER = re.compile(r"[^-+0-9.eE\s]")
_BLOCK_OF_WORDS = re.compile(r".{1,1000000}\S*", re.DOTALL)


def parse_numbers(text: str, first_line: int = 1) -> np.ndarray:
    """The numbers between white space: integers if all are plain digits, and floats otherwise."""
    if not text or text.isspace():
        return np.empty(0, np.int64)
    if text.isascii() and not text.encode().translate(None, _DIGITS_AND_SPACE):
        # Ten times as fast as floats, but lax about signs: hence the check above.
        numbers = np.fromstring(text, np.int64, sep=" ")
    else:
        numbers = _parse_floats(text, first_line)
    if numbers.max() >= _MAX_EXACT or numbers.min() <= -_MAX_EXACT:
        raise InputError("a number is too large to be held exactly; the limit is 2**53")
    return numbers


def parse_counted(text: str, expected: int, what: str, first_line: int = 1) -> np.ndarray:
    """Exactly as many numbers as a header says. A long text is counted before memory is taken for it."""
    if len(text) > _BLOCK:
        check_count(count_words(text), expected, what)
    numbers = parse_numbers(text, first_line)
    check_count(len(numbers), expected, what)
    return numbers


def count_words(text: str) -> int:
    count = 0
    for start in range(0, len(text), _BLOCK):
        # With the character before, to tell whether the block begins inside a word.
        block = (text[start - 1] if start else " ") + text[start : start + _BLOCK]
        if not block.isascii():
            block = _WIDE_SPACE.sub(" ", block)
        filled = np.frombuffer(block.encode(), np.uint8) > ord(" ")
        count += int(np.count_nonzero(filled[1:] > filled[:-1]))
    return count


def whole(value: float, what: str, least: int = 0, most: int = _MAX_EXACT) -> int:
    """`value` as an integer within its bounds; `what` names it in the error."""
    if value != int(value) or value < least:
        raise InputError(f"{what} must be a whole number of at least {least}, not {value:.15g}")
    if value > most:
        raise InputError(f"{what} is {int(value)}, above the limit of {most}")
    return int(value)


def single_number(text: str, what: str) -> float:
    """The one number that a header's field holds."""
    text = text.strip()
    if not _NUMBER.fullmatch(text) or abs(float(text)) >= _MAX_EXACT:
        raise InputError(f"{what} must be a number below 2**53, not {shown(text)}")
    return float(text)


def check_count(count: int, expected: int, what: str) -> None:
    """Refuse data that is longer or shorter than its header says."""
    if count != expected:
        raise InputError(f"{what} needs {expected} numbers, but has {count}")


def _parse_floats(text: str, first_line: int) -> np.ndarray:
    # In blocks, because a list of all the words takes ten times the memory of the text.
    blocks = []
    for match in _BLOCK_OF_WORDS.finditer(text):
        block = match[0]
        if len(block) > _BLOCK:
            line = first_line + block.count("\n")
            raise InputError(f"line {line}: a word of thousands of characters is not a number")
        # float() alone would also take "nan" and "1_000".
        if _FOREIGN_CHARACTER.search(block):
            raise _not_a_number(block, first_line)
        try:
            blocks.append(np.array(block.split(), np.float64))
        except ValueError:
            raise _not_a_number(block, first_line) from None
        first_line += block.count("\n")
    return np.concatenate(blocks)


def _not_a_number(text: str, first_line: int) -> InputError:
    word = next(word for word in re.finditer(r"\S+", text) if not _NUMBER.fullmatch(word[0]))
    line = first_line + text.count("\n", 0, word.start())
    advice = "; separate numbers with spaces and write decimals with a point" if "," in word[0] else ""
    return InputError(f"line {line}: {shown(word[0])} is not a number{advice}")


def integer(value: object, name: str, *, least: int) -> int:
    """`value` as a Python integer, which cannot overflow when sizes are multiplied."""
    if isinstance(value, bool) or not isinstance(value, int | np.integer) or value < least:
        raise InputError(f"{name} must be an integer of at least {least}, not {value!r}")
    return int(value)


class Sections(dict[str, tuple[str, int]]):
    """The named parts of a file, each as its text and first line, until it is known what they should hold."""

    def __missing__(self, name: str) -> NoReturn:
        raise InputError(f"{name} is missing")
