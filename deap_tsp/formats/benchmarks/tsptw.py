"""The text files of the benchmarks with time windows (Dumas et al., 1995; Ascheuer, 1996; and others)."""

import re

from deap_tsp.errors import InputError
from deap_tsp.files import FilePath, blaming, stem
from deap_tsp.formats.benchmarks.numbers import parse_counted, parse_numbers, whole
from deap_tsp.formats.reading import read_text
from deap_tsp.limits import MAX_STOPS, check_limit, check_table_size
from deap_tsp.problems.timed import TDTSP, checked_objective

_COMMENT = re.compile(r"#[^\n]*")
_FIRST_WORD = re.compile(r"\s*+\S++")
# One number alone on its line, and then rows of them. A Lyon instance begins with two, a table with a header.
_BEGINNING = re.compile(r"\s*+\d++[^\S\n]*+\n[-+.,\d\s]*?\d[^\S\n]++[-+.\d]")
_MOST_COMMENTS = 2**20


def read_tsptw(path: FilePath, *, objective: str = "duration") -> TDTSP:
    """Read a TSPTW text file: the number of stops, their matrix, and a window for each.

    :param objective: ``"duration"``, which papers call the makespan, or ``"driving"``, their travel time.
    :returns: The day, which starts at 0 from the first stop. Its travel times include the service.
    :raises InputError: If the file is missing or damaged, or the objective is another.
    """
    checked_objective(objective)
    with blaming(path):
        if objective == "distance":
            raise InputError("a TSPTW file holds no distances: for the least travel, choose driving")
        text = _without_comments(read_text(path))
        if (header := _FIRST_WORD.match(text)) is None:
            raise InputError("the file holds nothing but comments")
        size = whole(parse_numbers(header[0])[0], "the number of stops", 1, MAX_STOPS)
        check_table_size(size, 1)
        body, line = text[header.end() :], 1 + header[0].count("\n")
        what = f"a TSPTW file of {size} stops, which has their matrix and then two times for each,"
        numbers = parse_counted(body, size * (size + 2), what, line)
        first, last = body.lstrip().partition("\n")[0], body.rstrip().rpartition("\n")[2]
        if len(first.split()) == 2 < len(last.split()) == size:
            raise InputError("the windows come before the matrix; in a TSPTW file they come after it")
        # Some sets give a stop's service on the diagonal too. Its row includes that, the depot's as well.
        times = numbers[: size * size].reshape(size, size, 1)
        windows = dict(enumerate(numbers[size * size :].reshape(size, 2)))
        return TDTSP(times, 1, windows=windows, name=stem(path), objective=objective)


def is_tsptw(head: str) -> bool:
    """Whether a file that begins so is of this kind."""
    return bool(_BEGINNING.match(_without_comments(head)))


def _without_comments(text: str) -> str:
    check_limit(text.count("#"), _MOST_COMMENTS, "comments")
    return _COMMENT.sub("", text)
