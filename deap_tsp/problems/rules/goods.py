"""What the stops send and receive: by kind of load, and from the depot or from another stop."""

from collections.abc import Callable, Iterable, Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from deap_tsp.arrays import Floats
from deap_tsp.errors import InputError
from deap_tsp.limits import MAX_LOAD_KINDS, check_limit
from deap_tsp.messages import shown
from deap_tsp.problems.checks import as_floats, check_amounts
from deap_tsp.problems.rules.checks import checked_stop

UNNAMED = ""  # the kind of a load that is a bare number


class Goods(NamedTuple):
    """By kind of load and stop."""

    deliver: Floats  # from the depot
    collect: Floats  # for the depot
    fetched: Floats  # for other stops; negative at those


def by_kind(given: Any, what: str, check: Callable[[Any, str], Any]) -> Any:
    """One checked value, or a dictionary of them by kind of load."""
    if not isinstance(given, Mapping):
        return check(given, what)
    check_limit(len(given), MAX_LOAD_KINDS, "kinds of load")
    if not given or not all(isinstance(kind, str) for kind in given):
        raise InputError(f"{what} must map the name of each kind of load, such as 'kg', to its amount")
    checked = {kind: check(value, f"{what} {kind}".strip()) for kind, value in given.items()}
    return checked[UNNAMED] if set(checked) == {UNNAMED} else checked


def named(amounts: Any) -> dict[str, Any]:
    """What `by_kind` gave, always as a dictionary."""
    listed = amounts if isinstance(amounts, dict) else {UNNAMED: amounts}
    return {kind: amount for kind, amount in listed.items() if amount is not None}


def kinds_in(given: Iterable[Any]) -> tuple[str, ...]:
    return tuple(dict.fromkeys(kind for amounts in given for kind in named(amounts)))


def checked_amounts(stops: int, given: Any, name: str) -> Floats:
    amounts = as_floats(given, name)
    if amounts.shape != (stops,):
        raise InputError(f"{name} must hold one amount for each of the {stops} stops")
    check_amounts(amounts, name, terms=4 * stops * MAX_LOAD_KINDS)
    return amounts


def checked_fetches(given: Any, labels: Sequence[str]) -> dict[int, int]:
    if not isinstance(given, Mapping):
        raise InputError("fetch_at must map each stop whose goods are fetched elsewhere to that other stop")
    fetches = {
        checked_stop(stop, "a key of fetch_at", labels): checked_stop(source, "fetch_at", labels)
        for stop, source in given.items()
    }
    for stop in (stop for stop, source in fetches.items() if stop == source):
        raise InputError(f"the goods for {shown(labels[stop])} cannot be fetched at that same stop")
    return dict(sorted(fetches.items()))


def goods_of(kinds: Sequence[str], stops: int, deliver: Any, collect: Any, pairs: Mapping[int, int]) -> Goods:
    """:param pairs: For each stop whose delivery is fetched at another, that other."""
    goods = Goods(*np.zeros((3, len(kinds), stops)))
    for table, given in (goods.deliver, deliver), (goods.collect, collect):
        for kind, amounts in named(given).items():
            table[kinds.index(kind)] = amounts
    receivers, sources = list(pairs), list(pairs.values())
    np.add.at(goods.fetched.T, sources, goods.deliver.T[receivers])
    # A table often lists a parcel twice: as what one row collects, and as what another receives.
    is_same = np.isclose(goods.collect, goods.fetched, rtol=1e-9, atol=0) | (goods.collect == 0)
    goods.collect[:, is_same.all(axis=0)] = 0.0
    goods.fetched[:, receivers] -= goods.deliver[:, receivers]
    goods.deliver[:, receivers] = 0.0
    return goods
