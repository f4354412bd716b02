"""The wording of what is refused or doubted."""

import warnings
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from contextvars import ContextVar

from deap_tsp.errors import InputError, InputWarning

_OTHER_NAMES = {"columns": "--column", "matrix": "--travel"}
_LONGEST_VALUE = 80
_in_the_command = ContextVar("in_the_command", default=False)


@contextmanager
def naming_options() -> Iterator[None]:
    """Within it, messages name the command's options in place of Python's keywords."""
    token = _in_the_command.set(True)
    try:
        yield
    finally:
        _in_the_command.reset(token)


def option(keyword: str, value: object = None) -> str:
    """An argument as the user would write it: ``--start 08:00`` in the command, ``start='08:00'`` in Python.

    Call it where the message is made, never for a module's constant.
    """
    if not _in_the_command.get():
        return f"`{keyword}`" if value is None else f"{keyword}={value!r}"
    name = _OTHER_NAMES.get(keyword, f"--{keyword.rstrip('_').replace('_', '-')}")
    return name if value is None or value is True else f"{name} {_shell_word(str(value))}"


def column_option(**headers: object) -> str:
    """Such as ``--column lat=2 --column lon=3``, or ``columns={'lat': '2', 'lon': '3'}``."""
    texts = {field: _shortened(str(header), _LONGEST_VALUE) for field, header in headers.items()}
    if _in_the_command.get():
        return " ".join(option("columns", f"{field}={header}") for field, header in texts.items())
    return option("columns", texts)


def _shell_word(text: str) -> str:
    is_plain = all(each.isalnum() or each in "=:,.+-_/" for each in text)
    return text if is_plain else shown(text, _LONGEST_VALUE)


@contextmanager
def within(place: str) -> Iterator[None]:
    """Begin an error's line with the row, column or option that it is about."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{place}: {error}") from None


def shown(text: str, most: int = 60) -> str:
    """A cell, short and printable enough for a one-line message."""
    return repr(_shortened(text.strip(), most))


def _shortened(text: str, most: int) -> str:
    return text if len(text) <= most else text[:most] + "..."


def listed(texts: Iterable[str], most: int = 6, last: str = "and") -> str:
    """Such as ``a, b and c``, or ``a, b and 7 more``."""
    texts = list(texts)
    if len(texts) > most:
        texts[most - 1 :] = [f"{len(texts) - most + 1:,} more"]
    return f" {last} ".join(filter(None, [", ".join(texts[:-1]), *texts[-1:]]))


def distance_text(metres: float) -> str:
    """Such as ``81.6 km``, or below a kilometre ``350 m``."""
    return f"{metres:.0f} m" if round(metres) < 1000 else f"{metres / 1000:.1f} km"


def warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=2)
