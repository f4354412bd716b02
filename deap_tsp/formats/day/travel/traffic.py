"""Factors on travel times by time of day."""

from deap_tsp.errors import InputError
from deap_tsp.formats.checks import MAX_BANDS, check_limit, check_table_size, shown, within
from deap_tsp.formats.day.cells.numerals import is_number, parse_number
from deap_tsp.formats.day.cells.times import clock_cell, format_clock
from deap_tsp.formats.day.records import Travel
from deap_tsp.formats.day.sources.headers import TRAFFIC, find_columns, find_header, parse_header
from deap_tsp.formats.day.sources.source import load
from deap_tsp.formats.day.sources.table import Table, trimmed
from deap_tsp.formats.files import FilePath, blaming
from deap_tsp.problems.traffic import DAY

_NEEDED = {"time", "factor"}
_LARGEST_FACTOR, _MOST_ROWS = 50, 20_000


def apply_traffic(trips: Travel, path: FilePath, encoding: str | None) -> None:
    """Turn a single matrix into one for each band of the table at `path`."""
    with blaming(path):
        table = load(path, encoding, lambda table: find_header(table, TRAFFIC, _NEEDED) is not None)
        if not isinstance(table, Table):
            raise InputError("traffic must be a table with the columns 'time' and 'factor'")
        factors = _parse(table)
        if trips.times.shape[2] > 1:
            raise InputError("--traffic is for a single matrix, but these travel times already vary by time")
        check_table_size(len(trips.times), len(factors))
    trips.times, trips.begins = trips.times * list(factors.values()), list(factors)


def _parse(table: Table) -> dict[float, float]:
    """The factor from each time of day on, in the order of the clock."""
    position = find_header(table, TRAFFIC, _NEEDED)
    number, header = table.head[position or 0]
    header = trimmed(header)
    if position is None:
        if len(header) != 2 or not is_number(header[1]):
            raise InputError(f"row {number}: traffic needs the columns 'time' and 'factor'")
        position, header = -1, ["time", "factor"]
    with within(f"row {number}"):
        columns = find_columns(header, TRAFFIC)
    unit = parse_header(header[columns["time"]]).unit
    factors: dict[float, float] = {}
    rows: dict[float, int] = {}
    ends: dict[float, float] = {}
    for count, (number, cells) in enumerate(table.below(position), 1):
        check_limit(count, _MOST_ROWS, "rows of traffic")
        with within(f"row {number}"):
            cells = table.fitted(cells, len(header))
            begin = clock_cell(cells[columns["time"]], unit) % DAY
            factor = _factor(cells[columns["factor"]], "%" in header[columns["factor"]])
            if factors.setdefault(begin, factor) != factor:
                raise InputError(f"{format_clock(begin)} has another factor in row {rows[begin]}")
            rows.setdefault(begin, number)
            if "until" in columns:
                ends[begin] = clock_cell(cells[columns["until"]], unit) % DAY
        check_limit(len(factors), MAX_BANDS, "time bands")
    if not factors:
        raise InputError("there are no rows below the header")
    begins = sorted(factors)
    for begin, following in zip(begins, begins[1:] + begins[:1], strict=True):
        # An end of 08:59 before a band from 09:00 leaves no gap.
        if (following - ends.get(begin, following)) % DAY > 60:
            gap = f"ends at {format_clock(ends[begin])}, but the next begins at {format_clock(following)}"
            raise InputError(f"row {rows[begin]}: the band {gap}; give one factor for every time of day")
    return {begin: factors[begin] for begin in begins}


def _factor(cell: str, percent: bool) -> float:
    text = cell.strip()
    factor = parse_number(text.strip("xX×%")) / (100 if percent or text.endswith("%") else 1)
    if not 0 < factor <= _LARGEST_FACTOR or text.startswith("+"):
        expected = f"above 0 and at most at {_LARGEST_FACTOR}, such as 1.5 for trips half as long again"
        raise InputError(f"a factor lies {expected}, but this is {shown(cell)}")
    return factor
