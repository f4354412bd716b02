"""JSON within limits."""

import json
import math
import re
from typing import Any

from deap_tsp.errors import InputError
from deap_tsp.limits import check_limit
from deap_tsp.messages import shown

_MOST_CONTAINERS, _MOST_VALUES, _MOST_KEYS = 2**21, 2**24, 2**23
_TOKEN = re.compile(r"\S")  # the record separator of RFC 8142 counts as white space


def parse_json(text: str) -> Any:
    """Every number becomes a float. Stops that follow one another, as one to a line, become a list."""
    check_limit(text.count("[") + text.count("{"), _MOST_CONTAINERS, "JSON arrays and objects")
    check_limit(text.count(","), _MOST_VALUES, "JSON values")
    check_limit(text.count(":"), _MOST_KEYS, "JSON keys")
    decoder = json.JSONDecoder(parse_int=float, parse_constant=_constant, object_pairs_hook=_object)
    values: list[Any] = []
    end = 0
    try:
        while token := _TOKEN.search(text, end):
            if values and not (token[0] == "{" and _is_stop(values[-1])):
                raise json.JSONDecodeError("Extra data", text, token.start())
            value, end = decoder.raw_decode(text, token.start())
            values.append(value)
    except RecursionError:
        raise InputError("the JSON is nested too deeply") from None
    except json.JSONDecodeError as error:
        raise InputError(f"line {error.lineno}, column {error.colno}: not valid JSON: {error.msg}") from None
    return values[0] if len(values) == 1 else values


def _is_stop(value: Any) -> bool:
    """GeoJSON or a plain record; not a router's answer, with its lists of lists or of objects."""
    if not isinstance(value, dict):
        return False
    lists = (each for each in value.values() if isinstance(each, list) and each)
    return "type" in value or not any(isinstance(each[0], list | dict) for each in lists)


def _constant(constant: str) -> float:
    if constant == "Infinity":  # as Python writes it
        return math.inf
    raise InputError(f"{constant} is not a number; write null where there is none, or no road")


def _object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        for key, value in pairs:
            if members[key] != value:
                raise InputError(f"the key {shown(key)} is given twice, with different values")
    return members
