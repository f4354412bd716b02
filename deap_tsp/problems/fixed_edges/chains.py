"""Whether any tour can hold a set of edges, and one that does."""

from collections.abc import Sequence

from deap_tsp.errors import InputError

Edge = tuple[int, int]


def tour_through(edges: Sequence[Edge], directed: bool, labels: Sequence[str]) -> list[int]:
    """The chains that these distinct edges form, end to end."""
    onward: list[list[int]] = [[] for _ in labels]
    entered: list[list[int]] = [[] for _ in labels] if directed else onward
    for origin, destination in edges:
        if origin == destination:
            raise InputError(f"a fixed edge joins {labels[origin]} to itself")
        onward[origin].append(destination)
        entered[destination].append(origin)
    most = 1 if directed else 2
    for verb, links in (("leave" if directed else "meet at", onward), ("enter", entered)):
        for label, others in zip(labels, links, strict=True):
            if len(others) > most:
                raise InputError(
                    f"{len(others)} fixed edges {verb} {label}, but a tour has only {most} there"
                )
    heads = [stop for stop, others in enumerate(entered) if len(others) < most]
    tour: dict[int, None] = {}
    for head in heads:
        if head not in tour:
            tour |= _chain_from(head, onward)
    if len(tour) == len(labels):
        return list(tour)
    first = next(stop for stop in range(len(labels)) if stop not in tour)
    if len(ring := _chain_from(first, onward)) < len(labels):
        fault = f"the fixed edges close a cycle through {labels[first]}"
        raise InputError(f"{fault}, with only {len(ring)} of the {len(labels)} stops")
    return list(ring)


def _chain_from(head: int, onward: list[list[int]]) -> dict[int, None]:
    """Its stops in order, as keys."""
    chain, stop = {head: None}, head
    while ahead := [other for other in onward[stop] if other not in chain]:
        stop = ahead[0]
        chain[stop] = None
    return chain
