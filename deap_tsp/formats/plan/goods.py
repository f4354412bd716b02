"""What is on board by kind of load, and the parcels that go from one stop to another."""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

from deap_tsp.formats.plan.clock_text import number_text
from deap_tsp.formats.plan.safe_text import encodable

Amounts = Mapping[str, float]  # by kind of load, which is empty text for a bare number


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


def tasks_text(parcels: Iterable[Parcel]) -> str:
    return "; ".join(parcel.task for parcel in parcels)


def load_text(amounts: Amounts) -> str:
    """Such as ``450 kg, 3 pallets``."""
    texts = (f"{number_text(round(amount, 9))} {kind}".rstrip() for kind, amount in amounts.items())
    return encodable(", ".join(texts))


def load_header(word: str, kind: str, kinds: Iterable[str], joint: str = "_") -> str:
    """It names the kind only if there is another."""
    return encodable(f"{word}{joint}{kind}") if kind and set(kinds) != {kind} else word
