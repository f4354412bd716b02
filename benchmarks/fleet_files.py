"""The files of fleets on fixed times, read and priced without the package."""

from itertools import pairwise
from math import inf
from pathlib import Path
from typing import Any

import numpy as np
import vrplib

Routes = list[list[int]]  # for each vehicle, its clients


def _li_and_lim(path: Path) -> dict[str, Any]:
    (vehicles, capacity, _), rows = np.loadtxt(path, max_rows=1), np.loadtxt(path, skiprows=1)
    columns = {"node_coord": rows[:, 1:3], "demand": rows[:, 3], "time_window": rows[:, 4:6]}
    pairs = [(int(row[0]), int(row[8])) for row in rows if row[8]]
    return columns | {"service_time": rows[:, 6], "pairs": pairs, "vehicles": vehicles, "capacity": capacity}


class FleetFile:
    """Its arrays are by node or by vehicle, both counted from 0."""

    def __init__(self, path: Path) -> None:
        if path.suffix == ".vrp":
            given = vrplib.read_instance(path, compute_edge_weights=False)
        elif "VEHICLE" in path.read_text():
            given = vrplib.read_instance(path, "solomon", compute_edge_weights=False) | {"type": "Solomon"}
        else:
            given = _li_and_lim(path) | {"type": "Li and Lim"}
        self.path, self.kind, self.pairs = path, given["type"], given.get("pairs", [])
        points, self.demands, count = given["node_coord"], given["demand"], int(given["vehicles"])
        self.clients = range(len(given.get("depot", [0])), len(points))
        self.lengths = np.linalg.norm(points[:, np.newaxis] - points, axis=-1)
        if self.kind == "VRPTW":
            self.lengths = np.floor(10 * self.lengths) / 10
        self.windows = np.broadcast_to(given.get("time_window", [0, inf]), (len(points), 2))
        self.service = given.get("service_time", 0) * (np.arange(len(points)) >= self.clients.start)
        self.capacities = np.broadcast_to(given["capacity"], count)
        self.depots = np.broadcast_to(given.get("vehicles_depot", 1), count) - 1
        self.fixed_costs = np.broadcast_to(given.get("vehicles_fixed_cost", 0), count)
        self.unit_costs = np.broadcast_to(given.get("vehicles_unit_distance_cost", 1), count)
        self.longest = given.get("vehicles_max_duration", inf)
        self.allowed = [
            {node - 1 for node in np.ravel(row)} for row in given.get("vehicles_allowed_clients", [])
        ]

    def cost(self, routes: Routes, slack: float = 1e-6) -> float:
        """In the file's numbers; infinite for a plan that breaks a rule, or is late by over `slack`."""
        if sorted(client for route in routes for client in route) != list(self.clients):
            return inf
        return sum(self._route_cost(vehicle, route, slack) for vehicle, route in enumerate(routes) if route)

    def _route_cost(self, vehicle: int, route: list[int], slack: float) -> float:
        nodes, ranks = (
            [self.depots[vehicle], *route, self.depots[vehicle]],
            dict(map(reversed, enumerate(route))),
        )
        # With pairs, a demand is what comes on board. Otherwise all is on board from the start.
        is_kept = (
            np.cumsum(self.demands[route]).max() <= self.capacities[vehicle]
            and all(ranks.get(pickup, inf) < ranks[drop] for pickup, drop in self.pairs if drop in ranks)
            and (not self.allowed or self.allowed[vehicle] >= set(route))
            and self._is_on_time(nodes, slack)
        )
        length = self.lengths[nodes[:-1], nodes[1:]].sum()
        return float(self.fixed_costs[vehicle] + self.unit_costs[vehicle] * length) if is_kept else inf

    def _is_on_time(self, nodes: list[int], slack: float) -> bool:
        """Leaving later saves waiting, for as long as no window closes (Savelsbergh, 1992)."""
        start, closes = self.windows[nodes[0]]
        clock, waited, delay = start, 0.0, closes - start
        for origin, destination in pairwise(nodes):
            opens, closes = self.windows[destination]
            arrival = clock + self.service[origin] + self.lengths[origin, destination]
            clock = max(arrival, opens)
            if clock > closes + slack:
                return False
            waited += clock - arrival
            delay = min(delay, waited + closes - clock)
        return clock - start - min(delay, waited) <= self.longest + slack
