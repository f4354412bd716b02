"""The few changes of which all others are made: a node goes in, nodes go out, or a route is written anew."""

import numpy as np

from deap_tsp.arrays import Ints
from deap_tsp.compiler.jit import at, inlined, stack_ints, subroutine, wide
from deap_tsp.operators.routes.rich_rules import NO_CALL
from deap_tsp.operators.routes.route_data import (
    RouteData,
    for_rich_days,
    row_for,
    trip,
    window_delay,
    window_for,
)
from deap_tsp.operators.routes.solution.arrays import (
    NOBODY,
    Scratch,
    Solution,
    breaks_of,
    is_idle,
    is_stop,
    last_of,
    node_at,
    site_place,
    touch,
    vehicle_of,
)
from deap_tsp.operators.routes.solution.breaks import (
    AFTER_SERVICE,
    merge_breaks,
    merged_stays,
    unmerge_breaks,
)
from deap_tsp.operators.routes.solution.loads import weigh_trips
from deap_tsp.operators.routes.solution.segments import (
    Head,
    Span,
    head_of,
    outdate,
    time_of_day,
    update_heads,
)
from deap_tsp.operators.routes.solution.usage import count_usage
from deap_tsp.operators.routes.trip_tables import look_up
from deap_tsp.problems.driving.loads import starts_empty
from deap_tsp.problems.driving.step import site_left, stay_at


@subroutine
def clear(data: RouteData, solution: Solution) -> None:
    """Make every route empty, and leave every stop out."""
    model, vehicles, tally = data.model, data.model.vehicles, solution.tally[0]
    tally["touched"], tally["absent"], tally["left_out"] = 0, 0, 0.0
    for gene in range(model.genes.separators):
        solution.visits[gene]["vehicle"], solution.visits[gene]["place"] = NOBODY, model.stops.place[gene]
        _count_as_absent(data, solution, gene, 1)
    for vehicle in range(len(solution.routes)):
        route, start = solution.routes[vehicle], wide(vehicles.start[vehicle])
        route["last"], route["heads"], route["tails"], route["is_touched"] = 1, 0, 1, 0
        for which in range(solution.rests.shape[1]):
            solution.rests[vehicle, which]["host"] = NOBODY
        route["departure"] = vehicles.earliest[vehicle]
        for position in range(2):
            node = solution.order[vehicle, position] = model.genes.separators + 2 * vehicle + position
            visit = solution.visits[node]
            visit["vehicle"], visit["position"], visit["leg"], visit["travel"] = vehicle, position, 0.0, 0.0
            visit["place"] = site_place(data, wide(vehicles.end[vehicle]) if position else start)
            visit["opens"] = -np.inf if position else window_for(data, start, route["departure"], 0.0)[0]
            visit["closes"] = data.deadlines[vehicle] if position else np.inf
            visit["stay"] = 0.0 if position else vehicles.opening[vehicle]
        end = solution.tails[node]
        end["warp"], end["span"], end["earliest"], end["latest"] = 0.0, 0.0, -np.inf, data.deadlines[vehicle]


@inlined
def optional_priority(data: RouteData, gene: int) -> float:
    priority = data.model.stops.priority[at(gene)]
    return priority if priority < np.inf else 0.0


@inlined
def _count_as_absent(data: RouteData, solution: Solution, gene: int, times: int) -> None:
    priority, tally = optional_priority(data, gene), solution.tally[0]
    tally["absent"] += times * (priority > 0)
    tally["left_out"] += times * priority


@for_rich_days(lambda data, vehicle, gene, place: stay_at(data.model, vehicle, gene))
def _stay(data: RouteData, vehicle: int, gene: int, place: int) -> float:
    parks = len(data.rich.setup) > 0 and not is_stop(data, gene)
    return stay_at(data.model, vehicle, gene) + (data.model.stops.setup[at(place)] if parks else 0.0)


@inlined
def approach(
    data: RouteData, solution: Solution, vehicle: int, head: Head, origin: int, gene: int
) -> tuple[int, float, float, Span]:
    """From that place to a gene that is not in the route: its place, the time, the travel and the visit."""
    site, now = site_left(data.model, vehicle, gene), head.clock
    place, busy = site_place(data, site), head.busy - head.warp
    if head.latest + busy > now:
        # A flexible start would move to suit the gene's windows.
        soonest = look_up(data.times.outward, row_for(data, vehicle, origin), place)
        wanted = min(
            max(time_of_day(solution, vehicle, head), data.opens[site] - soonest), data.closes[site] - soonest
        )
        now = max(now, min(wanted, head.latest + busy))
    time, travel = trip(data, vehicle, origin, place, now)
    opens, closes = window_for(data, site, now + time, window_delay(data, origin, place))
    return place, time, travel, (opens, closes, _stay(data, vehicle, gene, place))


