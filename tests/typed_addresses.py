"""A map's own addresses as people type them, and addresses that it does not hold."""

import re
import unicodedata
from collections import defaultdict
from typing import NamedTuple

from tests.road_samples import needs

ABBREVIATIONS = [
    ("(?i)(s)tra(?:ss|ß)e", r"\1tr."),
    ("(?i)(p)latz", r"\1l."),
    ("katu$", "k."),
    ("gasse$", "g."),
]


class House(NamedTuple):
    street: str
    number: str
    postcode: str
    town: str


def houses_in(extract):
    """Those that are tagged with a town, each with its points. The package has no part in this."""
    osmium, houses = needs("osmium"), defaultdict(list)
    for each in (
        osmium.FileProcessor(extract).with_locations().with_filter(osmium.filter.KeyFilter("addr:city"))
    ):
        parts = [each.tags.get(f"addr:{key}", "") for key in ("street", "housenumber", "postcode", "city")]
        nodes = [each] if each.is_node() else each.nodes if each.is_way() else []
        points = [(node.lat, node.lon) for node in nodes if node.location.valid()]
        if (
            re.fullmatch("[^,]+", parts[0])
            and len(parts[3]) > 2
            and re.fullmatch("[0-9]+ ?[a-zA-Z]?", parts[1])
            and points
        ):
            houses[House(*parts)].append(tuple(sum(axis) / len(points) for axis in zip(*points, strict=True)))
    return dict(houses)


def write_without(extract, houses, path):
    """The map, less these houses, also where they are tagged again, in another spelling or with a floor."""
    osmium, towns = needs("osmium"), defaultdict(set)

    def key(street, number):
        return street.replace("Sankt", "St."), number.partition(",")[0].lower().replace(" ", "")

    for each in houses:
        towns[key(each.street, each.number)] |= {each.town, ""}
    with osmium.SimpleWriter(path, overwrite=True) as writer:
        for each in osmium.FileProcessor(extract):
            street, number, town = (
                each.tags.get(f"addr:{part}", "") for part in ("street", "housenumber", "city")
            )
            writer.add(each.replace(tags={}) if town in towns.get(key(street, number), ()) else each)
    return path


def slip(word, rng):
    at, other = rng.randrange(1, len(word) - 1), rng.choice("aeinrstl")
    head, tail = word[:at], word[at + 1 :]
    return rng.choice(
        [head + tail, head + other + tail, head + word[at] * 2 + tail, head + tail[0] + word[at] + tail[1:]]
    )


def typed(house, rng, *, slips=0.3, has_town=True):
    """Abbreviated half the time, without accents half the time, and in any usual order."""
    street, number, postcode, town = house
    for pattern, short in ABBREVIATIONS if rng.random() < 0.5 else ():
        street = re.sub(pattern, short, street)
    if rng.random() < slips:
        if has_town and rng.random() < 0.25:
            town = slip(town, rng)
        elif len(street) > 3:
            street = slip(street, rng)
    line = rng.choice([f"{street} {number}"] * 4 + [f"{number} {street}"])
    text = rng.choice(
        [f"{line}, {postcode} {town}"] * 2 + [f"{line}, {town}", f"{line} {town}", f"{town}, {line}"]
    )
    text = text if has_town else line
    if rng.random() < 0.5:
        text = text.translate({ord("ä"): "ae", ord("ö"): "oe", ord("ü"): "ue"} if rng.random() < 0.5 else {})
        text = unicodedata.normalize("NFKD", text.replace("ß", "ss")).encode("ascii", "ignore").decode()
    return rng.choice([str, str, str.lower, str.upper])(text)
