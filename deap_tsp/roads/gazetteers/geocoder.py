"""What a Nominatim or Photon server knows of an address. It is asked through geopy."""

import ipaddress
import re
import warnings
from collections.abc import Iterator
from contextlib import suppress
from functools import cached_property
from typing import Any
from urllib.parse import urlsplit

from deap_tsp.errors import InputError
from deap_tsp.messages import option
from deap_tsp.roads.cache import GEOCODED, digest_of, remembered
from deap_tsp.roads.gazetteers.gazetteer import HOUSE, PLACE, STREET, TOWN, Entry, Gazetteer
from deap_tsp.roads.servers.client import Client, Refusal, split_url

NOMINATIM, PHOTON = "Nominatim", "Photon"
_PUBLIC = {"nominatim.openstreetmap.org": NOMINATIM, "photon.komoot.io": PHOTON}
_SERVICES = {"/search": NOMINATIM, "/search.php": NOMINATIM, "/api": PHOTON}
# The public Nominatim allows a request a second, and only small tasks. Any host but one's own gets the first.
PAUSE_SECONDS, MOST_PUBLIC_QUESTIONS = 1.1, 1_000
_RETRIES, _MOST_ANSWERS, _LONGEST_TEXT = 4, 10, 200
# The parts of an answer's address, by either server's words.
_TOWNS = "city town village municipality hamlet".split()
_AREAS = [*_TOWNS, *"borough city_district district suburb quarter neighbourhood locality".split()]
_REGIONS = "county state_district state region province country".split()


class Geocoder:
    def __init__(self, url: object) -> None:
        self.label, self._named = _base_and_engine(url)
        self._host, self._asked = str(urlsplit(self.label).hostname), 0
        self._pause = 0.0 if _is_own(self._host) else PAUSE_SECONDS
        self._client = Client(self.label, retries=_RETRIES, pause=self._pause)
        self.used_the_cache = False

    @cached_property
    def engine(self) -> str:
        question = digest_of("geocoder", self.label)
        return self._named or _PUBLIC.get(self._host) or remembered(question, self._probe, GEOCODED)

    def gazetteer(self, address: str) -> Gazetteer:
        """Of the server's answers to that address."""
        before = self._asked
        rows = remembered(digest_of(self.label, address), lambda: self._ask(address), GEOCODED)
        self.used_the_cache |= self._asked == before
        entries = [
            Entry._make(tuple(each) if isinstance(each, list) else each for each in row) for row in rows
        ]
        return Gazetteer.of(entries, is_whole=False)

    def _probe(self) -> str:
        """Both have a page for their status: Nominatim's is 0, and Photon's "Ok"."""
        try:
            answer = self._client.ask("/status?format=json", is_brief=True)
        except Refusal as refusal:
            answer, heard = None, f": {refusal}"
        else:
            heard = ""
        status = answer.get("status") if isinstance(answer, dict) else None
        if status == "Ok" or isinstance(status, int):
            return PHOTON if status == "Ok" else NOMINATIM
        advice = "check the URL, or end it with /search for Nominatim or /api for Photon"
        raise InputError(f"{option('geocoder')}: found no Nominatim or Photon{heard}; {advice}")

    def _ask(self, address: str) -> list[Entry]:
        from geopy.exc import GeopyError

        if self._host in _PUBLIC and self._asked >= MOST_PUBLIC_QUESTIONS:
            raise InputError(
                f"{self.label} is for small tasks, and {self._asked:,} addresses have been asked for; "
                f"give {option('roads')} a map file, or {option('geocoder')} a server of your own"
            )
        options = {"addressdetails": True} if self.engine == NOMINATIM else {}
        self._asked += 1
        try:
            with warnings.catch_warnings(action="ignore"):  # geopy warns of a latitude that it then refuses
                found = self._geopy.geocode(address, exactly_one=False, limit=_MOST_ANSWERS, **options) or []
            return [entry for each in found[:_MOST_ANSWERS] for entry in _entries(each, self.engine)]
        except (LookupError, TypeError, ValueError, AttributeError, ArithmeticError, GeopyError):
            raise OSError(f"{self.label}: its answer is not one that {self.engine} gives") from None

    @cached_property
    def _geopy(self) -> Any:
        import geopy

        client = self._client

        class Adapter(geopy.adapters.BaseSyncAdapter):
            """So that pauses, retries and errors are those of the package's other requests."""

            def get_json(self, url: str, **_: Any) -> Any:
                return client.ask(url.removeprefix(client.base))

            get_text = get_json

        scheme, _, domain = self.label.partition("://")
        engine = geopy.Nominatim if self.engine == NOMINATIM else geopy.Photon
        return engine(domain=domain, scheme=scheme, user_agent="deap-tsp", adapter_factory=Adapter)


def _base_and_engine(url: object) -> tuple[str, str]:
    """The engine is empty unless the URL ends with its service."""
    parts = split_url(url if isinstance(url, str) else "", "geocoder")
    if parts.scheme not in ("http", "https") or parts.query or "@" in parts.netloc:
        advice = "give a URL that begins with http:// or https://, without a password or a '?'"
        raise InputError(f"{option('geocoder')}: {advice}")
    path = parts.path.rstrip("/")
    service = next(filter(path.endswith, _SERVICES), "")
    return f"{parts.scheme}://{parts.netloc}{path.removesuffix(service)}", _SERVICES.get(service, "")


def _is_own(host: str) -> bool:
    with suppress(ValueError):
        return ipaddress.ip_address(host).is_private
    return "." not in host


def _entries(location: Any, engine: str) -> Iterator[Entry]:
    """One answer may be both a house and a named place."""
    raw = location.raw
    fields = raw["properties"] if engine == PHOTON else raw | raw.get("address", {})

    def texts(*keys: str) -> tuple[str, ...]:
        return tuple(str(fields[key])[:_LONGEST_TEXT] for key in keys if fields.get(key))

    def text(*keys: str) -> str:
        return next(iter(texts(*keys)), "")

    name, key = text("name") or text("display_name").partition(",")[0], text("osm_key", "class", "category")
    where = text("postcode"), text(*_TOWNS), texts(*_AREAS), location.latitude, location.longitude
    if not any(where[3:]):  # which geopy makes of an answer without a place
        raise ValueError
    if number := text("housenumber", "house_number"):
        street = text("street", "road", "place", "locality", "hamlet")
        yield from (Entry(HOUSE, street, each, *where, texts(*_REGIONS)) for each in re.split("[;,]", number))
    if key == "highway" and text("osm_value", "type") != "bus_stop":
        yield Entry(STREET, name, "", *where, texts(*_REGIONS))
    elif key in ("place", "boundary") and not number:
        yield Entry(TOWN, name, "", *where, texts(*_REGIONS))
    elif text("name"):
        yield Entry(PLACE, name, "", *where, texts(*_REGIONS))
