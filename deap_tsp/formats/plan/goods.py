"""What is on board by kind of load, and the parcels that go from one stop to another."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from typing import NamedTuple

from deap_tsp.arrays import Floats
from deap_tsp.formats.plan.clock_text import number_text
from deap_tsp.formats.plan.safe_text import encodable
from deap_tsp.problems.base import once_per_problem
from deap_tsp.problems.data import DayData
from deap_tsp.problems.day import Day
from deap_tsp.problems.rules.goods import named
from deap_tsp.problems.rules.vehicles import Vehicle

Amounts = Mapping[str, float]  # by kind of load, which is empty text for a bare number
_PLURAL = re.compile(r"(?<=(?:ch|sh|ss|ox))es$|(?<=\w\w\w)(?<![ius])(?<!ie)s$")  # boxes, crates; not gas


class Parcel(NamedTuple):
    """Goods that go between two stops, as one of those sees them."""

    is_fetched: bool  #: Here; or else it is delivered here.
    stop: int  #: The other one.
    row: int
    name: str
    amounts: Amounts

    @property
    def task(self) -> str:
        """Such as ``fetch 7 kg for Damson``, or ``deliver 7 kg from Alder``."""
        verb, whose = ("fetch", "for") if self.is_fetched else ("deliver", "from")
        goods = load_text({kind: amount for kind, amount in self.amounts.items() if amount})
        return f"{verb} {goods or 'the goods'} {whose} {self.name}"


def kinds_shown(day: Day, vehicles: Iterable[Vehicle]) -> tuple[str, ...]:
    """The kinds of load that outputs show. Empty for one kind with no limit, all on board from the start."""
    matters = (
        each.depot != each.start or any(most < math.inf for most in named(each.capacity).values())
        for each in (day.whole_shifts if day.plan else vehicles)
    )
    is_shown = len(day.load_kinds) > 1 or day.pairs or any(matters)
    return day.load_kinds if is_shown and day.counts_goods else ()


@once_per_problem
def partners_of(data: DayData) -> dict[int, list[tuple[bool, int, Amounts]]]:
    """By stop, for each parcel: whether it is fetched there, its other stop, and its amounts."""
    day = data.day
    partners: dict[int, list[tuple[bool, int, Amounts]]] = defaultdict(list)
    kinds, goods = kinds_shown(day, day.vehicles), named(day.rules.deliver)
    for receiver, source in day.pairs.items():
        amounts = {kind: float(goods[kind][receiver]) if kind in goods else 0.0 for kind in kinds}
        partners[receiver].insert(0, (False, source, amounts))  # unloading makes room
        partners[source].append((True, receiver, amounts))
    return dict(partners)


def tasks_text(parcels: Iterable[Parcel]) -> str:
    return "; ".join(parcel.task for parcel in parcels)


def load_text(amounts: Amounts) -> str:
    """Such as ``450 kg, 3 pallets``."""
    texts = (
        f"{number_text(amount)} {_PLURAL.sub('', kind) if amount == 1 else kind}".rstrip()
        for kind, amount in ((kind, round(amount, 9)) for kind, amount in amounts.items())
    )
    return encodable(", ".join(texts))


def amounts_at(stop: int, kinds: Iterable[str], goods: Floats) -> Amounts:
    """From a table by kind and stop, the kinds of which that stop has some."""
    return {kind: amount for kind, amount in zip(kinds, goods[:, stop].tolist(), strict=True) if amount}


def load_header(word: str, kind: str, kinds: Iterable[str], joint: str = "_") -> str:
    """Such as ``load_kg``. The header names the kind only if there is another."""
    return encodable(f"{word}{joint}{kind}") if kind and set(kinds) != {kind} else word
