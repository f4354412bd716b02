"""Making and changing DEAP's individuals, whatever their container."""

import copy
from array import array
from typing import Any

import numpy as np
from deap import base, creator

from deap_tsp.compiler.lists import is_plain_list
from deap_tsp.errors import InputError

# A list, an array.array or a NumPy array of genes, usually of a class made by `creator`.
Individual = Any
# What a script has put on an individual, besides its fitness.
Attributes = dict[str, Any]


class TourFitness(base.Fitness):
    weights = (-1.0,)


class Tour(list[Any]):
    """Our own individual. Not being made by `creator`, it replaces no class and unpickles anywhere."""

    def __init__(self, stops: Any = ()) -> None:
        super().__init__(stops)
        self.fitness = TourFitness()

    def __deepcopy__(self, memo: dict[int, Any]) -> "Tour":
        return _copy_of_list(self, memo)


def cloneTour(individual: Individual, memo: dict[int, Any] | None = None) -> Individual:
    """Return a deep copy of an individual, which shares only its genes. Register it as ``clone``.

    DEAP's default copies a list stop by stop, which takes longer than crossing and evaluating it.

    :param memo: As for ``copy.deepcopy``.
    """
    if memo and id(individual) in memo:
        return memo[id(individual)]
    if isinstance(individual, list) and not getattr(individual, "__slots__", None):
        return _copy_of_list(individual, {} if memo is None else memo)
    return copy.deepcopy(individual, memo)


def _copy_of_list(individual: Individual, memo: dict[int, Any]) -> Individual:
    twin = memo[id(individual)] = list.__new__(type(individual))
    twin[:] = individual
    for name, value in getattr(individual, "__dict__", {}).items():
        if isinstance(value, base.Fitness) and id(value) not in memo:
            memo[id(value)] = value.__deepcopy__(memo)
        setattr(twin, name, memo[id(value)] if id(value) in memo else copy.deepcopy(value, memo))
    # As deepcopy does: an id in the memo must not pass to another object.
    memo.setdefault(id(memo), []).append(individual)
    return twin


def as_plain_list(individual: Individual) -> list[Any] | None:
    """A list that a kernel can read: the individual itself, or an array's genes."""
    if is_plain_list(type(individual)):
        return individual
    is_array = isinstance(individual, array) or (isinstance(individual, np.ndarray) and individual.ndim == 1)
    return individual.tolist() if is_array else None


def write_back(individual: Individual, genes: list[Any]) -> None:
    """Put a kernel's result into the individual itself, as DEAP's operators do."""
    if genes is individual:
        return
    if isinstance(individual, (list, np.ndarray)):
        individual[:] = genes
    elif isinstance(individual, array):
        individual[:] = array(individual.typecode, genes)
    elif hasattr(individual, "__setitem__"):
        for position, gene in enumerate(genes):
            individual[position] = gene
    else:
        raise InputError(f"operators work in place, which a {type(individual).__name__} forbids: pass a list")


def attributes_of(individual: Individual) -> Attributes:
    attributes = dict(getattr(individual, "__dict__", ()))
    attributes.pop("fitness", None)
    return attributes


def for_a_newcomer(attributes: Attributes) -> Attributes:
    """An individual without parents takes after another in all but its place in DEAP's `History`."""
    return {name: value for name, value in attributes.items() if name != "history_index"}


def individuals_like(prototype: Individual, tours: list[list[Any]]) -> list[Individual]:
    """New individuals of the prototype's class, not yet evaluated. Their attributes are yet to be set."""
    kind, is_numpy = type(prototype), isinstance(prototype, np.ndarray)
    containers = (list, *creator.class_replacers.values())
    ordinary = kind is Tour or (isinstance(kind, creator.MetaCreator) and kind.__bases__[0] in containers)
    # NumPy would choose a type of its own for the genes.
    if ordinary and hasattr(kind([]), "fitness") and not (is_numpy and prototype.dtype != int):
        return [kind(tour) for tour in tours]
    individuals = [copy.deepcopy(prototype) for _ in tours]
    for individual, tour in zip(individuals, tours, strict=True):
        write_back(individual, tour)
        del individual.fitness.values
        for name in attributes_of(individual):
            delattr(individual, name)
    return individuals
