"""Short, slow versions of the kernels, written from the method's description."""

from itertools import permutations

from deap_tsp import TSP


def arrival(problem, origin, destination, now):
    if isinstance(problem, TSP):
        return now + problem.matrix[origin, destination]
    row = problem.times[origin, destination].tolist()
    current = min(int(now // problem.step), len(row) - 1)
    later = [k * problem.step + row[k] for k in range(current + 1, len(row))]
    return min([now + row[current], *(later if problem.rule == "wait" else [])])


def first_departure(problem):
    return 0 if isinstance(problem, TSP) else problem.start + problem.service[0]


def departure(problem, origin, stop, now):
    if stop == 0:
        return first_departure(problem)
    return arrival(problem, origin, stop, now) + (0 if isinstance(problem, TSP) else problem.service[stop])


def departures(problem, tour):
    """The moment each stop is left, in driving order."""
    tour = list(tour)
    tour = tour[tour.index(0) :] + tour[: tour.index(0)]
    times = {0: first_departure(problem)}
    for origin, stop in zip(tour, tour[1:], strict=False):
        times[stop] = departure(problem, origin, stop, times[origin])
    return times


def cost(problem, tour):
    last, now = list(departures(problem, tour).items())[-1]
    return arrival(problem, last, 0, now) - getattr(problem, "start", 0)


def optimum(problem):
    return min(cost(problem, [0, *rest]) for rest in permutations(range(1, problem.size)))


def ox(first, second, low, high):
    kept = first[low : high + 1]
    rest = [stop for stop in second[high + 1 :] + second[: high + 1] if stop not in kept]
    tail = len(first) - high - 1
    return rest[tail:] + kept + rest[:tail]


def pmx(first, second, low, high):
    kept = first[low : high + 1]

    def mapped(stop):
        return mapped(second[first.index(stop)]) if stop in kept else stop

    return [mapped(stop) for stop in second[:low]] + kept + [mapped(stop) for stop in second[high + 1 :]]


def cx(first, second):
    child, parents = {}, [first, second]
    while len(child) < len(first):
        index = min(set(range(len(first))) - set(child))
        while index not in child:
            child[index] = parents[0][index]
            index = first.index(second[index])
        parents.reverse()
    return [child[index] for index in range(len(first))]


def constructive(problem, first, second, start=0, looks_ahead=False, both_ways=False):
    path, now = [first[start]], departures(problem, first)[first[start]]
    while left := [stop for stop in range(len(first)) if stop not in path]:
        here, options = path[-1], []
        for parent in (first, second):
            at = parent.index(here)
            if both_ways:
                ring = [stop for stop in parent[at:] + parent[:at] if stop in left]
                options += [ring[0], ring[-1]]
            else:
                options.insert(0, next((stop for stop in parent[at:] if stop in left), left[0]))
        prices = []
        for stop in options:
            then = departure(problem, here, stop, now)
            onward = [arrival(problem, stop, other, then) - then for other in left if other != stop]
            prices.append(arrival(problem, here, stop, now) + (min(onward, default=0) if looks_ahead else 0))
        path.append(options[prices.index(min(prices))])
        now = departure(problem, here, path[-1], now)
    return path[-start:] + path[:-start]


def rearranged(problem, tour, positions):
    options = []
    for stops in permutations([tour[position] for position in positions]):
        placed = dict(zip(positions, stops, strict=True))
        options.append([placed.get(position, stop) for position, stop in enumerate(tour)])
    return min(options, key=lambda option: cost(problem, option))
