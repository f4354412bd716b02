"""The router that ``--roads`` names."""

import os
import re

from deap_tsp.errors import InputError
from deap_tsp.files import FilePath
from deap_tsp.messages import option, shown
from deap_tsp.roads.cache import forget_old_answers, roads_folder
from deap_tsp.roads.extract import ExtractRouter
from deap_tsp.roads.networks import engine_version, is_whole, network_for
from deap_tsp.roads.router import Router, is_url
from deap_tsp.roads.servers.finding import server_at

_HOST_AND_PORT = re.compile(r"[-.A-Za-z0-9]+:[0-9]{1,5}(?=/|$)")


def open_router(roads: FilePath, profile: str) -> Router:
    """An extract's network is built now, if it is not in the cache."""
    forget_old_answers()
    if is_url(roads):
        return server_at(str(roads), profile)
    if isinstance(roads, str) and (host := _HOST_AND_PORT.match(roads)) and not os.path.exists(roads):
        raise InputError(
            f"{option('roads')}: there is no such file; for a server, write {shown('http://' + host[0])}"
        )
    return ExtractRouter(network_for(roads, profile), str(roads), profile)


def reopen(address: str, profile: str) -> Router:
    """The router that had this `address`. An extract itself is no longer needed."""
    if is_url(address):
        return server_at(address, profile)
    engine_version()
    if not is_whole(folder := roads_folder() / address):
        raise OSError("its network is not in the cache; read the day again")
    return ExtractRouter(folder, address, profile)
