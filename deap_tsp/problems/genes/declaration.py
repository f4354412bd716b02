"""Checks on what `with_genes` is given."""

from collections import Counter
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from deap_tsp.errors import InputError
from deap_tsp.problems.genes.misfits import declaring
from deap_tsp.problems.genes.translation import Genes, OwnGenes
from deap_tsp.problems.tours import DEPOT


def checked_genes(given: Any, size: int, names: Sequence[str] | None) -> tuple[Any, ...]:
    if not isinstance(given, Iterable) or isinstance(given, set | frozenset):
        raise InputError(
            f"genes must list the stops' genes in order, which a {type(given).__name__} does not"
        )
    genes = tuple(gene.item() if isinstance(gene, np.generic) else gene for gene in given)
    if len(genes) != size:
        advice = ": put None first for a depot that is left out" if len(genes) == size - 1 else ""
        raise InputError(f"genes must hold one gene for each of the {size} stops, not {len(genes)}{advice}")
    try:
        counts = Counter(gene for gene in genes if gene is not None)
    except TypeError as error:
        raise InputError(f"genes must be hashable, as numbers, text and tuples are, not an {error}") from None
    if repeated := [gene for gene, times in counts.items() if times > 1]:
        raise InputError(f"{repeated[0]!r} is the gene of more than one stop: each needs its own")
    if names:
        _check_order(genes, names)
    return genes


def _check_order(genes: tuple[Any, ...], names: Sequence[str]) -> None:
    """The stops' own names in another order would give each stop another's costs."""
    own = {stop: str(gene) for stop, gene in enumerate(genes) if gene is not None}
    astray = next((stop for stop, text in own.items() if text != names[stop]), None)
    if astray is None or not set(own.values()) <= set(names):
        return
    fault = f"stop {astray} is named {names[astray]!r}, but the genes list {genes[astray]!r} in its place"
    by_name = {text: genes[stop] for stop, text in own.items()}
    if len(own) >= len(genes) - (genes[DEPOT] is None) and by_name.keys() == {names[stop] for stop in own}:
        call = declaring([by_name[names[stop]] for stop in own], genes[DEPOT] is None, names)
        raise InputError(f"{fault}: use {call}")
    # Numbers may be shifted on purpose, as where gene g is stop g + 1.
    if not isinstance(genes[astray], int):
        raise InputError(
            f"{fault}, and the first stop, {names[DEPOT]!r}, is the depot. For another order of the stops, "
            "use TSP.from_function(stops, distance)"
        )


def form_of(declared: Sequence[Any], end: int | None, is_path: bool) -> Genes:
    """A kernel sees a path as a tour from one more stop, which no individual holds."""
    left_out = [stop for stop, gene in enumerate(declared) if gene is None]
    for stop in left_out:
        if stop == DEPOT != end and is_path:
            raise InputError(
                "a path has no depot to leave out: for one that begins there, use with_end(None)"
            )
        if stop not in (DEPOT, end):
            raise InputError(
                f"the gene of stop {stop} is None, but an individual can leave out only the depot, which is "
                "the first stop, and a fixed end"
            )
    if is_path:
        return OwnGenes([None, *declared], [DEPOT, *(stop + 1 for stop in left_out)])
    return OwnGenes(declared, left_out)
