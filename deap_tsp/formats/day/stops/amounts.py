"""Which of the columns that a plan carries along hold amounts, so that a workbook can add them up."""

import re
from contextlib import suppress

from deap_tsp.errors import InputError
from deap_tsp.formats.day.cells.numerals import NO_VALUE, is_number, parse_number
from deap_tsp.formats.day.headers.contacts import address_headers, is_phone
from deap_tsp.formats.day.headers.words import has_word
from deap_tsp.formats.day.records import Stops
from deap_tsp.formats.day.rules import kind_and_amount
from deap_tsp.formats.day.stops.rule_columns import HEADERS

_OF_LABELS = """id no nr num number nummer numero ref reference code pin key order invoice account ticket sku
    ean tracking customer kunde door floor room flat unit version""".split()
# As a number, such a cell would lose its zeros, its sign or its last digits.
_LIKE_A_LABEL = re.compile(r"[-+]?0[0-9]|\+|.*[0-9]{10}|.*[eE]")


def amounts_in(stops: Stops) -> dict[str, dict[str, float]]:
    """By header, the number in each cell that has one."""
    fields = {header: field.split()[0] for field, header in stops.fields.items()}
    addresses, found = address_headers(stops.columns), {}
    for header, cells in stops.columns.items():
        filled = set(cells) - NO_VALUE
        if fields.get(header) in HEADERS:
            found[header] = _numbers(stops, {cell: kind_and_amount(cell)[1] for cell in filled})
        elif not (
            header in fields or header in addresses or is_phone(header) or has_word(header, _OF_LABELS)
        ):
            if all(is_number(cell) and not _LIKE_A_LABEL.match(cell) for cell in filled):
                found[header] = _numbers(stops, {cell: cell for cell in filled})
    return {header: numbers for header, numbers in found.items() if numbers}


def _numbers(stops: Stops, numerals: dict[str, str]) -> dict[str, float]:
    numbers = {}
    for cell, numeral in numerals.items():
        with suppress(InputError):  # a word, or 1,234 where nothing tells the decimal mark
            numbers[cell] = parse_number(numeral, stops.mark_for(numeral))
    return numbers
