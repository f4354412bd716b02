"""Which benchmark for fleets a text is, told without parsing it."""

import re

FLEET_TYPES = ("VRPTW", "CVRPTW", "MDVRPTW", "SDVRPTW", "HFVRP")
SOLOMON = re.compile(r"\s*+(?:[^\n]++\n\s*+)??VEHICLES?\s++NUMBER[^\S\n]++(?:CAPACITY\s|\d)", re.IGNORECASE)
# Three numbers, and then a far longer row of them, which no list of points and no matrix has.
LI_LIM = re.compile(r"\s*+\d++(?:[^\S\n]++[\d.]++){2}[^\S\n]*+\n\s*+\d(?:[^\S\n]++[-+.\d]++){5}")
_VRPLIB = re.compile(rf"^[^\S\n]*+TYPE[ \t:]++(?:{'|'.join(FLEET_TYPES)})\b", re.IGNORECASE | re.MULTILINE)
_OBJECT = re.compile(r"\s*+\{")
_TELLING_KEY = re.compile(r'"(?:speed_zones|num_customers)"\s*+:')
_HEAD = 100_000  # characters


def is_fleet_text(text: str) -> bool:
    if _OBJECT.match(text):
        return bool(_TELLING_KEY.search(text))
    return bool(SOLOMON.match(text) or LI_LIM.match(text) or _VRPLIB.search(text, 0, _HEAD))
