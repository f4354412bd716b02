"""Python lists of whole numbers, read and written inside a kernel through CPython's own functions.

Copying a list in and out from Python takes several times as long as crossing it. A list is passed as its
`id`, so only a `kernel_with_gil` may use these, and its caller must hold the list.
"""

from collections.abc import Callable
from functools import lru_cache

from deap_tsp.arrays import Ints
from deap_tsp.compiler.jit import subroutine
from deap_tsp.compiler.primitives import list_length, list_number, store_in_list


def _is_plain_list(kind: type) -> bool:
    """Whether it is a list that has no methods of its own which a kernel would bypass."""
    methods = ("__len__", "__iter__", "__setitem__")
    return issubclass(kind, list) and all(getattr(kind, name) is getattr(list, name) for name in methods)


is_plain_list: Callable[[type], bool] = lru_cache(_is_plain_list)


@subroutine
def read_list(address: int, numbers: Ints) -> bool:
    """Fill the array, and tell whether the list holds as many ints, each of them an index into it."""
    if list_length(address) != len(numbers):
        return False
    for index in range(len(numbers)):
        number = list_number(address, index)
        if not 0 <= number < len(numbers):
            return False
        numbers[index] = number
    return True


@subroutine
def write_list(address: int, numbers: Ints) -> None:
    """The way back into a list that `read_list` has accepted."""
    for index in range(len(numbers)):
        store_in_list(address, index, numbers[index])
