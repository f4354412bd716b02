"""Between a tour, which holds every gene, and the routes that it stands for."""

from typing import NamedTuple

import numpy as np

from deap_tsp.arrays import Ints
from deap_tsp.compiler.jit import at, inlined, light_kernel, stack_ints, subroutine, wide
from deap_tsp.problems.driving.departure import route_totals
from deap_tsp.problems.driving.loads import is_delivery, starts_empty
from deap_tsp.problems.driving.state import Totals, added, leaving_out
from deap_tsp.problems.driving.step import fixed_end, is_reload, tour_work
from deap_tsp.problems.fleet.split import split
from deap_tsp.problems.kinds import Fleet
from deap_tsp.problems.orders import Cycle, InRoute, cycle_of, stop_at
from deap_tsp.problems.tours import DEPOT, copy_into


class Routes(NamedTuple):
    """A solution: each vehicle's route, with DEPOT at both ends. A stop that is in none is left out."""

    genes: Ints  # route after route, each ending with the DEPOT that begins the next
    first: Ints  # by vehicle, and one more: where its route begins
    position: Ints  # by gene; behind all the routes for one that is in none


def new_routes(model: Fleet) -> Routes:
    size, vehicles = len(model.service), len(model.vehicles.start)
    return Routes(*(np.zeros(length, np.int32) for length in (size + vehicles, vehicles + 1, size)))


@inlined
def span_of(routes: Routes, vehicle: int) -> slice:
    """Of its route in the genes. A compiled function cannot return the view itself."""
    return slice(routes.first[at(vehicle)], routes.first[at(vehicle + 1)] + 1)


@inlined
def order_in(routes: Routes, vehicle: int) -> InRoute:
    return InRoute(routes.position, wide(routes.first[at(vehicle)]))


@inlined
def is_at_depot(model: Fleet, gene: int) -> bool:
    return gene == DEPOT or is_reload(model, gene)


@inlined
def _write_route(model: Fleet, vehicle: int, cycle: Cycle, rank: int, genes: Ints, last: int) -> int:
    """From behind that rank to the next separator. Return the position of its end.

    Behind the end marker, only required stops are served. A reload counts only between two stops. A vehicle
    that starts empty may begin with one, and gets one before its first delivery if it has had none.
    """
    is_over, reloads, is_empty = False, model.vehicles.most_reloads[at(vehicle)], starts_empty(model, vehicle)
    for onward in range(rank + 1, len(cycle.tour)):
        gene = stop_at(cycle, onward)
        if gene >= model.genes.separators:
            break
        is_over |= gene == model.genes.end_marker
        priority = model.stops.priority[at(gene)]
        calls = (
            reloads > 0 and is_reload(model, gene) and (is_empty or not is_at_depot(model, genes[at(last)]))
        )
        if priority == np.inf or ((priority > 0 or calls) and not is_over):
            if calls or (is_empty and is_delivery(model, gene)):
                reloads, is_empty, last = reloads - 1, False, last + (0 if calls else 1)
                genes[at(last)] = genes[at(last)] if calls else model.genes.stops
            last += 1
            genes[at(last)] = gene
    last += 0 if is_reload(model, genes[at(last)]) else 1
    genes[at(last)] = DEPOT
    return last


@inlined
def number_positions(model: Fleet, routes: Routes) -> float:
    """Bring the positions up to date, and add up the priority that is left out."""
    end, left_out = routes.first[-1], 0.0
    routes.position[:] = end + 1
    for position in range(end):
        routes.position[at(routes.genes[position])] = position
    for stop in range(1, model.genes.stops if model.genes.end_marker >= 0 else 0):
        if routes.position[stop] > end:
            left_out += model.stops.priority[stop]
    return left_out


@light_kernel(lambda model, tour, routes: tour_work(model, tour) if model.genes.splits else 8 * len(tour))
def write_routes(model: Fleet, tour: Ints, routes: Routes) -> float:
    """Decode a tour, and return the priority that it leaves out."""
    cycle, separators, ranks = cycle_of(tour, fixed_end(model)), model.genes.separators, routes.position
    for rank in range(len(tour) if separators < len(tour) else 0):
        ranks[at(stop_at(cycle, rank))] = rank
    routes.genes[0], routes.first[0] = DEPOT, 0
    for vehicle in range(len(tour) - separators + 1):
        rank = wide(ranks[separators + vehicle - 1]) if vehicle else wide(0)
        last = wide(routes.first[vehicle])
        routes.first[vehicle + 1] = _write_route(model, vehicle, cycle, rank, routes.genes, last)
    if model.genes.splits:
        split(model, routes.genes, routes.first, routes.position)
    return number_positions(model, routes)