@inlined
def head_at(data: RouteData, solution: Solution, vehicle: int, position: int) -> Head:
    """The head at that position, brought up to date. On a day without a clock, any will do."""
    if not data.is_timed:
        return Head(0.0, 0.0, 0.0, 0.0)
    if solution.routes[at(vehicle)]["heads"] <= position:
        update_heads(data, solution, vehicle, position)
    return head_of(solution, node_at(solution, vehicle, position))


@subroutine
def link(data: RouteData, solution: Solution, vehicle: int, position: int, onward: int) -> None:
    """Price the trip from that position to this node."""
    visit, route = solution.visits[at(node_at(solution, vehicle, position))], solution.routes[at(vehicle)]
    now = 0.0 if data.is_exact else time_of_day(solution, vehicle, head_at(data, solution, vehicle, position))
    time, travel = trip(data, vehicle, visit["place"], solution.visits[at(onward)]["place"], now)
    route["busy"] += time - visit["leg"]
    visit["leg"], visit["travel"] = time, travel


@subroutine
def add_up(data: RouteData, solution: Solution, vehicle: int) -> None:
    """Bring the route's sums and its loads up to date."""
    route, legs, travel, stays = solution.routes[at(vehicle)], 0.0, 0.0, 0.0
    if is_idle(data, solution, vehicle):
        start = solution.visits[at(node_at(solution, vehicle, 0))]
        start["leg"] = start["travel"] = 0.0
    for position in range(route["last"]):
        visit = solution.visits[at(node_at(solution, vehicle, position))]
        legs, travel, stays = legs + visit["leg"], travel + visit["travel"], stays + visit["stay"]
    route["busy"], route["travel"] = legs + stays, travel
    route["stays"] = (
        0.0 if is_idle(data, solution, vehicle) else stays - merged_stays(data, solution, vehicle)
    )
    route["overload"] = weigh_trips(data, solution, vehicle, 0, route["last"]) + count_usage(
        data, solution, vehicle
    )


@subroutine
def insert(data: RouteData, solution: Solution, vehicle: int, position: int, gene: int) -> None:
    """Put the gene behind that position. Of the route's sums, only usage and busy time are kept up."""
    touch(solution, vehicle)
    route, order, visit = solution.routes[at(vehicle)], solution.order[at(vehicle)], solution.visits[at(gene)]
    before, head = solution.visits[at(order[at(position)])], head_at(data, solution, vehicle, position)
    visit["place"], time, travel, span = approach(data, solution, vehicle, head, before["place"], gene)
    route["busy"] += time - before["leg"] + span[2]
    before["leg"], before["travel"], visit["leg"] = time, travel, 0.0
    visit["opens"], visit["closes"], visit["stay"] = span
    last = route["last"] = route["last"] + 1
    for moved in range(last - position):
        node = order[at(last - moved - 1)] if moved < last - position - 1 else gene
        order[at(last - moved)], solution.visits[at(node)]["position"] = node, last - moved
    visit["vehicle"] = vehicle
    _count_as_absent(data, solution, gene, -1)
    outdate(solution, vehicle, position + 1, last - position - 1)
    link(data, solution, vehicle, position + 1, wide(order[at(position + 2)]))
    route["overload"] = weigh_trips(data, solution, vehicle, position, position + 1)
    route["overload"] += count_usage(data, solution, vehicle)


@inlined
def take_out(data: RouteData, solution: Solution, gene: int) -> None:
    """Take the gene out of its route. It keeps its position until `close_gaps`."""
    touch(solution, vehicle_of(solution, gene))
    solution.visits[at(gene)]["vehicle"] = NOBODY
    _count_as_absent(data, solution, gene, 1)


@inlined
def _take_out_needless_reloads(data: RouteData, solution: Solution, vehicle: int) -> None:
    """A reload is needed only between two stops, or between an empty start and a stop."""
    before, last = node_at(solution, vehicle, 0), last_of(solution, vehicle)
    for position in range(1, last + 1):
        node = node_at(solution, vehicle, position)
        if vehicle_of(solution, node) != vehicle:
            continue
        needless = node if position < last else before
        is_first_call = (
            position < last and before >= data.model.genes.separators and starts_empty(data.model, vehicle)
        )
        if (
            is_stop(data, node)
            or is_stop(data, before)
            or is_first_call
            or needless >= data.model.genes.separators
        ):
            before = node
        else:
            solution.visits[at(needless)]["vehicle"] = NOBODY


