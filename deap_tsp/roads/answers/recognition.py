"""Which engine a saved answer is from."""

from typing import Any

from deap_tsp.errors import InputError
from deap_tsp.messages import shown
from deap_tsp.roads.answers import google, graphhopper, here, osrm, valhalla
from deap_tsp.roads.answers.answer import Answer, member, messages

UNKNOWN = (
    "not a list of rows of numbers, nor a matrix from OSRM, openrouteservice, Valhalla, GraphHopper, Google "
    "or HERE"
)


def any_table(response: Any) -> Answer:
    if isinstance(response, list) and google.is_route_matrix(response):
        for entry in (entry for entry in response if member(entry, "error")):
            _refuse_failure(entry)
        return google.route_matrix(response)
    if not isinstance(response, dict):
        raise InputError(UNKNOWN)
    _refuse_failure(response)
    if isinstance(response.get("solution"), dict):  # of GraphHopper's batch service
        return graphhopper.table(response["solution"])
    if "sources_to_targets" in response:
        return valhalla.table(response)
    if "durations" not in response:
        if "rows" in response:
            return google.distance_matrix(response)
        if isinstance(matrix := response.get("matrix", response), dict) and "numOrigins" in matrix:
            return here.table(response)
        if "times" in response:
            return graphhopper.table(response)
    return osrm.table(response)


def _refuse_failure(response: dict[str, Any]) -> None:
    """An error object or text, or a code or a status that is not OK, or a message and nothing else."""
    error = response.get("error")
    said = messages([error]) or (["no message"] if error else [])
    details = [response.get(key) for key in ("message", "error_message", "title", "cause")]
    has_matrix = response.keys() & {"durations", "distances", "times", "matrix", "sources_to_targets"}
    for key in ("code",) if has_matrix else ("code", "status"):
        if isinstance(code := response.get(key), str) and code.strip().lower() not in ("ok", "finished"):
            said = said or [code, *messages(details)]
    if not has_matrix and not response.get("rows"):
        said = said or messages(details)
    if said:
        raise InputError(
            f"the routing engine answered with an error, not a matrix: {shown(': '.join(said), 200)}"
        )
