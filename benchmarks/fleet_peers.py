"""PyVRP and VROOM on a `FleetFile`. Each has a process of its own, since it may overrun or never return."""

import json
import subprocess
import sys
import tempfile
from datetime import timedelta
from pathlib import Path
from typing import Any

import numpy as np

from benchmarks.fleet_files import FleetFile, Routes
from benchmarks.page import ROOT

SCALE = 1000  # both count in whole numbers


def whole(numbers: Any) -> Any:
    return np.round(SCALE * np.minimum(numbers, 10**6)).astype(np.int64).tolist()


def pyvrp_data(file: FleetFile) -> Any:
    """VRPLIB's files by PyVRP's own reader, with the rounding of its own benchmarks."""
    import pyvrp

    if file.path.suffix == ".vrp":
        data = pyvrp.read(file.path, "dimacs" if file.kind == "VRPTW" else "exact")
        # Its reader bars a client by trips so long that the search of 0.14.1 mostly never returns.
        capped = [np.minimum(each, whole(file.windows.max())) for each in data.distance_matrices()]
        return data.replace(distance_matrices=capped, duration_matrices=capped) if file.allowed else data
    windows, service, demands, lengths = map(whole, (file.windows, file.service, file.demands, file.lengths))
    alone = [] if file.pairs else file.clients
    clients = [pyvrp.Client(node, [demands[node]], [], service[node], *windows[node]) for node in alone]
    shipments = [
        pyvrp.Shipment(
            one, other, *windows[one], service[one], *windows[other], service[other], [demands[one]]
        )
        for one, other in file.pairs
    ]
    names, (opens, closes) = ",".join(map(str, range(len(file.capacities)))), windows[0]
    fleet = pyvrp.VehicleType(
        len(file.capacities), whole(file.capacities[:1]), tw_early=opens, tw_late=closes, name=names
    )
    places, matrices = [pyvrp.Location(0, 0) for _ in lengths], [np.array(lengths)]
    return pyvrp.ProblemData(places, clients, [pyvrp.Depot(0)], [fleet], matrices, matrices, [], shipments)


def pyvrp_routes(file: FleetFile, seconds: float, seed: int) -> Routes:
    import pyvrp
    from pyvrp.stop import MaxRuntime

    data, routes = pyvrp_data(file), [[] for _ in file.capacities]
    # A type's name lists its vehicles.
    idle = [map(int, each.name.split(",")) for each in data.vehicle_types()]
    for route in pyvrp.solve(data, MaxRuntime(seconds), seed, collect_stats=False).best.routes():
        routes[next(idle[route.vehicle_type()])] = [
            file.clients[each.idx] if each.is_client() else file.pairs[each.idx][each.is_delivery()]
            for each in route
            if not each.is_depot()
        ]
    return routes


def vroom_request(file: FleetFile) -> dict[str, Any]:
    """Without the limit on a route's duration, which VROOM lacks, and so without what goes with that."""
    windows, service, demands = map(whole, (file.windows, file.service, file.demands))
    steps = [
        {"id": node, "location_index": node, "service": service[node], "time_windows": [window]}
        for node, window in enumerate(windows)
    ]
    if np.isinf(file.windows).any():  # its search is faster if it knows that there are none
        steps = [{key: step[key] for key in ("id", "location_index")} for step in steps]
    least = file.unit_costs.min()  # its costs have 32 bits
    vehicles = [
        {"id": number, "start_index": depot, "end_index": depot, "capacity": [whole(file.capacities[number])]}
        | {"costs": {"fixed": whole(fixed / least), "per_hour": round(3600 * unit / least)}}
        | ({"time_window": windows[depot]} if "time_windows" in steps[depot] else {})
        for number, (depot, fixed, unit) in enumerate(
            zip(file.depots.tolist(), file.fixed_costs, file.unit_costs, strict=True)
        )
    ]
    if file.pairs:
        pairs = [
            {"pickup": steps[one], "delivery": steps[other], "amount": [demands[one]]}
            for one, other in file.pairs
        ]
        tasks = {"shipments": pairs}
    else:
        tasks = {"jobs": [steps[node] | {"delivery": [demands[node]]} for node in file.clients]}
    return tasks | {"vehicles": vehicles, "matrices": {"car": {"durations": whole(file.lengths)}}}


def vroom_routes(file: FleetFile, seconds: float, level: int) -> Routes:
    """:param level: Of exploration, from 0 to 5. A higher one shares the time among more searches."""
    import vroom

    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder, "request.json")).write_text(json.dumps(vroom_request(file)))
        request = vroom.Input.from_json(path)
    answer, routes = request.solve(level, 1, timedelta(seconds=seconds)), [[] for _ in file.capacities]
    for step in answer.routes.itertuples():
        if step.type not in ("start", "end"):
            routes[step.vehicle_id].append(int(step.location_index))
    return routes


def peer_routes(peer: str, path: Path, seconds: float, setting: int, grace: float) -> Routes:
    """No routes if it has not returned `grace` seconds after its limit.

    :param setting: PyVRP's seed, or VROOM's level.
    """
    command = [
        sys.executable,
        "-m",
        "benchmarks.fleet_peers",
        peer,
        path.resolve(),
        str(seconds),
        str(setting),
    ]
    try:
        return json.loads(subprocess.check_output(command, cwd=ROOT, timeout=seconds + grace))
    except subprocess.TimeoutExpired:
        return []


if __name__ == "__main__":
    name, source, limit, number = sys.argv[1:]
    find = {"pyvrp": pyvrp_routes, "vroom": vroom_routes}[name]
    print(json.dumps(find(FleetFile(Path(source)), float(limit), int(number))))