@inlined
def _write_spare_reloads(model: Fleet, routes: Routes, tour: Ints, count: int) -> int:
    for gene in range(model.genes.stops, model.genes.stops + model.genes.reloads):
        if routes.position[gene] > routes.first[-1]:
            tour[count], count = gene, count + 1
    return count


@light_kernel(lambda model, routes, tour: 3 * len(tour))
def write_tour(model: Fleet, routes: Routes, tour: Ints) -> None:
    """The way back. The stops that no route serves come last."""
    layout, end, vehicle = model.genes, routes.first[-1], 0
    number_positions(model, routes)
    # Spare reloads go where they do not count: before the first route, or behind one that starts empty.
    count = ahead = wide(routes.first[1]) if starts_empty(model, 0) else wide(1)
    copy_into(tour, routes.genes[:ahead])
    # There they would precede a fixed end, so then they follow the end marker.
    come_last = starts_empty(model, 0) and fixed_end(model) != DEPOT
    count = count if come_last else _write_spare_reloads(model, routes, tour, count)
    for gene in routes.genes[ahead:end]:
        vehicle += gene == DEPOT
        if gene != DEPOT or not layout.splits:
            tour[count], count = layout.separators + vehicle - 1 if gene == DEPOT else gene, count + 1
    if layout.end_marker >= 0:
        tour[count], count = layout.end_marker, count + 1
    count = _write_spare_reloads(model, routes, tour, count) if come_last else count
    for gene in range(1, layout.stops):
        if routes.position[gene] > end:
            tour[count], count = gene, count + 1


def routes_in(model: Fleet, tour: Ints) -> list[Ints]:
    """Each vehicle's genes, without its start and its end."""
    write_routes(model, tour, routes := new_routes(model))
    return [routes.genes[span_of(routes, vehicle)][1:-1] for vehicle in range(len(routes.first) - 1)]


def as_routes(model: Fleet, listed: list[Ints]) -> Routes:
    """From what `routes_in` gives. Any gene from the first reload's on is a reload, and is numbered here."""
    routes = new_routes(model)
    genes = np.concatenate([[DEPOT], *(np.append(route, DEPOT) for route in listed)])
    reloads = np.flatnonzero(genes >= model.genes.stops)
    genes[reloads] = model.genes.stops + np.arange(len(reloads))
    genes = np.delete(genes, reloads[model.genes.reloads :])
    routes.genes[: len(genes)], routes.first[:] = genes, np.flatnonzero(genes == DEPOT)
    return routes


def used_first(model: Fleet, listed: list[Ints]) -> list[Ints]:
    """The same routes, with those of vehicles that are alike on the first of them."""
    order = np.empty(len(listed), int)
    kinds, is_idle = model.vehicles.kind, [not len(route) for route in listed]
    order[kinds.argsort(kind="stable")] = np.lexsort((np.array(is_idle), kinds))
    return [listed[vehicle] for vehicle in order]


def tour_of(model: Fleet, listed: list[Ints]) -> Ints:
    write_tour(model, as_routes(model, listed), tour := np.empty(len(model.service), np.int32))
    return tour


@inlined
def _half_pairs(model: Fleet, routes: Routes) -> float:
    """The stops that are left out although their goods are fetched."""
    count, end = 0.0, routes.first[-1]
    for stop in range(1, model.genes.stops if model.genes.end_marker >= 0 else 0):
        source = model.stops.fetch_at[stop]
        count += 1 if source and routes.position[at(source)] < end < routes.position[stop] else 0
    return count


@subroutine
def fleet_totals(model: Fleet, tour: Ints) -> Totals:
    vehicles = len(model.vehicles.start)
    routes = Routes(stack_ints(len(tour) + vehicles), stack_ints(vehicles + 1), stack_ints(len(tour)))
    left_out = write_routes(model, tour, routes)
    totals = leaving_out(left_out, _half_pairs(model, routes))
    for vehicle in range(vehicles):
        totals = added(
            totals,
            route_totals(model, vehicle, order_in(routes, vehicle), routes.genes[span_of(routes, vehicle)]),
        )
    return totals
