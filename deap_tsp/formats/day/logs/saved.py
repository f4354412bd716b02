"""Learned traffic as JSON, in the format that docs/own_trips.rst describes."""

import json
import os
from typing import Any

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.files import FilePath, blaming, check_writable, write_text
from deap_tsp.formats.day.logs.lessons import Lesson
from deap_tsp.formats.day.records import Basis
from deap_tsp.learning.model import Evidence, LearnedTraffic
from deap_tsp.learning.terms import KNOTS, Curve, Grid, NamedPlaces, Term
from deap_tsp.limits import check_limit
from deap_tsp.messages import shown, within
from deap_tsp.roads.router import PROFILES

_FORMAT, _VERSION = "deap-tsp learned traffic", 1
_BASES = ("roads", "speed", "distances", "travel")
_MOST_TERMS, _MOST_WEIGHTS, _MOST_TRIPS = 8, 10_000, 10**9
_LARGEST_WEIGHT, _LARGEST_LEVEL, _FURTHEST_NODE = 4, 15, 2**29


def is_saved(content: Any) -> bool:
    return isinstance(content, dict) and content.get("format") == _FORMAT


def check_lesson_path(path: FilePath) -> None:
    with blaming(path):
        if not os.fspath(path).lower().endswith((".json", ".json.gz")):
            raise InputError("learned traffic is saved as JSON: end the name with .json")
    check_writable(path)


def save_lesson(path: FilePath, lesson: Lesson) -> None:
    basis, evidence = lesson.basis, lesson.traffic.evidence
    members = {
        "format": _FORMAT,
        "version": _VERSION,
        "relative_to": {"kind": basis.kind, "speed": basis.speed, "profile": basis.profile},
        "period": lesson.period,
        "middle": lesson.middle,
        "dated": evidence.is_dated,
        "trips_by_hour": evidence.by_hour.tolist(),
        "error": evidence.error,
        "error_of_one_factor": evidence.plain_error,
        "level": lesson.traffic.level,
    }
    terms = [_fields_of(term) | {"weights": weights.tolist()} for term, weights in lesson.traffic.terms]
    lines = [f' "{key}": {json.dumps(value)},' for key, value in members.items()]
    listed = ",\n".join(f"  {json.dumps(term)}" for term in terms)
    write_text(path, "\n".join(["{", *lines, ' "terms": [', listed, " ]", "}", ""]))


def _fields_of(term: Term) -> dict[str, Any]:
    if isinstance(term, Grid):
        return {"kind": "grid", "cell": term.cell, "nodes": term.nodes.tolist()}
    return {"kind": "names", "names": term.names} if isinstance(term, NamedPlaces) else {"kind": term.kind}


def parse_lesson(content: dict[str, Any]) -> Lesson:
    if (version := _numbers(content, "version", (), 1, 10**6)) != _VERSION:
        raise InputError(f"this learned traffic is of version {version:g}, from a later deap-tsp; upgrade it")
    with within("'relative_to'"):
        basis = _basis(_of_type(content, "relative_to", dict))
    check_limit(len(listed := _of_type(content, "terms", list)), _MOST_TERMS, "terms")
    terms = []
    for number, members in enumerate(listed, 1):
        with within(f"term {number}"):
            term = _term(members if isinstance(members, dict) else {})
            terms.append(
                (term, _numbers(members, "weights", (term.size,), -_LARGEST_WEIGHT, _LARGEST_WEIGHT))
            )
    evidence = Evidence(
        _numbers(content, "trips_by_hour", (2, 24), 0, _MOST_TRIPS).astype(int),
        float(_numbers(content, "error", (), 0, 100)),
        float(_numbers(content, "error_of_one_factor", (), 0, 100)),
        _of_type(content, "dated", bool),
    )
    traffic = LearnedTraffic(
        float(_numbers(content, "level", (), -_LARGEST_LEVEL, _LARGEST_LEVEL)), terms, evidence
    )
    middle = content.get("middle") and tuple(_numbers(content, "middle", (2,), -180, 180).tolist())
    period = shown(_of_type(content, "period", str))[1:-1]
    return Lesson(traffic, basis, middle or None, period)


def _basis(members: dict[str, Any]) -> Basis:
    if (kind := _of_type(members, "kind", str)) not in _BASES:
        raise InputError(f"'kind' is one of {', '.join(_BASES)}, not {shown(kind)}")
    if kind == "roads":
        if (profile := _of_type(members, "profile", str)) not in PROFILES:
            raise InputError(f"'profile' is one of {', '.join(PROFILES)}, not {shown(profile)}")
        return Basis(kind, profile=profile)
    return Basis(kind, None if kind == "travel" else float(_numbers(members, "speed", (), 0.01, 10_000)))


def _term(members: dict[str, Any]) -> Term:
    kind = _of_type(members, "kind", str)
    if kind in KNOTS:
        return Curve(kind)
    if kind not in ("grid", "names"):
        raise InputError(f"'kind' is one of {', '.join(KNOTS)}, grid or names, not {shown(kind)}")
    places = _of_type(members, "nodes" if kind == "grid" else "names", list)
    check_limit(len(places), _MOST_WEIGHTS, "weights")
    if kind == "names":
        if not places or not all(isinstance(name, str) for name in places):
            raise InputError("'names' must be a list of texts")
        return NamedPlaces(tuple(places))
    nodes = _numbers(members, "nodes", (max(len(places), 1), 2), -_FURTHEST_NODE, _FURTHEST_NODE).astype(
        np.int64
    )
    if not np.array_equal(np.unique(nodes, axis=0), places):
        raise InputError("'nodes' must be whole numbers, in rising order")
    height, width = _numbers(members, "cell", (2,), 1e-6, 10**4).tolist()
    return Grid((height, width), nodes)


def _of_type(members: dict[str, Any], key: str, kind: type) -> Any:
    if not isinstance(value := members.get(key), kind):
        words = {dict: "an object", list: "a list", str: "a text", bool: "true or false"}
        raise InputError(f"{key!r} must be {words[kind]}")
    return value


def _numbers(members: dict[str, Any], key: str, shape: tuple[int, ...], least: float, most: float) -> Any:
    def fits(value: Any, sizes: tuple[int, ...]) -> bool:
        if not sizes:
            return isinstance(value, float) and least <= value <= most
        return (
            isinstance(value, list)
            and len(value) == sizes[0]
            and all(fits(each, sizes[1:]) for each in value)
        )

    if not fits(members.get(key), shape):
        what = f"{' by '.join(map(str, shape))} numbers" if shape else "a number"
        raise InputError(f"{key!r} must be {what} from {least:,g} to {most:,g}")
    return np.array(members[key])[()]
