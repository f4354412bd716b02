"""Splitting a giant tour into the best routes that keep its order (Prins, 2004)."""

import numpy as np

from deap_tsp.arrays import Floats, Ints
from deap_tsp.compiler.jit import at, inlined, stack_floats, stack_ints, subroutine, wide
from deap_tsp.problems.driving.aims import goals, violation_on_roads
from deap_tsp.problems.driving.departure import is_flexible, route_totals
from deap_tsp.problems.driving.limits import totals_of, with_limits
from deap_tsp.problems.driving.loads import LOAD_COLUMNS, carry_all
from deap_tsp.problems.driving.state import State, Totals, faulted, on_time
from deap_tsp.problems.driving.step import GRACE, drive_and_attend, open_day
from deap_tsp.problems.kinds import MAKESPAN, Fleet
from deap_tsp.problems.orders import InRoute
from deap_tsp.problems.tours import DEPOT, copy_into
from deap_tsp.problems.travel.clock import is_fifo

MOST_LABELS = 30_000  # stops times vehicles: they are held on the stack
_ALWAYS_TRIED = 8  # stops in a route
Label = tuple[float, float, float]  # the faults in one number, the objective and its tie-break


@inlined
def _label_of(model: Fleet, totals: Totals) -> Label:
    roads = totals.violations.missing_roads * model.penalties.missing_road / model.penalties.violation
    objective, tie_break = goals(model, totals)
    return roads + violation_on_roads(model, totals), objective, tie_break


@inlined
def _is_less(one: Label, other: Label) -> bool:
    if abs(one[0] - other[0]) > GRACE:
        return one[0] < other[0]
    return one[1] < other[1] if abs(one[1] - other[1]) > GRACE else one[2] < other[2]


@inlined
def _label_at(labels: Floats, index: int) -> Label:
    return labels[at(3 * index)], labels[at(3 * index + 1)], labels[at(3 * index + 2)]


@inlined
def _is_beyond_help(model: Fleet, state: State) -> bool:
    """Whether every route that begins so breaks a rule."""
    faults = with_limits(model, 0, state, 0.0).violations
    is_late = faults.lateness > 0 or state.clock > model.vehicles.until[0] + GRACE
    is_surely_late = is_late and is_fifo(model) and not faults.missing_roads
    return is_surely_late or faults.overload > 0 or faults.broken_precedences > 0


@subroutine
def _shortest_path(
    model: Fleet, stops: Ints, position: Ints, rows: int, makespan: float, cuts: Ints
) -> tuple[int, float]:
    """Write where each route ends, the last route first. Return their number, and the objective.

    Row k of the labels is for the first so many stops in k routes; with one row, any number will do.

    :param makespan: Any less is no better.
    """
    size, vehicles, route = len(stops), len(model.vehicles.start), stack_ints(len(stops) + 2)
    labels, origins = stack_floats(3 * rows * (size + 1)), stack_ints(rows * (size + 1))
    is_simple, onward = not (model.vehicles.breaks[0] or is_flexible(model, 0)), int(rows > 1)
    loads = stack_floats(LOAD_COLUMNS * model.stops.deliver.shape[1])
    # If no split is feasible, the least bad is sought among routes of up to twice the mean length.
    longest_at_fault = max(2 * size // vehicles + 1, _ALWAYS_TRIED)
    labels[:], route[0] = np.inf, DEPOT
    labels[0], labels[1], labels[2] = 0.0, makespan, 0.0
    for first in range(size):
        order, state = InRoute(position, first), open_day(model, 0, on_time(model.start))[0]
        loads[:] = 0.0
        for last in range(first, size):
            length, stop = last - first + 1, wide(stops[last])
            state = drive_and_attend(model, 0, order, state, wide(route[length - 1]), stop)[0]
            state = faulted(state, 0.0, carry_all(model, 0, loads, stop))
            if length > longest_at_fault and _is_beyond_help(model, state):
                break
            route[length], route[length + 1] = stop, DEPOT
            if is_simple:
                finished = drive_and_attend(model, 0, order, state, stop, wide(DEPOT))[0]
                duration = finished.clock - model.start
                price = _label_of(
                    model, totals_of(model, 0, with_limits(model, 0, finished, duration), duration)
                )
            else:
                price = _label_of(model, route_totals(model, 0, order, route[: length + 2]))
            for row in range(rows - onward):
                faults, objective, tie_break = _label_at(labels, row * (size + 1) + first)
                objective = max(objective, price[1]) if model.objective == MAKESPAN else objective + price[1]
                label = faults + price[0], objective, tie_break + price[2]
                index = (row + onward) * (size + 1) + last + 1
                if faults < np.inf and _is_less(label, _label_at(labels, index)):
                    labels[3 * index], labels[3 * index + 1], labels[3 * index + 2] = label
                    origins[index] = first
    row = 0
    for other in range(1, rows):
        if _is_less(_label_at(labels, other * (size + 1) + size), _label_at(labels, row * (size + 1) + size)):
            row = other
    end, count, objective = size, 0, _label_at(labels, row * (size + 1) + size)[1]
    while end:
        cuts[count] = end
        end, row, count = wide(origins[row * (size + 1) + end]), row - onward, count + 1
    return count, objective


@subroutine
def split(model: Fleet, genes: Ints, first: Ints, position: Ints) -> None:
    """Spread over all the vehicles the stops that the arrays of `Routes` give to the first."""
    vehicles, stops = len(first) - 1, stack_ints(wide(first[1]) - 1)
    cuts = stack_ints(len(stops) + 1)
    copy_into(stops, genes[1 : first[1]])
    for index in range(len(stops)):
        position[stops[index]] = index
    count, objective = 0, 0.0
    # Only once the least makespan is known is the least duration a sum again.
    for _ in range(2 if model.objective == MAKESPAN else 1):
        makespan = objective
        count, objective = _shortest_path(model, stops, position, 1, makespan, cuts)
        if count > vehicles:
            count, objective = _shortest_path(model, stops, position, vehicles + 1, makespan, cuts)
    done = 0
    for vehicle in range(vehicles):
        end = wide(cuts[count - 1 - vehicle]) if vehicle < count else done
        copy_into(genes[done + vehicle + 1 :], stops[done:end])
        done, first[vehicle + 1] = end, end + vehicle + 1
        genes[first[vehicle + 1]] = DEPOT
