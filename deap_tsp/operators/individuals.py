"""Between DEAP's individuals and the arrays that kernels work on."""

import copy
from array import array
from typing import Any

import numpy as np
from deap import base, creator

from deap_tsp.arrays import Ints
from deap_tsp.errors import InputError

# A list, an array.array or a NumPy array of stop numbers, usually of a class made by `creator`.
Individual = Any


class TourFitness(base.Fitness):
    weights = (-1.0,)


class Tour(list[int]):
    """Our own individual. Not being made by `creator`, it replaces no class and unpickles anywhere."""

    def __init__(self, stops: Any = ()) -> None:
        super().__init__(stops)
        self.fitness = TourFitness()

    def __deepcopy__(self, memo: dict[int, Any]) -> "Tour":
        return cloneTour(self)


def cloneTour(individual: Individual) -> Individual:
    """Return a deep copy of an individual. It is meant to be registered as ``clone``.

    DEAP's default copies a list stop by stop, which takes longer than crossing and evaluating it.
    """
    if not isinstance(individual, list):
        return copy.deepcopy(individual)
    twin = list.__new__(type(individual))
    twin[:] = individual
    for name, value in getattr(individual, "__dict__", {}).items():
        copied = value.__deepcopy__({}) if isinstance(value, base.Fitness) else copy.deepcopy(value)
        setattr(twin, name, copied)
    return twin


def write_back(individual: Individual, tour: Ints) -> None:
    """Put a kernel's result into the individual itself, as DEAP's operators do."""
    if isinstance(individual, list):
        individual[:] = tour.tolist()
    elif isinstance(individual, array):
        individual[:] = array(individual.typecode, tour.tolist())
    elif isinstance(individual, np.ndarray):
        individual[:] = tour
    elif hasattr(individual, "__setitem__"):
        for position, stop in enumerate(tour.tolist()):
            individual[position] = stop
    else:
        raise InputError(f"operators work in place, which a {type(individual).__name__} forbids: pass a list")


def individuals_like(prototype: Individual, tours: Ints) -> list[Individual]:
    """New individuals of the prototype's class, not yet evaluated."""
    kind = type(prototype)
    containers = (list, *creator.class_replacers.values())
    ordinary = kind is Tour or (isinstance(kind, creator.MetaCreator) and kind.__bases__[0] in containers)
    if ordinary and vars(prototype).keys() == {"fitness"} and hasattr(kind([]), "fitness"):
        return [kind(tour) for tour in tours.tolist()]
    individuals = [copy.deepcopy(prototype) for _ in tours]
    for individual, tour in zip(individuals, tours, strict=True):
        write_back(individual, tour)
        del individual.fitness.values
    return individuals
