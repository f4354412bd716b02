from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from deap_tsp.formats.day.addresses.matching import Matcher
from deap_tsp.roads.gazetteers.gazetteer import Entry, Gazetteer
from tests.typed_addresses import House, typed

TOWNS = {
    "Vaduz": ("9490", 47.14),
    "Schaan": ("9494", 47.17),
    "Leeds": ("LS1 4AP", 53.8),
    "Bigtown": ("", 40.0),
}
KNOWN = """house|Landstrasse|15|Vaduz; house|Landstrasse|21|Vaduz; house|Landstrasse|15|Schaan
    house|Landstrasse|40|Schaan; house|Äulestraße|12a|Vaduz; house|Äulestraße|20-24|Vaduz
    house|Sankt Josefsgasse|3|Vaduz; street|Feldweg||Vaduz; house|Waldweg|5|Vaduz
    house|Mill Lane|7|Leeds; house|North Park Road|2|Leeds; house|5th Avenue|12|Leeds
    house|125th Avenue|1|Leeds; house|Johann-Schädler-Weg|4|Schaan; place|Landesbibliothek||Vaduz
    place|Coop||Vaduz; place|Coop||Schaan; town|Schaan||Schaan
    house|High Street|1|Bigtown"""
ENTRIES = [
    Entry(kind, name, number, TOWNS[town][0], town, (), TOWNS[town][1], 9.5 + row / 2000)
    for row, each in enumerate(KNOWN.replace("\n", ";").split(";"))
    for kind, name, number, town in [each.strip().split("|")]
] + [Entry("house", "High Street", "80", "", "Bigtown", ("Eastend",), 40.1, 9.5)]
MATCH = Matcher(Gazetteer.of(ENTRIES, is_whole=True)).match


@pytest.mark.parametrize(
    "case",
    """Landstrasse 15, 9490 Vaduz | exact | Landstrasse 15, 9490 Vaduz
    LANDSTR.15 SCHAAN | exact | Landstrasse 15, 9494 Schaan
    Land Straße Nr. 15, FL-9494, Liechtenstein | exact | Landstrasse 15, 9494 Schaan
    Vaduz, 15 Landstr | exact | Landstrasse 15, 9490 Vaduz
    Acme AG, Landstrasse 15, 2. OG, Vaduz | exact | Landstrasse 15, 9490 Vaduz
    Aeulestrasse 12 A | exact | Äulestraße 12a
    St. Josefsgasse 3, Vaduz | exact | Sankt Josefsgasse 3
    Flat 3, 7 Mill Ln, Leeds LS14AP, United Kingdom | exact | Mill Lane 7
    2 N Park Rd, Leeds | exact | North Park Road 2
    12 5th Ave, Leeds | exact | 5th Avenue 12
    Landesbibliothek, Vaduz | exact | Landesbibliothek
    Landstrase 15, Vaduz | near | Landstrasse 15, 9490 Vaduz
    Landstrasse 15, Vadzu | near | Landstrasse 15, 9490 Vaduz, but the town is written otherwise
    Landstrasse 15, 9494 Vaduz | near | but the postcode differs
    Landstrasse 40 | near | Landstrasse 40, 9494 Schaan, but it may be in another town
    Aulestrasse 12, Vaduz | near | Äulestraße 12a
    Aulestrasse 22, Vaduz | near | Äulestraße 20-24
    J. Schädler Weg 4, Schaan | near | Johann-Schädler-Weg 4
    St. Josfesg. 3, Vaduz | near | Sankt Josefsgasse 3
    Old Mill Lane 7, Leeds | near | Mill Lane 7
    7 Mill Lane NW, Leeds | near | Mill Lane 7
    7 Mill Lane, Leeds, Alabama | near | Mill Lane 7
    1 High Street, Bigtown | near | but another street has this name too
    Landesbibliothek | near | Landesbibliothek, 9490 Vaduz
    Coop, Nowhere 5, Vaduz | near | Coop, 9490 Vaduz
    Schaan | near | the middle of Schaan
    Landstrasse 40, Vaduz | street only | Landstrasse, 9490 Vaduz, at no. 21
    Landstrasse, 9490 Vaduz | street only | in its middle
    Feldweg 5, Vaduz | street only | Feldweg
    Landstrasse 15 | none | it may be Landstrasse 15, 9490 Vaduz or Landstrasse 15, 9494 Schaan
    Landstrasse 99 | none | it may be Landstrasse, Vaduz or Landstrasse, Schaan
    Coop | none | it may be Coop, 9490 Vaduz or Coop, 9494 Schaan
    Waldweg 5, Schaan | none | Waldweg is known only in Vaduz
    Waldweg 5, Wien | none | known only in Vaduz
    Wien, Waldweg 5 | none | known only in Vaduz
    Waldweg 5, 1010 | none | known only in Vaduz
    9 Old Mill Lane, Leeds | none |
    12 6th Avenue, Leeds | none |
    Nowhere 5, 9494 Schaan | none |
    ? | none |""".splitlines(),
)
def test_an_address(case):
    address, quality, found = map(str.strip, case.split("|"))
    match = MATCH(address)
    assert match.quality == quality and found in match.found and (match.point is None) == (quality == "none")


def test_a_servers_answers_do_not_show_that_a_street_is_the_only_one():
    assert MATCH("Waldweg 5").quality == "exact"
    assert Matcher(Gazetteer.of(ENTRIES, is_whole=False)).match("Waldweg 5").quality == "near"


HOUSES = [each for each in ENTRIES if each.kind == "house" and each.postcode]


@settings(max_examples=300)
@given(st.sampled_from(HOUSES), st.integers(0, 10**6), st.booleans())
def test_what_is_exact_is_right_and_a_house_that_is_absent_is_never_exact(house, seed, has_town):
    address = typed(
        House(house.name, house.number, house.postcode, house.town), Random(seed), has_town=has_town
    )
    match = MATCH(address)
    assert match.quality != "exact" or match.point == pytest.approx((house.latitude, house.longitude))
    thinned = [each._replace(kind="street", number="") if each is house else each for each in ENTRIES]
    assert Matcher(Gazetteer.of(thinned, is_whole=True)).match(address).quality != "exact"
