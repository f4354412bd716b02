"""An ordinary DEAP script. Only the last four ``register`` lines, and their problem, are deap_tsp's."""

import random

import numpy as np
from deap import algorithms, base, creator, tools

import deap_tsp

STOPS = 40

random.seed(1)
points = [(random.uniform(0, 100), random.uniform(0, 100)) for _ in range(STOPS)]
problem = deap_tsp.TSP.from_coordinates(points)

creator.create("FitnessMin", base.Fitness, weights=(-1.0,))
creator.create("Individual", list, fitness=creator.FitnessMin)

toolbox = base.Toolbox()
toolbox.register("indices", random.sample, range(STOPS), STOPS)
toolbox.register("individual", tools.initIterate, creator.Individual, toolbox.indices)
toolbox.register("population", tools.initRepeat, list, toolbox.individual)
toolbox.register("select", tools.selTournament, tournsize=3)

toolbox.register("mate", deap_tsp.cxRSSCX, problem=problem)  # was tools.cxOrdered
toolbox.register("mutate", deap_tsp.mutSwap)  # was tools.mutShuffleIndexes
toolbox.register("evaluate", deap_tsp.evalTSP, problem=problem)  # was a loop in Python
toolbox.register("clone", deap_tsp.cloneTour)  # was copy.deepcopy, DEAP's default

if __name__ == "__main__":
    stats = tools.Statistics(lambda individual: individual.fitness.values)
    stats.register("avg", np.mean)
    stats.register("min", np.min)
    best = tools.HallOfFame(1)
    algorithms.eaSimple(toolbox.population(n=300), toolbox, 0.7, 0.2, 30, stats=stats, halloffame=best)
    print(f"best: {best[0].fitness.values[0]:.1f}", best[0])
