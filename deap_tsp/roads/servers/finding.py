"""Which engine answers at a URL."""

import re

from deap_tsp.errors import InputError
from deap_tsp.messages import listed, option
from deap_tsp.roads.cache import digest_of, remembered
from deap_tsp.roads.servers.client import Client, Refusal, split_url
from deap_tsp.roads.servers.openrouteservice import OpenrouteserviceServer
from deap_tsp.roads.servers.osrm import OsrmServer
from deap_tsp.roads.servers.server import Server
from deap_tsp.roads.servers.valhalla import ValhallaServer

_ENGINES: dict[str, type[Server]] = {
    engine.prefix: engine for engine in (OsrmServer, ValhallaServer, OpenrouteserviceServer)
}
# A table of no places from each, with the folder that it is served from. Its complaint tells the engine.
_PROBES: list[tuple[str, str, dict[str, str] | None]] = [
    ("", "/table/v1/driving/0", None),
    ("", "/sources_to_targets", {}),
    ("", "/v2/matrix/driving-car", {}),
    ("/ors", "/v2/matrix/driving-car", {}),
]
_PROBE_RETRIES = 3  # 3 s for each, so that a wrong URL behind a gateway is soon refused
_NAME_IT = f"name the engine before the URL, with {listed((f'{each}+' for each in _ENGINES), last='or')}"


def server_at(url: str, profile: str) -> Server:
    prefix, root, path = _parts(url)
    for engine in _ENGINES.values():
        if prefix in ("", engine.prefix) and (service := re.search(f"{engine.service}$", path)):
            prefix, path = engine.prefix, path[: service.start()]
    if not prefix and OpenrouteserviceServer.is_named_in(root + path):
        prefix = OpenrouteserviceServer.prefix
    base = root + path
    if not prefix:
        prefix, base = remembered(digest_of("engine", base), lambda: _probe(base))
    return _ENGINES[prefix](base, profile)


def _parts(url: str) -> tuple[str, str, str]:
    """The engine's prefix, the scheme and host, and the path."""
    parts = split_url(url, "roads")
    prefix, _, scheme = parts.scheme.rpartition("+")
    if scheme not in ("http", "https") or prefix not in ("", *_ENGINES):
        raise InputError(f"{option('roads')}: a URL begins with http:// or https://; you may {_NAME_IT}")
    if parts.query or "@" in parts.netloc:
        variables = listed((engine.key_variable for engine in _ENGINES.values()), last="or")
        raise InputError(
            f"{option('roads')}: give the URL without a password or a '?'; a key goes in {variables}"
        )
    if re.search(r"\.(?:pbf|osm|bz2|gz)$", parts.path):
        raise InputError(f"{option('roads')}: this is the URL of an extract; download it, and give the file")
    return prefix, f"{scheme}://{parts.netloc}", parts.path.rstrip("/")


def _probe(base: str) -> list[str]:
    """The engine's prefix and its base. No key is sent, since it is not yet known whose would be."""
    client, refusals = Client(base, retries=_PROBE_RETRIES), []
    for folder, path, body in _PROBES:
        try:
            client.ask(folder + path, body, is_brief=True)
        except Refusal as refusal:
            refusals.append(refusal)
            for engine in _ENGINES.values():
                if engine.recognises(refusal.body):
                    return [engine.prefix, base + folder]
    if any(refusal.wants_key for refusal in refusals):
        raise InputError(f"{option('roads')}: {base} wants a key, so its engine is unknown; {_NAME_IT}")
    heard = f": {refusals[0]}" if refusals else ""
    raise InputError(
        f"{option('roads')}: found no OSRM, Valhalla or openrouteservice{heard}; check the URL, or {_NAME_IT}"
    )
