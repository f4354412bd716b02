"""What an address is compared with, from either source."""

from collections.abc import Callable
from typing import NamedTuple

HOUSE, STREET, PLACE, TOWN = "house", "street", "place", "town"


class Entry(NamedTuple):
    kind: str
    name: str  # of a house, that of its street
    number: str
    postcode: str
    town: str
    areas: tuple[str, ...]  # other names by which people may say where it is: the suburb, the next village
    latitude: float
    longitude: float
    regions: tuple[str, ...] = ()  # such as its county, which is too large to tell which town is meant


class Gazetteer(NamedTuple):
    names: list[tuple[str, str]]  # each spelling of a street or a place, with the name that its entries have
    towns: list[tuple[str, str]]  # the same for towns and areas
    postcodes: list[str]
    entries: Callable[[str], list[Entry]]  # by name
    is_whole: bool  # and not only a server's best answers, beside which there may be others

    @classmethod
    def of(cls, entries: list[Entry], *, is_whole: bool) -> "Gazetteer":
        towns = dict.fromkeys(name for each in entries for name in (each.town, *each.areas))
        return cls(
            [(each.name, each.name) for each in entries],
            [(name, name) for name in towns],
            [each.postcode for each in entries],
            lambda name: [each for each in entries if each.name == name],
            is_whole,
        )
