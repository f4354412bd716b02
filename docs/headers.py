"""Write the accepted headers at the end of tables.rst, from the reader's own tables."""

import textwrap
from collections.abc import Mapping
from pathlib import Path

from deap_tsp.formats.day.headers.known import FLEET_RULES, STOPS, TRAFFIC, TRIPS, VEHICLES
from deap_tsp.formats.day.headers.words import WORDS
from deap_tsp.formats.day.stops.rule_columns import HEADERS

PAGE = Path(__file__).with_name("tables.rst")
MARK = ".. From here on, python docs/headers.py writes the page.\n"
TRIP_FIELDS = {"origin": "from", "destination": "to", "duration": "travel"}
MEANINGS = {
    "opens": "A beginning",
    "closes": "An end",
    "window": "A window",
    "length": "A duration",
    "visit": "The visit",
    "time": "A time",
    "date": "A date",
    "aside": "Nothing more",
}
BY_WORDS = """A stop's window, service time and date may also be headed by these words together, as in
``Delivery Start`` or ``Lieferzeitfenster``, if the cells fit. One unknown word might change the sense, so
such a column is only pointed out."""


def table(title: str, rows: Mapping[str, list[str]]) -> str:
    lines = [f".. list-table:: {title}", "   :widths: 15 85", ""]
    for label, words in rows.items():
        lines.append(f"   * - {label}")
        lines += textwrap.wrap(", ".join(words), 118, initial_indent="     - ", subsequent_indent=" " * 7)
    return "\n".join(lines)


def fields(title: str, headers: Mapping[str, list[str]]) -> str:
    return table(title, {f"``{TRIP_FIELDS.get(field, field)}``": words for field, words in headers.items()})


def rewritten() -> str:
    parts = [
        PAGE.read_text("utf-8").partition(MARK)[0] + MARK.strip(),
        fields("Stops", {**STOPS, **HEADERS, **FLEET_RULES}),
        fields("A long table of trips", TRIPS),
        fields("Traffic", TRAFFIC),
        fields("Vehicles", VEHICLES),
        BY_WORDS,
        table("Words in a header", {MEANINGS[kind]: words for kind, words in WORDS.items()}),
    ]
    return "\n\n".join(parts) + "\n"


if __name__ == "__main__":
    PAGE.write_text(rewritten(), "utf-8")
