"""The keywords and sections that TSPLIB's problem and tour files share."""

import re
from collections.abc import Collection
from dataclasses import dataclass, field
from itertools import chain, pairwise

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.formats.benchmarks.numbers import Sections, count_words, parse_counted, single_number, whole
from deap_tsp.limits import MAX_STOPS, check_limit
from deap_tsp.messages import shown
from deap_tsp.problems.checks import as_amount

_KEYWORD = re.compile(r"^[^\S\n]*+([A-Za-z]\w{0,99})[^\S\n]*+(:?)", re.MULTILINE)
_FIELDS_READ = {"NAME", "TYPE", "DIMENSION", "EDGE_WEIGHT_TYPE", "EDGE_WEIGHT_FORMAT"}
_FIELDS_READ |= {"COST_LIMIT", "CAPACITY", "DISTANCE", "SERVICE_TIME", "VEHICLES"}
_FIELDS_READ |= {
    f"VEHICLES_{key}" for key in ("MAX_DURATION", "MAX_DISTANCE", "FIXED_COST", "UNIT_DISTANCE_COST")
}
_FIELDS_IGNORED = {"COMMENT", "NODE_COORD_TYPE", "DISPLAY_DATA_TYPE"}
_MOST_KEYWORDS = 10_000
_LONGEST_FIELD = 10_000


@dataclass
class Document:
    """A TSPLIB file: the text of each header field and of each section."""

    fields: dict[str, str] = field(default_factory=dict)
    sections: Sections = field(default_factory=Sections)
    unknown: list[str] = field(default_factory=list)  # the keywords of the other fields

    def choice(self, keyword: str, allowed: Collection[str], default: str = "") -> str:
        """A field's first word; some published files follow it with a remark."""
        words = self.fields.get(keyword, "").upper().split() or [default]
        if words[0] not in allowed:
            fault = f"{shown(words[0])} is not supported here" if words[0] else "is missing"
            raise InputError(f"{keyword} {fault}; expected one of {', '.join(allowed)}")
        return words[0]

    def dimension(self) -> int:
        if "DIMENSION" not in self.fields:
            raise InputError("DIMENSION is missing")
        return whole(single_number(self.fields["DIMENSION"], "DIMENSION"), "DIMENSION", 1, MAX_STOPS)

    def amount(self, keyword: str) -> float:
        if keyword not in self.fields:
            raise InputError(f"{keyword} is missing")
        return as_amount(single_number(self.fields[keyword], keyword), keyword)

    def numbers(self, keyword: str, expected: int, what: str) -> np.ndarray:
        text, line = self.sections[keyword]
        return parse_counted(text, expected, what, line)

    def points(self, section: str, axes: int | None = None) -> np.ndarray:
        """Rows of a node and its coordinates, of which there are two or three unless `axes` says."""
        size = self.dimension()
        axes = axes or (3 if count_words(self.sections[section][0]) == 4 * size else 2)
        what = f"{section}, for {size} nodes with {axes} coordinates,"
        return self.numbers(section, size * (1 + axes), what).reshape(size, 1 + axes)


def parse_document(text: str) -> Document:
    """Split a file at its keywords, up to ``EOF`` or the end of the text."""
    document = Document()
    first = _KEYWORD.search(text)
    if first is None or text[: first.start()].strip():
        raise InputError("not a TSPLIB file: it does not begin with a keyword such as NAME or TYPE")
    line = 1 + text.count("\n", 0, first.start())
    for count, (match, following) in enumerate(pairwise(chain(_KEYWORD.finditer(text), [None]))):
        assert match is not None
        check_limit(count + 1, _MOST_KEYWORDS, "keywords")
        keyword, body = match[1].upper(), text[match.end() : following.start() if following else None]
        if keyword == "EOF":
            break
        if keyword in document.fields or keyword in document.sections:
            raise InputError(f"line {line}: {keyword} is given twice")
        if keyword.endswith("_SECTION"):
            document.sections[keyword] = body, line
        elif match[2] or keyword in _FIELDS_READ | _FIELDS_IGNORED:
            value, _, rest = body.partition("\n")
            if rest.strip():
                line += 1 + rest.removesuffix(rest.lstrip()).count("\n")
                raise InputError(f"line {line}: {shown(rest)} is no keyword, and is outside any section")
            if keyword in _FIELDS_READ:
                check_limit(len(value), _LONGEST_FIELD, f"characters in {keyword}")
                document.fields[keyword] = value.strip()
            elif keyword not in _FIELDS_IGNORED:
                document.unknown.append(keyword)
        else:
            raise InputError(f"line {line}: {shown(match[1])} is neither a TSPLIB keyword nor a number")
        line += body.count("\n")
    return document


def first_node(nodes: np.ndarray) -> int:
    """TSPLIB counts from 1, but some programs write 0 to n - 1."""
    return 0 if 0 in nodes and len(nodes) not in nodes else 1


def node_labels(size: int, first: int = 1) -> list[str]:
    """For errors, which name the nodes as the file counts them."""
    return [f"node {node}" for node in range(first, first + size)]


def node_indices(nodes: np.ndarray, section: str) -> np.ndarray:
    """Node numbers counted from 0."""
    size, first = len(nodes), first_node(nodes)
    if len(missing := np.setdiff1d(np.arange(first, first + size), nodes)):
        raise InputError(f"{section} must hold each of its {size} nodes once, but lacks node {missing[0]}")
    return nodes.astype(np.int64) - first