@inlined
def _pass_on_breaks(data: RouteData, solution: Solution, vehicle: int, heirs: Ints) -> None:
    unmerge_breaks(data, solution, vehicle, False)
    for which in range(breaks_of(data, vehicle)):
        rest = solution.rests[at(vehicle), which]
        if heirs[which] != NOBODY:
            rest["host"], rest["side"] = heirs[which], AFTER_SERVICE
    merge_breaks(data, solution, vehicle)


@subroutine
def close_gaps(data: RouteData, solution: Solution, vehicle: int) -> None:
    """Do without the nodes that have been taken out. A break that loses its host goes to the node before."""
    route, kept, is_gap = solution.routes[at(vehicle)], 0, False
    heirs = stack_ints(breaks_of(data, vehicle) + 1)
    heirs[:], has_heirs = NOBODY, False
    if data.model.genes.reloads:
        _take_out_needless_reloads(data, solution, vehicle)
    for position in range(1, route["last"] + 1):
        node = node_at(solution, vehicle, position)
        if vehicle_of(solution, node) != vehicle:
            for which in range(breaks_of(data, vehicle)):
                if solution.rests[at(vehicle), which]["host"] == node:
                    heirs[which], has_heirs = node_at(solution, vehicle, kept), True
            is_gap = True
            continue
        if is_gap:
            outdate(solution, vehicle, kept + 1, route["last"] + 1 - position)
            link(data, solution, vehicle, kept, node)
        kept, is_gap = kept + 1, False
        solution.order[at(vehicle), at(kept)], solution.visits[at(node)]["position"] = node, kept
    route["last"] = kept
    if has_heirs:
        _pass_on_breaks(data, solution, vehicle, heirs)
    if is_idle(data, solution, vehicle):
        unmerge_breaks(data, solution, vehicle, True)
    add_up(data, solution, vehicle)


@for_rich_days(lambda data, vehicle: (NO_CALL, data.model.genes.stops))
def _reloads_for(data: RouteData, vehicle: int) -> tuple[int, int]:
    return wide(data.rich.calls[at(vehicle)]), data.rich.first_spare


@inlined
def spare_reload(data: RouteData, solution: Solution, vehicle: int) -> int:
    """A reload that the vehicle may use and no route has, or NOBODY."""
    (own, first), genes = _reloads_for(data, vehicle), data.model.genes
    if own != NO_CALL and vehicle_of(solution, own) == NOBODY:
        return own
    for gene in range(
        first, genes.stops + genes.reloads if data.model.vehicles.most_reloads[vehicle] > 1 else 0
    ):
        if vehicle_of(solution, gene) == NOBODY:
            return gene
    return NOBODY


@for_rich_days(
    lambda data, solution, vehicle, gene: gene if data.model.vehicles.most_reloads[at(vehicle)] else NOBODY
)
def _reload_instead(data: RouteData, solution: Solution, vehicle: int, gene: int) -> int:
    return spare_reload(data, solution, vehicle)


@subroutine
def append(data: RouteData, solution: Solution, vehicle: int, genes: Ints) -> None:
    """Add genes that are in no route to this one's end, but for the reloads that the vehicle cannot use."""
    for given in genes:
        gene = wide(given) if is_stop(data, given) else _reload_instead(data, solution, vehicle, wide(given))
        if gene != NOBODY:
            insert(data, solution, vehicle, last_of(solution, vehicle) - 1, gene)


@subroutine
def _cut_off(data: RouteData, solution: Solution, vehicle: int, cut: int, genes: Ints) -> int:
    """Take out and list all behind that position, and count them."""
    touch(solution, vehicle)
    count = last_of(solution, vehicle) - 1 - cut
    for index in range(count):
        genes[index] = node_at(solution, vehicle, cut + 1 + index)
        take_out(data, solution, wide(genes[index]))
    close_gaps(data, solution, vehicle)
    return count


@subroutine
def swap_tails(
    data: RouteData, solution: Solution, scratch: Scratch, vehicles: tuple[int, int], cuts: tuple[int, int]
) -> None:
    """Each of two vehicles gets what the other has behind its cut."""
    ours = _cut_off(data, solution, vehicles[0], cuts[0], scratch.nodes)
    theirs = _cut_off(data, solution, vehicles[1], cuts[1], scratch.more_nodes)
    append(data, solution, vehicles[0], scratch.more_nodes[:theirs])
    append(data, solution, vehicles[1], scratch.nodes[:ours])
