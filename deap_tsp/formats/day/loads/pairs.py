"""Goods that go from one stop to another: the column ``fetch_at``, and tables that seem to mean it."""

from collections.abc import Mapping
from typing import Any

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells.numerals import NO_VALUE, is_number, parse_number
from deap_tsp.formats.day.loads.columns import LoadColumn
from deap_tsp.formats.day.stops.rule_columns import RuleCells
from deap_tsp.formats.plan.clock_text import counted
from deap_tsp.messages import option, shown


def read_fetches(cells: RuleCells) -> dict[str, Any]:
    """The problem's keyword `fetch_at`, if any of today's stops has one."""
    stops, numbers = cells.stops, {row: stop for stop, row in enumerate(cells.kept)}
    if (header := stops.fields.get("fetch_at")) is None:
        return {}

    def is_filled(cell: str) -> bool:
        return cell.casefold() not in (*NO_VALUE, "n/a", "none") or stops.names.find(cell) is not None

    def parse(cell: str) -> int | None:
        source = stops.names.index(cell) if is_filled(cell) else None
        if source is not None and source not in numbers and (why := stops.absent.get(source)):
            raise InputError(f"{stops.described(source)} is {why}; to do without, give {option('skip')}")
        return source

    fetches = {}
    for stop, source in cells.read(header, parse).items():
        if source == (row := cells.kept[stop]):
            raise InputError(
                f"row {stops.row_numbers[row]}, column {shown(header)}: the goods are fetched at this "
                "same row; name the row that they come from, on the row that receives them"
            )
        if source in numbers:
            fetches[stop] = numbers[source]
        elif source is not None:
            fact = f"{stops.described(source)} is skipped, so the goods for {stops.described(row)}"
            cells.warn(f"{fact} are taken to be at the depot")
    cells.warn_of_bases(header, is_filled)
    for row, cell in enumerate(stops.columns[header]):
        sender = None if row in numbers else stops.names.find(cell)
        if sender in numbers and numbers[sender] not in (*cells.bases, *fetches.values()):
            fact = f"{stops.described(row)} is left out, but {stops.described(sender)}"
            cells.warn(f"{fact}, where its goods are fetched, is still a stop")
    return {"fetch_at": fetches} if fetches else {}


def hint_at_pairs(cells: RuleCells, columns: list[LoadColumn], fetches: Mapping[int, int]) -> None:
    """Where a stop that must come after another receives what that one hands over."""
    stops = cells.stops

    def amounts(role: str, row: int) -> list[float]:
        texts = (stops.columns[each.header][row] for each in columns if each.role == role)
        return [amount for text in texts if is_number(text) and (amount := parse_number(text)) > 0]

    free = {row for stop, row in enumerate(cells.kept) if stop not in cells.bases and stop not in fetches}
    pairs = [
        (before, after)
        for before, after in stops.precedences
        if {before, after} <= free and 0 < sum(amounts("deliver", after)) <= sum(amounts("collect", before))
    ]
    if pairs:
        before, after = pairs[0]
        more = f", and so on for {counted(len(pairs) - 1, 'more pair')}" if pairs[1:] else ""
        receiver, sender = stops.described(after), stops.described(before)
        cells.warn(
            f"{receiver} seems to receive what is collected at {sender}{more}, but deliveries come from the "
            "depot, and what is collected goes there; for goods that go from stop to stop, name the sender "
            "under 'fetch_at' in place of 'after'"
        )
