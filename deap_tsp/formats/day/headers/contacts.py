"""The columns that say how to reach a stop: the parts of its address, and its phone numbers."""

from collections.abc import Iterable, Mapping
from functools import lru_cache
from itertools import compress

from deap_tsp.formats.day.headers.known import parse_header
from deap_tsp.formats.day.headers.words import TOWN_WORDS, has_word

_STREET = """address addr street road adresse anschrift strasse rue direccion calle endereco morada rua
    indirizzo adres straat adress gata""".split()
# These are whole headers, without their spaces.
_HOUSE = """housenumber houseno housenr house streetnumber streetno hausnummer hausnr huisnummer huisnr
    civico""".split()
_STREET_ALONE = "street streetname road strasse rue calle rua via straat gata".split()
_NUMBER = "no nr num number nummer numero".split()
_REGION = "state province county country land bundesland kanton pays pais provincia".split()
_POSTCODE = "postcode postalcode zip zipcode plz postleitzahl codepostal codigopostal cp cep".split()
_TOWN = [*TOWN_WORDS, "village", "suburb", "stadt", "plzort", "localidad", "commune", "woonplaats"]
_NO_PLACE = """email mail web ip billing invoice rechnungsadresse rechnungsanschrift note notes type id code
    closed closure access side""".split()
_PHONE = """phone tel mobile mob cell telefon telefono telefone telefoon telefonnummer telefoonnummer handy
    natel portable movil celular cellulare mobil mobiel whatsapp""".split()


@lru_cache(maxsize=1024)  # it is asked for every row
def _part(header: str) -> str:
    key = parse_header(header).key
    for part, keys in (("house", _HOUSE), ("postcode", _POSTCODE), ("town", _TOWN)):
        if key in keys:
            return part
    return "street" if has_word(header, _STREET) and not has_word(header, _NO_PLACE) else ""


def address_parts(headers: Iterable[str]) -> list[str]:
    """For each, "street", "house", "postcode", "town" or "". Right behind a street, "Nr" is the house's."""
    parts, before = [], ""
    for header in headers:
        parts.append(
            _part(header) or "house" * (before in _STREET_ALONE and parse_header(header).key in _NUMBER)
        )
        before = parse_header(header).key
    return parts


def address_headers(headers: Iterable[str]) -> list[str]:
    headers = list(headers)
    return list(compress(headers, address_parts(headers)))


def address_in(cells: Mapping[str, str]) -> str:
    """From a stop's cells by header, in their order."""
    parts = zip(address_parts(cells), map(str.strip, cells.values()), strict=True)
    return joined_address((part, text) for part, text in parts if part and text)


def joined_address(parts: Iterable[tuple[str, str]]) -> str:
    """Such as ``Landstrasse 15, 9494 Schaan``, from what each part is and its text."""
    address, before = "", ""
    for part, text in parts:
        is_one_line = {before, part} in ({"street", "house"}, {"postcode", "town"})
        address += (" " if is_one_line else ", " if address else "") + text
        before = "" if is_one_line else part
    return address


def is_region(header: str) -> bool:
    return parse_header(header).key in _REGION


@lru_cache(maxsize=1024)
def is_phone(header: str) -> bool:
    return has_word(header, _PHONE)
